#include "parallel/measure/out_arcs.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/simulation/coin_arcs.hpp"
#include "core/simulation/threshold_arcs.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/runtime/watched_loops.hpp"

namespace actimax {
namespace {

/// Under a millisecond of work, even if each arc misses the cache.
constexpr std::size_t arc_grain = std::size_t{1} << 15U;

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

/// Unless the degrees give them, sorting the marks is faster than looking each arc up, but takes
/// more memory for a while.
Array<Mark> make_marks(Run& run, const GraphData& graph, Adjacency out_lists,
                       std::uint64_t spared) {
    WatchedLoops loops(run);
    Array<Mark> marks(run.memory, graph.arc_count() + spare_marks);
    if (graph.weighted_cascade) {
        Array<Mark> by_head(run.memory, graph.node_count);
        loops.for_ranges(by_head.size(), node_grain, [&](Range range) {
            for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
                by_head[head] = mark_of(1.0 / std::max(1U, graph.in_degree(head)));
            }
        });
        loops.for_ranges(graph.arc_count(), arc_grain, [&](Range range) {
            for (ArcId arc = range.first; arc < range.last; ++arc) {
                marks[arc] = by_head[out_lists.neighbours[arc]];
            }
        });
    } else if (fits<Mark>(run, graph, spared)) {
        Array<ArcId> offsets(run.memory);
        const auto turned = turn_round<Mark>(run, graph, offsets, [&](NodeId head, auto emit) {
            for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
                emit(graph.tails[arc], mark_of(graph.probabilities[arc]));
            }
        });
        loops.for_ranges(graph.arc_count(), arc_grain, [&](Range range) {
            std::ranges::copy(turned.slice(range.first, range.last), &marks[range.first]);
        });
    } else {
        for_lists(out_lists.offsets, loops, [&](NodeId tail) {
            for (ArcId arc = out_lists.offsets[tail]; arc < out_lists.offsets[tail + 1]; ++arc) {
                marks[arc] = mark_of(chance_of_arc(graph, tail, out_lists.neighbours[arc]));
            }
        });
    }
    return marks;
}

} // namespace

OutLists::OutLists(Run& run, const GraphData& graph)
    : offsets_(run.memory), heads_(run.memory), lists_{graph.in_offsets, graph.tails} {
    if (graph.info.undirected) {
        return;
    }
    heads_ = turn_round<NodeId>(run, graph, offsets_, [&](NodeId head, auto emit) {
        for (const NodeId tail :
             graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1])) {
            emit(tail, head);
        }
    });
    lists_ = {offsets_, heads_};
}

OutArcs::OutArcs(Run& run, const GraphData& graph, Model model, std::uint64_t spared)
    : stretch_offsets_(run.memory) {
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
    const Adjacency lists = plain_.emplace(run, graph).lists();
    if (!graph.weighted_cascade && graph.probabilities.uniform()) {
        return make_equal_arcs(lists, graph.probabilities.constant, Model::ic, loops, run.memory);
    }
    return make_coin_arcs(graph, lists, make_marks(run, graph, lists, spared), loops, run.memory);
}

std::unique_ptr<LiveArcs> OutArcs::make_linear_threshold_arcs(Run& run, const GraphData& graph,
                                                              std::uint64_t spared) {
    WatchedLoops loops(run);
    const std::uint64_t exact =
        graph.equal_probabilities(Model::lt) ? 0 : footprint(graph.tails.bytes());
    if (!fits<RoughStretch>(run, graph, spared + exact)) {
        return make_asking_arcs(graph, plain_.emplace(run, graph).lists(), loops, run.memory);
    }
    Array<RoughStretch> stretches =
        turn_round<RoughStretch>(run, graph, stretch_offsets_, [&](NodeId head, auto emit) {
            list_rough_stretches(graph, head, emit);
        });
    return make_threshold_arcs(graph, stretch_offsets_, std::move(stretches), loops, run.memory);
}

} // namespace actimax
