#pragma once

// A sample is also worth at most H(C) + H(A) H(B), with each H at most a sum over the actions.
// Where both sides are unlikely to have a seed, that is far below any linear cut. It is quadratic
// in the plan, so each action is charged as if the whole budget went to the partners that suit it
// best (Gilmore 1962, Lawler 1963). That loses little where actions reach many nodes.

#include "parallel/bounds/fractional_plan.hpp"

namespace actimax {

/// Whether the cut is worth its time. It needs an index of all actions.
bool product_cut_serves(const StrategyData& strategy, const Pool& pool, const Tuning& tuning);

/// The cut on some of the rows. Loads are in samples.
class ProductCut {
public:
    ProductCut() = default;

    /// Takes the rows where, under `plan`, it is clearly below `row_values`.
    ProductCut(Run& run, const PoolIndex& index, const FractionalPlan& plan,
               std::span<const float> row_values);

    [[nodiscard]] bool has(std::size_t row) const {
        return row < taken_.size() && taken_[row] != 0;
    }

    /// No plan is worth more on those rows than the constant plus its steps' loads.
    [[nodiscard]] double constant() const { return constant_; }
    [[nodiscard]] double step_load(Listed listed) const {
        return step_loads_.empty() ? 0 : step_loads_[listed];
    }

    [[nodiscard]] std::span<const double> step_loads() const { return step_loads_; }

private:
    std::vector<std::uint8_t> taken_;
    std::vector<double> step_loads_;
    double constant_ = 0;
};

} // namespace actimax
