#include "parallel/solvers/settling.hpp"

#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace actimax {

Settling judge_plan(const Observed& seen, double epsilon, const Tuning::Settling& tuning) {
    const PlanEvidence& plan = seen.plan;
    const PoolSizes sizes = seen.sizes;
    const double squared_error = std::pow(tuning.error * epsilon, 2);
    const double precise = plan.fresh_spread / squared_error;

    // What the pool shows is overstated by its cuts too, which is the cap's fault and not its
    // size's.
    const double gap =
        plan.on_pool / ((plan.fresh + 1 / sizes.validation) * (1 + plan.cut_loss)) - 1;
    // Exact chances vary no more than validation's draws do. The pool may not know all of the plan.
    const double spread = std::min(plan.pool_spread * std::max(1.0, 1 + gap), plan.fresh_spread);
    const double noise = std::sqrt(spread / sizes.selection + plan.fresh_spread / sizes.validation);

    const double whole = spread / squared_error;
    const double share = std::clamp(plan.telling_samples / (epsilon * epsilon) / whole,
                                    tuning.least_selection_share, 1.0);
    // A smaller selection pool makes the gap noisier, but no larger.
    const double allowed = tuning.gap * epsilon * std::sqrt((1 + 1 / share) / 2);
    // A gap falls at least with the root of the samples. That is a second opinion on a noisy
    // figure.
    const Gap earlier = seen.asked.earlier_gap;
    const double foretold = earlier.share * std::sqrt(earlier.samples / sizes.selection);
    const Gap found{std::max(gap, 0.0) + noise, sizes.selection};
    if (precise <= tuning.near_miss * sizes.validation &&
        share * whole <= tuning.near_miss * sizes.selection &&
        std::min(gap, (gap + foretold) / 2) <= allowed) {
        return {std::nullopt, found};
    }

    // Another round costs as much again, so aim past both marks.
    const double margin =
        std::max(tuning.forecast_margin, (1 + tuning.forecast_errors * noise) / tuning.near_miss);
    const double aimed =
        std::max(tuning.aimed_gap_share * allowed,
                 tuning.clear_gap_share * allowed - tuning.forecast_errors * noise / 2);
    const double excess = std::max(gap - noise / 2, 0.0) / aimed;
    const double for_gap = sizes.selection * std::pow(excess, tuning.gap_exponent);
    // A gap can be followed only as far as it stands out from its noise.
    const double farthest =
        2 * share * whole +
        sizes.selection * std::max(tuning.gap_growth, gap / noise / tuning.gap_growth);
    const double next = std::max(
        {share * whole * margin, tuning.near_miss * sizes.selection, std::min(for_gap, farthest)});
    return {PoolSizes{next, std::max(next, precise * margin)}, found};
}

std::optional<double> growth_for_ratio(const Observed& seen, const Goal& goal,
                                       const Tuning::Ratio& tuning) {
    // Confidence limits shrink with the root of the samples.
    constexpr double won_by_doubling = 1 - 1 / std::numbers::sqrt2;
    const double wanted = goal.ratio.value_or(greedy_ratio - goal.epsilon);
    const double ratio = seen.ratio;
    const double before = seen.asked.earlier_ratio;
    const double limit = seen.plan.fresh / seen.ceiling; // Without the confidence limits.
    const bool doubling_may_do = ratio + won_by_doubling * (limit - ratio) >= wanted;
    const bool rising = ratio > tuning.least_rise * before && limit > tuning.least_rise * ratio;
    if (ratio >= wanted ||
        !(goal.ratio ? rising || (doubling_may_do && ratio > before) : rising && doubling_may_do)) {
        return std::nullopt;
    }
    if (!goal.ratio || limit <= wanted) {
        return goal.ratio ? tuning.most_growth : tuning.least_growth;
    }
    const double narrowing = (limit - ratio) / (limit - wanted);
    return std::clamp(tuning.growth_margin * narrowing * narrowing, tuning.least_growth,
                      tuning.most_growth);
}

} // namespace actimax
