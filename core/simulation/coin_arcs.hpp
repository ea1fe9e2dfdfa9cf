#pragma once

// Out-arcs of unequal probabilities under IC. Every arc tosses a coin of 16 bits, many to a vector,
// and only a tie needs the exact probability. Most nodes' marks fill a cache line or two.

#include "core/simulation/arc_trials.hpp"

namespace actimax {

inline constexpr double coin_faces = 1U << 16U;

inline Mark mark_of(double chance) {
    return static_cast<Mark>(std::min(chance * coin_faces, coin_faces - 1));
}

/// Looks the arc up among its head's, unless the degree tells.
double chance_of_arc(const GraphData& graph, NodeId tail, NodeId head);

/// `marks` has one for each arc of `out_lists`, and then the spare ones. It adds a byte a node.
std::unique_ptr<LiveArcs> make_coin_arcs(const GraphData& graph, Adjacency out_lists,
                                         Array<Mark> marks, Loops& loops, MemoryBudget& budget);

} // namespace actimax
