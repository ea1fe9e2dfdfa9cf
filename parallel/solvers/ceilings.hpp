#pragma once

#include "core/math/tail_bounds.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace actimax {

/// No plan's sum over a pool of `samples` exceeds `sum`, less `slope` for each unit of the
/// lattice's budget that the plan leaves.
struct PoolCeiling {
    double sum = 0;
    std::uint64_t samples = 0;
    double slope = 0;

    [[nodiscard]] double leaving(double left) const { return std::max(0.0, sum - left * slope); }
};

/// Turns ceilings on a pool into limits on the optimum, as shares of the total.
///
/// On the way to a target, the pool has a say in the budget, so a claim about the best plan of that
/// budget would not hold. Claims are then about the cheapest plan that is worth each rung of a
/// ladder of values, which starts at the target. docs/method.md has the proof.
class Ceilings {
public:
    Ceilings(Risk risk, std::optional<double> target);

    void add(const PoolCeiling& ceiling) { all_.push_back(ceiling); }

    /// Of the plans that leave so much of the budget.
    [[nodiscard]] double limit(double left = 0) const;

    /// The ceiling behind that limit, as a share of its pool.
    [[nodiscard]] double on_pool(double left) const;

    /// No plan that leaves so much of a budget, or more, is worth the target. Nothing if even one
    /// that leaves all of it may be.
    [[nodiscard]] std::optional<double> too_much_left(double budget) const;

private:
    [[nodiscard]] double limit_of(const PoolCeiling& ceiling, double left) const;

    Risk risk_;
    std::optional<double> target_;
    std::vector<PoolCeiling> all_;
};

} // namespace actimax
