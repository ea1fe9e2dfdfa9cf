#pragma once

#include "core/sampling/live_arcs.hpp"

namespace actimax {

/// Gives `node` with the stated chance, and else `other`. With no other it is a plain coin.
struct Slot {
    static constexpr NodeId nobody = ~NodeId{0};

    float chance;
    NodeId node;
    NodeId other;

    /// A chance too small for single precision still is one.
    static Slot coin(double chance, NodeId node) {
        constexpr float least = std::numeric_limits<float>::min();
        return {std::max(static_cast<float>(chance), chance > 0 ? least : 0), node, nobody};
    }
};

/// What `make_alias_arcs` adds to the slots.
inline constexpr std::size_t alias_bytes_a_node = 32;

/// For any arcs under IC, given as coins. Those of a small chance become an alias table, in place.
std::unique_ptr<LiveArcs> make_alias_arcs(std::span<const ArcId> offsets, Array<Slot> slots,
                                          Loops& loops, MemoryBudget& budget);

} // namespace actimax
