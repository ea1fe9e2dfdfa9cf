#include "parallel/solvers/target_course.hpp"

#include "core/strategy/purse.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The budget that leaves this much for steps, or a little more.
double budget_with(double money, const BudgetRange& range) {
    const double steps = std::max(1.0, money / range.step);
    const double whole = range.is_priced ? steps : std::ceil(steps * (1 - step_slack));
    return std::min(range.least + whole * range.step, range.usable);
}

/// The share by which the plan's later steps raise its gain, for each such share of their cost.
double elasticity(PlanTotals totals) {
    const auto [least, start] = totals.front();
    const RunningTotal half = totals[totals.size() / 2];
    const double money = (totals.back().spent - least) / (half.spent - least);
    return money > 1 && half.value > start
               ? std::log((totals.back().value - start) / (half.value - start)) / std::log(money)
               : 1;
}

} // namespace

std::size_t steps_to(double target, PlanTotals totals) {
    const auto falls_short = [&](RunningTotal total) {
        return total.value < target * (1 - step_slack);
    };
    return static_cast<std::size_t>(std::ranges::partition_point(totals, falls_short) -
                                    totals.begin());
}

double first_budget(const BudgetRange& range) {
    return range.usable > range.least ? budget_with(range.guess, range) : range.most;
}

bool has_flattened(PlanTotals totals, const BudgetRange& range, const Tuning::Target& tuning) {
    if (!range.is_endless || totals.size() < 3) {
        return false;
    }
    const RunningTotal half = totals[totals.size() / 2];
    const RunningTotal whole = totals.back();
    const double slope = (whole.value - half.value) / (whole.spent - half.spent);
    return slope * range.most < tuning.flat_share * (whole.value - totals.front().value);
}

std::optional<double> larger_budget(double budget, PlanTotals totals, double target,
                                    const BudgetRange& range, const Tuning::Target& tuning) {
    if (has_flattened(totals, range, tuning)) {
        return std::nullopt;
    }
    if (budget >= range.usable) {
        return budget < range.most ? std::optional(range.most) : std::nullopt;
    }
    double growth = tuning.most_growth;
    if (totals.size() > 1 && totals.back().value > totals.front().value) {
        const double start = totals.front().value;
        const double wanted = std::max(1.0, (target - start) / (totals.back().value - start));
        growth = std::pow(wanted, 1 / std::max(elasticity(totals), tuning.least_elasticity));
    }
    growth = std::clamp(tuning.headroom * growth, tuning.least_growth, tuning.most_growth);
    return budget_with(growth * (budget - range.least), range);
}

bool is_too_tight(PlanTotals totals, double on_pool, double target, const Tuning::Target& tuning) {
    // A pool overstates what its budget can do, and fresh samples of its plan understate it.
    const double fresh = totals.back().value;
    const double settled = std::max(fresh, (fresh + on_pool) / 2);
    const std::size_t steps =
        std::min(steps_to(target * fresh / settled, totals), totals.size() - 1);
    return settled < (1 + tuning.usual_margin) * target &&
           (fresh == 0 || (1 + tuning.leeway) * totals[steps].spent > totals.back().spent);
}

std::optional<double> smaller_budget(double budget, PlanTotals totals, double target,
                                     const BudgetRange& range, const Tuning::Target& tuning) {
    const std::size_t steps = steps_to(target, totals);
    if (steps >= totals.size()) {
        return std::nullopt;
    }
    // One step more, in case that many cannot be proved.
    const double smaller =
        budget_with(std::max(tuning.headroom * (totals[steps].spent - range.least),
                             totals[std::min(steps + 1, totals.size() - 1)].spent - range.least),
                    range);
    return tuning.most_excess * (smaller - range.least) < budget - range.least
               ? std::optional(smaller)
               : std::nullopt;
}

std::optional<double> cheaper_budget(PlanTotals totals, const BudgetRange& range,
                                     const Tuning::Target& tuning) {
    if (!range.is_priced || totals.size() < 2) {
        return std::nullopt;
    }
    const auto step_to = [&](std::size_t end) {
        return RunningTotal{totals[end].spent - totals[end - 1].spent,
                            totals[end].value - totals[end - 1].value};
    };
    const RunningTotal last = step_to(totals.size() - 1);
    double dearest = last.spent;
    // Greedy may have begun with a dear step that only its whole budget made worth while.
    if (const RunningTotal first = step_to(1);
        first.value * last.spent < last.value * first.spent) {
        dearest = std::max(dearest, first.spent);
    }
    const double budget = tuning.undercut_share * totals.back().spent;
    return budget >= totals.back().spent - dearest + range.step ? std::optional(budget)
                                                                : std::nullopt;
}

bool overspends(std::size_t steps, PlanTotals totals, double target, const Tuning::Target& tuning) {
    const std::size_t fewest = steps_to(target, totals);
    return steps > fewest + 1 && totals[steps].spent > (1 + tuning.leeway) * totals[fewest].spent;
}

std::optional<Trial> next_trial(PlanTotals totals, double target, double width,
                                std::optional<Trial> failed, const Tuning::Target& tuning) {
    std::optional<Trial> best;
    for (std::size_t steps = std::max(steps_to(target, totals), failed ? failed->steps : 0);
         steps < totals.size(); ++steps) {
        if (best &&
            (best->effort <= tuning.cheap_effort || overspends(steps, totals, target, tuning))) {
            break;
        }
        // The limit narrows with the root of the samples.
        const double margin = 1 - target / totals[steps].value;
        double effort = std::max(std::pow(tuning.caution * width / margin, 2), tuning.least_effort);
        if (failed) {
            effort = std::max(effort, (steps == failed->steps ? 2 : 1) * failed->effort);
        }
        if (margin > 0 && effort <= tuning.most_effort) {
            best = {steps, effort};
        }
    }
    return best;
}

} // namespace actimax
