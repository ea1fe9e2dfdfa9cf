#include "parallel/samples/out_arcs.hpp"

#include "core/simulation/threshold_arcs.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/runtime/watched_loops.hpp"

namespace actimax {
namespace {

/// Groups what `list(head, emit)` gives for each node's in-arcs by their tails.
template <typename Item, typename List>
Array<Item> turn_round(Run& run, const GraphData& graph, Array<ArcId>& offsets, List list) {
    Buckets<Item> buckets = sort_into_buckets<Item>(
        run, graph.node_count, graph.node_count, graph.arc_count(), [&](Range range, auto emit) {
            for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
                if (head % node_grain == 0) {
                    run.check();
                }
                list(head, emit);
            }
        });
    offsets = std::move(buckets.offsets);
    return std::move(buckets.items);
}

} // namespace

OutArcs::OutArcs(Run& run, const GraphData& graph, Model model)
    : offsets_(run.memory), heads_(run.memory) {
    WatchedLoops loops(run);
    if (model == Model::lt) {
        Array<ThresholdArc> arcs =
            turn_round<ThresholdArc>(run, graph, offsets_, [&](NodeId head, auto emit) {
                list_threshold_arcs(graph, head, emit);
            });
        live_ = make_threshold_arcs(offsets_, std::move(arcs));
    } else if (!graph.weighted_cascade && graph.probabilities.uniform()) {
        heads_ = turn_round<NodeId>(run, graph, offsets_, [&](NodeId head, auto emit) {
            for (const NodeId tail :
                 graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1])) {
                emit(tail, head);
            }
        });
        live_ = make_equal_arcs({offsets_, heads_}, graph.probabilities.constant, model, loops,
                                run.memory);
    } else {
        Array<Slot> slots = turn_round<Slot>(run, graph, offsets_, [&](NodeId head, auto emit) {
            for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
                emit(graph.tails[arc], Slot::coin(graph.probability(model, head, arc), head));
            }
        });
        live_ = make_unequal_arcs(offsets_, std::move(slots), model, loops, run.memory);
    }
}

} // namespace actimax
