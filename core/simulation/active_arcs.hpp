#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/simulation/pairs.hpp"

namespace actimax {

/// Takes some pairs, which it may overwrite, and the number of arcs that were read to find them.
using VisitPairs = std::function<void(Pairs&, std::size_t)>;

/// Visits the arcs into `heads` whose ends are active together in some run. With `only_rising` it
/// leaves out those from a higher node to a lower: half of an undirected graph's.
void find_active_arcs(Adjacency in_lists, const Runs* active, std::span<const NodeId> heads,
                      bool only_rising, const VisitPairs& visit);

} // namespace actimax
