#pragma once

#include "parallel/search/plan_state.hpp"

#include <array>

namespace actimax {

/// Pulls are whole numbers of this many parts, so that their sums are exact on any threads.
inline constexpr double pull_unit = 0x1p30;

/// The entries that make one piece of a sweep: about twenty microseconds.
inline constexpr std::size_t sweep_grain = std::size_t{1} << 13U;

/// By part.
using FixedPulls = std::array<std::uint64_t, 4>;

/// Rounded up, but for what is below a double's own rounding.
inline FixedPulls fixed_pulls(Quantity quantity, Coverage covered) {
    const auto [a, b, c] = pulls(quantity, covered);
    const auto fixed = [](double pull) {
        constexpr double nearly_one = 1 - 0x1p-23;
        return static_cast<std::uint64_t>(static_cast<std::int64_t>(pull * pull_unit + nearly_one));
    };
    return {0, fixed(a), fixed(b), fixed(c)};
}

/// Adds up each listed node's pulls over all rows. An action's own rows lie all over memory, so
/// this takes a fraction of the time for each entry that appraising the actions would.
void sweep_pulls(const PlanState& state, Quantity quantity, std::span<std::uint64_t> by_rank);

/// For one-node actions: gives `offers` what the next step of each gains for its price, rounded up,
/// and returns the best. `by_rank` is scratch space.
double sweep_offers(PlanState& state, Quantity quantity, std::span<std::uint64_t> by_rank,
                    std::span<double> offers);

} // namespace actimax
