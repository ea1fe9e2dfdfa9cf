#pragma once

#include "core/support/random.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace actimax {

/// An arc that is picked Poisson(rate) times is picked at all with exactly its probability.
inline double arc_rate(double probability) {
    return -std::log1p(-probability);
}

/// Above this probability an arc would be picked so often that one coin is cheaper.
inline constexpr double coin_probability = 0.6;

/// Nearly all counts are below this, and those are found without a branch.
inline constexpr std::size_t few_picks = 4;

/// The chances of at most 0, 1, 2, ... picks, where `none` is exp(-rate).
template <std::size_t Terms> std::array<double, Terms> poisson_cdf(double rate, double none) {
    std::array<double, Terms> cdf{none};
    double term = none;
    for (std::size_t count = 1; count < Terms; ++count) {
        term *= rate * (1 / static_cast<double>(count));
        cdf[count] = cdf[count - 1] + term;
    }
    return cdf;
}

/// Beyond this rate exp(-rate) comes near underflow, and a count is drawn as a sum of several.
inline constexpr double largest_single_rate = 256;

/// 1 / (i + 1). At the largest single rate, a count beyond the table has a chance below 1e-40.
inline constexpr auto reciprocals = [] {
    std::array<double, 512> table{};
    for (std::size_t index = 0; index < table.size(); ++index) {
        table[index] = 1 / static_cast<double>(index + 1);
    }
    return table;
}();

/// The Poisson count at quantile `unit`, by walking up its distribution.
inline std::uint64_t poisson_quantile(double rate, double unit) {
    std::uint64_t count = 0;
    for (double term = std::exp(-rate); unit >= term && count < reciprocals.size(); ++count) {
        unit -= term;
        term *= rate * reciprocals[count];
    }
    return count;
}

/// exp(-rate), or 0 for a rate too large for `poisson_cdf` to apply.
inline double chance_of_no_pick(double rate) {
    return rate <= largest_single_rate ? std::exp(-rate) : 0;
}

/// A Poisson count of any rate. `bits` are the draw that `poisson_cdf` was held against.
inline std::uint64_t poisson_count(double rate, std::uint64_t bits) {
    Random random(~bits);
    std::uint64_t count = 0;
    for (; rate > largest_single_rate; rate -= largest_single_rate) {
        count += poisson_quantile(largest_single_rate, random.unit());
    }
    return count + poisson_quantile(rate, unit_interval(bits));
}

/// Random bits at or above the i-th threshold mean more than i picks. All are 63-bit numbers,
/// so that certainty has a threshold too.
using Thresholds = std::array<std::uint64_t, 2 * few_picks>;

inline std::uint64_t threshold(double chance) {
    return static_cast<std::uint64_t>(std::min(chance, 1.0) * 0x1p63);
}

inline Thresholds poisson_thresholds(double rate) {
    const double bounded = std::min(rate, 2 * largest_single_rate);
    Thresholds thresholds{};
    std::ranges::transform(poisson_cdf<2 * few_picks>(bounded, chance_of_no_pick(bounded)),
                           thresholds.begin(), threshold);
    return thresholds;
}

} // namespace actimax
