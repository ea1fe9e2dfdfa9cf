#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/simulation/pairs.hpp"

#include <array>

namespace actimax {

/// The round in which a node turned active in each run, as 255 less that round. So an arc's stamps
/// are the lesser of its ends'. A run in which the node is not active has any stamp.
struct alignas(group_size) Stamps : std::array<std::uint8_t, group_size> {
    /// This round and all later ones share a stamp.
    static constexpr std::uint32_t late = 254;

    static std::uint8_t of(std::uint32_t round) {
        return static_cast<std::uint8_t>(~std::min(round, late));
    }
    static std::uint32_t round_of(std::uint8_t stamp) { return 255U - stamp; }
};

/// Gives each node a stamp in the runs that its tag names.
void stamp_runs(Stamps* by_node, std::span<const Pick> nodes, std::uint8_t stamp);

/// Counts the runs of the pairs, `runs` in all, by the round in which the later node turned active.
/// None may be late. It overwrites the pairs.
void count_rounds(const Stamps* by_node, Pairs& pairs, std::uint64_t runs,
                  std::span<double> by_round);

} // namespace actimax
