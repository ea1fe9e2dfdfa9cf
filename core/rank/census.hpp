#pragma once

// Every node's cascade in one realization, found for all nodes together.

#include "core/rank/spread_sums.hpp"
#include "core/sampling/live_arcs.hpp"

#include <array>
#include <functional>
#include <memory>

namespace actimax {

/// One thread's way to count, with its scratch space.
class Census {
public:
    Census() = default;
    Census(const Census&) = delete;
    Census& operator=(const Census&) = delete;
    virtual ~Census() = default;

    /// Adds one run to the sums, or nothing if it throws. It is then of no further use.
    virtual void add_run(Luck luck, SpreadSums& sums) = 0;
};

/// Called now and then within a run. It may throw.
using Check = std::function<void()>;

/// About the most that a census and its sums take for each node, beside the live arcs.
inline constexpr std::uint64_t census_bytes_a_node = 112;

using Edge = std::array<NodeId, 2>;

/// For independent cascade on undirected edges that share a probability, without a deadline.
std::unique_ptr<Census> make_cluster_census(NodeId nodes, std::span<const Edge> edges,
                                            double probability, MemoryBudget& budget, Check check);

/// For any live arcs, without a deadline.
std::unique_ptr<Census> make_component_census(NodeId nodes, const LiveArcs& in_arcs,
                                              MemoryBudget& budget, Check check);

/// For any live arcs, within so many rounds.
std::unique_ptr<Census> make_deadline_census(NodeId nodes, const LiveArcs& in_arcs,
                                             std::uint32_t rounds, MemoryBudget& budget,
                                             Check check);

} // namespace actimax
