#pragma once

// The certificate's inner loops, with a vector lane for each cut. Every instruction set gives the
// same bits.

#include "core/math/cuts.hpp"
#include "parallel/samples/pool_index.hpp"

namespace actimax {

/// A node's h, and its rate -ln(1 - h), which is merely large where h is 1.
struct Chance {
    float chance;
    float rate;

    static Chance of(double chance);
};

/// Adds `share` times what each part of each cut charges for a chance.
void add_charges(Chance chance, float share, float* by_part_and_cut);

/// The sum of those charges, each times its weight.
float weighed_charge(Chance chance, const float* by_part_and_cut);

/// Gives each row's weight to the cuts whose value is within a factor 1 + `softness` of the least.
/// `charges` has a `ByPartAndCut` for each node, and `constants` one number for each cut.
void choose_cuts(const Projection& rows, Range range, std::span<const float> charges,
                 const float* constants, float softness, Multipliers* multipliers);

/// Adds each hit's multipliers to the `ByPartAndCut` of its target's group, for at most this many.
/// `groups` is null if there is only one.
inline constexpr std::size_t most_hits_at_once = std::size_t{1} << 23U;
void add_multipliers(std::span<const Hit> hits, const std::uint32_t* groups,
                     const Multipliers* multipliers, std::uint32_t* sums);

} // namespace actimax
