#pragma once

#include "core/sampling/live_arcs.hpp"

namespace actimax {

/// For out-lists that carry no probabilities. Each arc is tried on its own and looked up among its
/// head's in-arcs, so this is slow, and takes no memory beyond what a backward search does.
std::unique_ptr<LiveArcs> make_bare_arcs(const GraphData& graph, Adjacency out_lists, Model model,
                                         Loops& loops, MemoryBudget& budget);

} // namespace actimax
