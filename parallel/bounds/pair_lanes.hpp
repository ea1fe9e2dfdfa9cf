#pragma once

// The inner loop of `PairShares`, with a vector lane for each pair. Every instruction set gives the
// same bits, and so do the two actions of a pair.

#include "parallel/bounds/pair_matrix.hpp"

namespace actimax {

/// A dose is bought in this many parts, each dearer than the last.
inline constexpr std::size_t dose_parts = 3;

/// What all partners of an action need to know of it. Money is in steps of the typical price.
struct Toll {
    float toll; ///< For each unit of its dose and of the money that it leaves.
    float cost; ///< The first of its stance's costs.
};

/// What those partners need to know whose pair has an excess.
struct Stance {
    float mean; ///< Of its dose, under its lottery.
    float root; ///< Of the mean square.
    std::array<float, dose_parts> rises;
    std::array<float, dose_parts> costs; ///< The least money for a unit of each rise.
};

/// How softly a sharing answers the lotteries.
struct Softness {
    float band;         ///< A pair within this share of having an excess steers the tolls.
    unsigned squarings; ///< A way's part of an excess falls with its mean load, squared so often.
};

/// An action's part of the excesses of its pairs.
struct Excess {
    double linear = 0; ///< Times its dose.
    double square = 0; ///< Times the square of that.
    double demand = 0; ///< How fast the mean load of the whole excesses falls as its toll rises.
};

Excess share_excess(Listed listed, const PairMatrix::Terms& terms, const Toll* tolls,
                    const Stance* stances, Softness softness);

} // namespace actimax
