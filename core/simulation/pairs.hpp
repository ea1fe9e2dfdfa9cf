#pragma once

#include <actimax/graph.hpp>

#include <array>
#include <cstdint>
#include <span>

namespace actimax {

/// Cascades are run in groups, and a node has one bit for each run of a group.
using Runs = std::uint32_t;
inline constexpr unsigned group_size = 32;

struct NodePair {
    NodeId first;
    NodeId second;
};

/// Pairs of nodes, and the runs in which both are active, as columns.
struct Pairs {
    /// They fill under half of the first cache level. Half as many were no faster.
    static constexpr std::size_t capacity = 1536;

    /// Two vectors may be stored at the end.
    static constexpr std::size_t widest = 16;
    static constexpr std::size_t slack = 2 * widest;

    void set(std::size_t place, NodePair pair, Runs both) {
        firsts[place] = pair.first;
        seconds[place] = pair.second;
        runs[place] = both;
    }

    /// Drops the pairs without a run, from the place `first` on.
    void drop_empty(std::size_t first);

    /// Adds to each run the number of its pairs, and returns their sum.
    std::uint64_t count_runs(std::span<double, group_size> by_run) const;

    alignas(64) std::array<NodeId, capacity + slack> firsts;
    std::array<NodeId, capacity + slack> seconds;
    std::array<Runs, capacity + slack> runs;
    std::size_t size = 0;
};

} // namespace actimax
