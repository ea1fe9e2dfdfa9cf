#include "core/math/tail_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Narrows the stretch from a point that passes to one that fails, and returns its failing end.
template <typename Test> double boundary(double passes, double fails, Test test) {
    for (int round = 0; round < 100; ++round) {
        const double middle = (passes + fails) / 2;
        (test(middle) ? passes : fails) = middle;
    }
    return fails;
}

/// The Kullback-Leibler divergence between two coins.
double divergence(double seen, double mean) {
    const double heads = seen > 0 ? seen * std::log(seen / mean) : 0;
    const double tails = seen < 1 ? (1 - seen) * (std::log1p(-seen) - std::log1p(-mean)) : 0;
    return heads + tails;
}

/// Hoeffding (1963), Theorem 1, in its sharp form. Each limit has the given risk.
Limits chernoff_limits(const Moments& draws, Risk risk) {
    const double seen = std::min(draws.mean(), 1.0);
    const auto plausible = [&](double mean) {
        return static_cast<double>(draws.count) * divergence(seen, mean) <= risk.log_inverse;
    };
    return {boundary(seen, 0, plausible), boundary(seen, 1, plausible)};
}

/// Maurer and Pontil (2009), Theorem 4. Each limit has the given risk.
Limits bernstein_limits(const Moments& draws, Risk risk) {
    if (draws.count < 2) {
        return {0, 1};
    }
    const double log_term = risk.split(2).log_inverse;
    const double radius = draws.standard_error() * std::sqrt(2 * log_term) +
                          7 * log_term / (3 * static_cast<double>(draws.count - 1));
    return {draws.mean() - radius, draws.mean() + radius};
}

} // namespace

double Moments::variance() const {
    const double deviations = squares - sum * mean();
    // Less than this is what rounding leaves of equal draws.
    const bool varies = count > 1 && deviations > 1e-12 * squares;
    return varies ? deviations / static_cast<double>(count - 1) : 0;
}

double Moments::standard_error() const {
    return count < 2 ? 0 : std::sqrt(variance() / static_cast<double>(count));
}

Risk Risk::of(double delta) {
    return {-std::log(delta)};
}

Risk Risk::split(double parts) const {
    return {log_inverse + std::log(parts)};
}

Risk Risk::of_try(std::uint64_t n) const {
    return split(static_cast<double>(n) * static_cast<double>(n + 1));
}

// The first bound is the tighter for few or all-or-nothing draws, the second for a small variance.
Limits confidence_limits(const Moments& draws, Risk risk) {
    const Limits chernoff = chernoff_limits(draws, risk.split(4));
    const Limits bernstein = bernstein_limits(draws, risk.split(4));
    return {std::max(chernoff.low, bernstein.low), std::min(chernoff.high, bernstein.high)};
}

// For each rate r, exp(-r * sum) / (1 - mean * (1 - e^-r))^count is a supermartingale, so by
// Ville's inequality it never passes 1 / delta. The risk is split over a fixed ladder of rates.
double anytime_upper_limit(double sum, std::uint64_t count, Risk risk) {
    constexpr int rates = 16;
    const double log_term = risk.split(rates).log_inverse;
    double limit = 1;
    for (int rung = 0; rung < rates; ++rung) {
        const double rate = std::ldexp(4.0, -rung);
        const double exponent = (rate * sum + log_term) / static_cast<double>(count);
        limit = std::min(limit, std::expm1(-exponent) / std::expm1(-rate));
    }
    return limit;
}

// If the mean is at most m, betting a share b of one's wealth on each y = draw / m - 1 makes a
// supermartingale. Its logarithm is at least the sum of b y - (-ln(1 - b) - b) y^2 (Fan, Grama and
// Liu 2015), and reaches ln(1 / delta) at a root of a quadratic. Any smaller m has more wealth.
double anytime_lower_limit(const Moments& draws, Risk risk) {
    constexpr int bets = 10;
    const double log_term = risk.split(bets).log_inverse;
    double limit = 0;
    for (int rung = 1; rung <= bets; ++rung) {
        const double bet = std::ldexp(1.0, -rung);
        const double penalty = -std::log1p(-bet) - bet;
        const double leading = (bet + penalty) * static_cast<double>(draws.count) + log_term;
        const double half = (bet / 2 + penalty) * draws.sum;
        if (const double square = half * half - leading * penalty * draws.squares; square > 0) {
            limit = std::max(limit, (half + std::sqrt(square)) / leading);
        }
    }
    return limit;
}

double anytime_upper_limit(const Moments& draws, Risk risk) {
    const double lacking = static_cast<double>(draws.count) - draws.sum;
    return 1 -
           anytime_lower_limit({draws.count, lacking, lacking - draws.sum + draws.squares}, risk);
}

double samples_for(Moments draws, double relative_error) {
    // One made-up success and one failure keep a few lucky samples from looking precise.
    draws.add(1);
    draws.add(0);
    return std::min(draws.variance() / std::pow(relative_error * draws.mean(), 2), 1e18);
}

double normal_quantile(Risk risk) {
    return boundary(0, 40, [&](double z) {
        return -std::log(std::erfc(z / std::sqrt(2.0)) / 2) < risk.log_inverse;
    });
}

double log_plan_count(std::uint64_t actions, std::uint64_t steps) {
    const auto larger = static_cast<double>(std::max(actions, steps));
    double total = 0;
    for (std::uint64_t factor = 1; factor <= std::min(actions, steps); ++factor) {
        total += std::log1p(larger / static_cast<double>(factor));
    }
    return total;
}

} // namespace actimax
