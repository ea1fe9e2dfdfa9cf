#pragma once

// Out-arcs under LT. A node's in-arcs own disjoint stretches of the 31-bit numbers, and the one
// that holds the node's random number is live. That activates nodes as uniform thresholds do
// (Kempe, Kleinberg and Tardos). The two forms below draw the same arcs, so memory may decide
// between them.

#include "core/simulation/arc_trials.hpp"

#include <cmath>

namespace actimax {

/// The width of a stretch that holds every number.
inline constexpr std::uint32_t certain_width = 1U << 31U;

/// Where the last of a node's stretches ends, if they are all alike.
inline std::uint64_t end_of_stretches(const GraphData& graph, NodeId head) {
    return static_cast<std::uint64_t>(
        std::llrint(std::min(1.0, weight_into(graph, head)) * certain_width));
}

/// Calls `visit(arc, end)` for the arcs into `head`. Each stretch begins where the last one ended.
template <typename Visit> void for_stretches(const GraphData& graph, NodeId head, Visit visit) {
    const ArcId first = graph.in_offsets[head];
    const std::uint64_t degree = graph.in_degree(head);
    if (graph.equal_probabilities(Model::lt)) {
        const std::uint64_t all = end_of_stretches(graph, head);
        for (std::uint64_t place = 0; place < degree; ++place) {
            visit(first + place,
                  static_cast<std::uint32_t>(piece_count((place + 1) * all, degree)));
        }
        return;
    }
    const double unit = certain_width / std::max(1.0, weight_into(graph, head));
    double weight = 0;
    for (ArcId arc = first; arc < first + degree; ++arc) {
        weight += graph.probability(Model::lt, head, arc);
        visit(arc, static_cast<std::uint32_t>(std::llrint(weight * unit)));
    }
}

/// Calls `emit(tail, stretch)` for the arcs into `head`.
template <typename Emit> void list_rough_stretches(const GraphData& graph, NodeId head, Emit emit) {
    const auto top = [](std::uint32_t number) {
        return static_cast<std::uint16_t>(std::min(number, certain_width - 1) >> 15U);
    };
    std::uint32_t low = 0;
    for_stretches(graph, head, [&](ArcId arc, std::uint32_t end) {
        emit(graph.tails[arc], RoughStretch{head, top(low), top(end)});
        low = end;
    });
}

/// Each arc has its rough stretch beside it, in 8 bytes, and asks its head only when in doubt.
std::unique_ptr<LiveArcs> make_threshold_arcs(const GraphData& graph,
                                              std::span<const ArcId> offsets,
                                              Array<RoughStretch> stretches, Loops& loops,
                                              MemoryBudget& budget);

/// For plain out-lists: each arc asks its head, which is slower. To ask takes no memory if the
/// weights into a node are equal, and else four bytes an arc.
std::unique_ptr<LiveArcs> make_asking_arcs(const GraphData& graph, Adjacency out_lists,
                                           Loops& loops, MemoryBudget& budget);

} // namespace actimax
