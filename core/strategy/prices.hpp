#pragma once

#include "core/strategy/strategy_data.hpp"

#include <actimax/campaign.hpp>

#include <span>
#include <vector>

namespace actimax {

/// What a unit of each action costs.
class Prices {
public:
    /// Throws InputError for an unknown or repeated action, or a cost that is not positive.
    Prices(const StrategyData& strategy, std::span<const ActionCost> costs);

    /// Whether every unit costs 1.
    [[nodiscard]] bool are_plain() const { return each_.empty(); }
    double operator[](ActionId action) const { return are_plain() ? 1 : each_[action]; }

    /// The sum of cost times amount.
    [[nodiscard]] double of(std::span<const Spending> plan) const;

    [[nodiscard]] std::uint64_t bytes() const { return each_.size() * sizeof(double); }

private:
    std::vector<double> each_;
};

} // namespace actimax
