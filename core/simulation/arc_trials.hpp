#pragma once

// The kernels that try every arc out of a frontier, in vector lanes. They know 16 bits of what
// decides an arc, and ask about the few that those leave in doubt.

#include "core/sampling/live_arcs.hpp"

namespace actimax {

/// Whether an arc that is in doubt is live.
using Settle = std::function<bool(const Waiting&, ArcId)>;

/// Under IC an arc is live if its coin is below its mark, and in doubt if they are equal.
using Mark = std::uint16_t;

/// Marks that must follow the last arc's, so that a vector may be loaded at any arc.
inline constexpr std::size_t spare_marks = 32;

/// An arc's coin depends on the luck and on its place in the lists.
void toss_coins(Frontier frontier, Adjacency lists, const Mark* marks, const Settle& settle,
                Picks& picks);

/// Under LT an arc is live if the top of its head's `luck.of_arcs` is between `low` and `high`, and
/// in doubt if it is one of them.
struct RoughStretch {
    NodeId head;
    std::uint16_t low;
    std::uint16_t high;
};

void try_stretches(Frontier frontier, std::span<const ArcId> offsets,
                   std::span<const RoughStretch> stretches, const Settle& settle, Picks& picks);

} // namespace actimax
