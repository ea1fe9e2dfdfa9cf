#include "core/strategy/prices.hpp"

#include "core/math/rounding.hpp"
#include "core/support/precise_sum.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Between this and its inverse, no gain over a cost and no sum of costs can overflow.
constexpr double most_cost = 1e100;

} // namespace

Prices::Prices(const StrategyData& strategy, std::span<const ActionCost> costs)
    : each_(costs.empty() ? 0 : strategy.action_count()) {
    for (const auto& [name, cost] : costs) {
        const std::optional<ActionId> action = strategy.find(name);
        if (!action) {
            throw InputError(fmt::format("the costs name an unknown action, '{}'", name));
        }
        if (!std::isfinite(cost) || cost <= 0) {
            throw InputError(
                fmt::format("'{}' costs {}; a cost must be finite and above 0", name, cost));
        }
        if (cost < 1 / most_cost || cost > most_cost) {
            throw InputError(fmt::format("'{}' costs {}; choose a unit of money in which every "
                                         "cost lies between {} and {}",
                                         name, cost, 1 / most_cost, most_cost));
        }
        if (each_[*action] > 0) {
            throw InputError(fmt::format("the costs name '{}' twice", name));
        }
        each_[*action] = cost;
    }
    std::ranges::replace(each_, 0.0, 1.0);
    if (std::ranges::all_of(each_, [](double cost) { return cost == 1; })) {
        each_ = {};
    }
}

double Prices::of(std::span<const Spending> plan) const {
    // This keeps the twelve digits over millions of actions.
    PreciseSum sum;
    for (const auto& [action, amount] : plan) {
        sum += (*this)[action] * amount;
    }
    return tidy(sum.value());
}

} // namespace actimax
