#include "parallel/measure/out_arcs.hpp"

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/simulation/threshold_arcs.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/runtime/watched_loops.hpp"

namespace actimax {
namespace {

/// Groups what `list(head, emit)` gives for each node's in-arcs by their tails.
template <typename Item, typename List>
Array<Item> turn_round(Run& run, const GraphData& graph, Array<ArcId>& offsets, List list) {
    const ListRanges heads(graph.in_offsets, 1024);
    Buckets<Item> buckets = sort_into_buckets<Item>(
        run, graph.node_count, heads.count(), graph.arc_count(), [&](Range range, auto emit) {
            const NodeId last = heads.start(range.last);
            for (NodeId head = heads.start(range.first); head < last; ++head) {
                list(head, emit);
            }
        });
    offsets = std::move(buckets.offsets);
    return std::move(buckets.items);
}

/// Whether an `Item` for each arc leaves room for `spared` bytes, beside new offsets.
template <typename Item> bool fits(const Run& run, const GraphData& graph, std::uint64_t spared) {
    const std::uint64_t bytes =
        footprint(graph.arc_count() * sizeof(Item)) + footprint(graph.in_offsets.bytes());
    const std::uint64_t passing =
        std::max(spared, sorting_bytes<Item>(run, graph.node_count, graph.arc_count()));
    return run.memory.used() + bytes + passing <= run.memory.limit();
}

} // namespace

OutArcs::OutArcs(Run& run, const GraphData& graph, Model model, std::uint64_t spared)
    : offsets_(run.memory), heads_(run.memory), chances_(run.memory) {
    // If even plain lists will not fit, say so before the work.
    const std::uint64_t list_bytes =
        graph.info.undirected ? 0 : graph.in_offsets.bytes() + graph.tails.bytes();
    run.memory.expect(static_cast<double>(list_bytes + spared));
    switch (model) {
    case Model::ic:
        live_ = make_cascade_arcs(run, graph, spared);
        return;
    case Model::lt:
        live_ = make_linear_threshold_arcs(run, graph, spared);
        return;
    }
    fail_unknown_model();
}

std::unique_ptr<LiveArcs> OutArcs::make_cascade_arcs(Run& run, const GraphData& graph,
                                                     std::uint64_t spared) {
    WatchedLoops loops(run);
    const Adjacency lists = make_lists(run, graph);
    if (!graph.weighted_cascade && graph.probabilities.uniform()) {
        return make_equal_arcs(lists, graph.probabilities.constant, Model::ic, loops, run.memory);
    }
    const auto tickets = static_cast<std::uint64_t>(table_bytes(graph));
    if (!graph.weighted_cascade && fits<float>(run, graph, spared + tickets)) {
        Array<ArcId> offsets(run.memory);
        chances_ = turn_round<float>(run, graph, offsets, [&](NodeId head, auto emit) {
            for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
                emit(graph.tails[arc], ArcChances::copy_of(graph.probabilities[arc]));
            }
        });
    }
    return make_ticket_arcs(lists, {graph, lists.neighbours, chances_}, loops, run.memory);
}

std::unique_ptr<LiveArcs> OutArcs::make_linear_threshold_arcs(Run& run, const GraphData& graph,
                                                              std::uint64_t spared) {
    if (!fits<ThresholdArc>(run, graph, spared)) {
        return make_asking_arcs(graph, make_lists(run, graph), WatchedLoops(run).loops(),
                                run.memory);
    }
    Array<ThresholdArc> arcs =
        turn_round<ThresholdArc>(run, graph, offsets_, [&](NodeId head, auto emit) {
            list_threshold_arcs(graph, head, emit);
        });
    return make_threshold_arcs(offsets_, std::move(arcs));
}

Adjacency OutArcs::make_lists(Run& run, const GraphData& graph) {
    if (graph.info.undirected) {
        return {graph.in_offsets, graph.tails};
    }
    heads_ = turn_round<NodeId>(run, graph, offsets_, [&](NodeId head, auto emit) {
        for (const NodeId tail :
             graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1])) {
            emit(tail, head);
        }
    });
    return {offsets_, heads_};
}

} // namespace actimax
