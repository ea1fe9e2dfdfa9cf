#include "parallel/samples/out_arcs.hpp"

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/simulation/alias_arcs.hpp"
#include "core/simulation/bare_arcs.hpp"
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

bool tables_fit(const Run& run, const GraphData& graph, std::uint64_t spared) {
    static_assert(sizeof(Slot) == sizeof(ThresholdArc));
    const std::uint64_t bytes = footprint(graph.arc_count() * sizeof(Slot)) +
                                footprint(graph.in_offsets.bytes()) +
                                footprint(graph.node_count * alias_bytes_a_node);
    const std::uint64_t passing =
        std::max(spared, sorting_bytes<Slot>(run, graph.node_count, graph.arc_count()));
    return run.memory.used() + bytes + passing <= run.memory.limit();
}

} // namespace

OutArcs::OutArcs(Run& run, const GraphData& graph, Model model, std::uint64_t spared)
    : offsets_(run.memory), heads_(run.memory) {
    // If even plain lists will not fit, say so before the work.
    const std::uint64_t list_bytes =
        graph.info.undirected ? 0 : graph.in_offsets.bytes() + graph.tails.bytes();
    run.memory.expect(static_cast<double>(list_bytes + spared));
    WatchedLoops loops(run);
    if (model == Model::ic && !graph.weighted_cascade && graph.probabilities.uniform()) {
        live_ = make_equal_arcs(make_lists(run, graph), graph.probabilities.constant, model, loops,
                                run.memory);
    } else if (tables_fit(run, graph, spared)) {
        live_ = make_tables(run, graph, model);
    } else if (model == Model::ic && graph.weighted_cascade) {
        const Adjacency lists = make_lists(run, graph);
        live_ = make_ticket_arcs(lists, {graph, lists.neighbours}, loops, run.memory);
    } else {
        live_ = make_bare_arcs(graph, make_lists(run, graph), model, loops, run.memory);
    }
}

std::unique_ptr<LiveArcs> OutArcs::make_tables(Run& run, const GraphData& graph, Model model) {
    if (model == Model::lt) {
        Array<ThresholdArc> arcs =
            turn_round<ThresholdArc>(run, graph, offsets_, [&](NodeId head, auto emit) {
                list_threshold_arcs(graph, head, emit);
            });
        return make_threshold_arcs(offsets_, std::move(arcs));
    }
    Array<Slot> slots = turn_round<Slot>(run, graph, offsets_, [&](NodeId head, auto emit) {
        for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
            emit(graph.tails[arc], Slot::coin(graph.probability(model, head, arc), head));
        }
    });
    WatchedLoops loops(run);
    return make_alias_arcs(offsets_, std::move(slots), loops, run.memory);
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
