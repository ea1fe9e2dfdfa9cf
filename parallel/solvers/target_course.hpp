#pragma once

// The way to a target, as pure functions: which budget to solve for next, and how much of its plan
// to keep. No claim's truth depends on it. Values are shares of the total.

#include "parallel/runtime/tuning.hpp"
#include "parallel/solvers/plan_steps.hpp"

namespace actimax {

using PlanTotals = std::span<const RunningTotal>;

/// The budgets that may be tried.
struct BudgetRange {
    double least;  ///< That of the included plan.
    double step;   ///< The cheapest one's cost.
    double guess;  ///< What to spend on steps at first.
    double usable; ///< The most for which there is a plan to choose, and to put in order.
    double most;   ///< Beyond it no plan is better, or none is allowed.
    bool is_priced = false;
    bool is_endless = false; ///< Whether only the most steps that a plan can have set `most`.
};

double first_budget(const BudgetRange& range);

/// Whether a plan has stopped gaining, in a range that is endless.
bool has_flattened(PlanTotals totals, const BudgetRange& range, const Tuning::Target& tuning);

/// After a plan for `budget` that fell short of the target. Nothing if no more may be spent, or if
/// the plan has flattened.
std::optional<double> larger_budget(double budget, PlanTotals totals, double target,
                                    const BudgetRange& range, const Tuning::Target& tuning);

/// Whether a budget is likely to leave no room for a proof. Its plan was worth `on_pool` there.
bool is_too_tight(PlanTotals totals, double on_pool, double target, const Tuning::Target& tuning);

/// A smaller budget, if much less of the plan is worth the target.
std::optional<double> smaller_budget(double budget, PlanTotals totals, double target,
                                     const BudgetRange& range, const Tuning::Target& tuning);

/// A validation of a plan's first steps.
struct Trial {
    std::size_t steps = 0;
    double effort = 0; ///< Its samples, over those that the whole plan had.
};

/// The next one that may well prove the target. `width` is the share by which the whole plan's
/// lower limit lies below its estimate. `failed` is the last trial, if there was one.
std::optional<Trial> next_trial(PlanTotals totals, double target, double width,
                                std::optional<Trial> failed, const Tuning::Target& tuning);

/// The fewest steps that are estimated to be worth the target, or more than there are.
std::size_t steps_to(double target, PlanTotals totals);

/// With prices, one step of a plan may be far dearer than the target needs. This is a budget that
/// would save a notable part of it, if other steps could take its place there.
std::optional<double> cheaper_budget(PlanTotals totals, const BudgetRange& range,
                                     const Tuning::Target& tuning);

/// Whether a trial would cost too many steps beyond those.
bool overspends(std::size_t steps, PlanTotals totals, double target, const Tuning::Target& tuning);

} // namespace actimax
