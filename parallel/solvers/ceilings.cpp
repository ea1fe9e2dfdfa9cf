#include "parallel/solvers/ceilings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

/// Each rung is this many times the one below. Rounding up to one then costs the ratio about as
/// much as twice the rungs would, by their smaller shares of the risk.
constexpr double rung_factor = 1.002;

/// Enough to exhaust a double.
constexpr unsigned bisections = 60;

} // namespace

Ceilings::Ceilings(Risk risk, std::optional<double> target) : risk_(risk), target_(target) {
    if (target_) { // A share may have underflowed, and no ladder rises from 0.
        target_ = std::max(*target_, std::numeric_limits<double>::min());
    }
}

double Ceilings::limit_of(const PoolCeiling& ceiling, double left) const {
    const double sum = ceiling.leaving(left);
    const double plain = anytime_upper_limit(sum, ceiling.samples, risk_);
    if (!target_) {
        return plain;
    }
    // The rungs take their shares in the order 0, 1, -1, 2, -2 and so on.
    for (double rung = std::floor(std::log(plain / *target_) / std::log(rung_factor));; ++rung) {
        const double value = *target_ * std::pow(rung_factor, rung);
        const auto turn = static_cast<std::uint64_t>(rung > 0 ? 2 * rung : 1 - 2 * rung);
        if (value >= 1 || anytime_upper_limit(sum, ceiling.samples, risk_.of_try(turn)) < value) {
            return std::min(value, 1.0);
        }
    }
}

double Ceilings::limit(double left) const {
    double least = 1;
    for (const PoolCeiling& ceiling : all_) {
        least = std::min(least, limit_of(ceiling, left));
    }
    return least;
}

double Ceilings::on_pool(double left) const {
    const auto best = std::ranges::min_element(
        all_, {}, [&](const PoolCeiling& ceiling) { return limit_of(ceiling, left); });
    return limit(left) < 1 ? best->leaving(left) / static_cast<double>(best->samples) : 1;
}

std::optional<double> Ceilings::too_much_left(double budget) const {
    const auto falls_short = [&](double left) {
        return std::ranges::any_of(all_, [&](const PoolCeiling& ceiling) {
            return anytime_upper_limit(ceiling.leaving(left), ceiling.samples, risk_.of_try(1)) <
                   *target_;
        });
    };
    if (!falls_short(budget)) {
        return std::nullopt;
    }
    double enough = 0;
    double too_much = falls_short(0) ? 0 : budget;
    for (unsigned turn = 0; turn < bisections; ++turn) {
        const double middle = (enough + too_much) / 2;
        (falls_short(middle) ? too_much : enough) = middle;
    }
    return too_much;
}

} // namespace actimax
