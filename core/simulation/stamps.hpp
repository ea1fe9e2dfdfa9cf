#pragma once

#include "core/sampling/live_arcs.hpp"

#include <array>

namespace actimax {

/// Cascades are run in groups, and a node has one bit for each run of a group.
using Runs = std::uint32_t;
inline constexpr unsigned group_size = 32;

/// The round in which a node turned active in each run, as 255 less that round, or 0 if it did not.
/// So an arc's stamps are the lesser of its ends'.
struct alignas(group_size) Stamps : std::array<std::uint8_t, group_size> {
    /// This round and all later ones share a stamp.
    static constexpr std::uint32_t late = 254;

    static std::uint8_t of(std::uint32_t round) {
        return static_cast<std::uint8_t>(~std::min(round, late));
    }
    static std::uint32_t round_of(std::uint8_t stamp) { return 255U - stamp; }
};

/// Gives each node a stamp in the runs that its tag names, in which it must have none yet.
void stamp_runs(Stamps* by_node, std::span<const Pick> nodes, std::uint8_t stamp);

struct NodePair {
    NodeId first;
    NodeId second;
};

/// So few that a byte can count them.
inline constexpr std::size_t max_pairs = 248;

using RunCounts = std::array<std::uint8_t, group_size>;

/// Counts the runs in which both nodes of a pair are active, by the round in which the later turned
/// so. Returns the same counts by run.
RunCounts count_rounds(const Stamps* by_node, std::span<const NodePair> pairs,
                       std::span<double> by_round);

} // namespace actimax
