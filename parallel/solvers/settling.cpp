#include "parallel/solvers/settling.hpp"

#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace actimax {
namespace {

/// The relative standard errors of a plan's value on the pool and on fresh draws.
struct Errors {
    double pool;
    double fresh;
};

// The ratio loses in proportion to their sum. That is had for the least work if each error goes
// with the cube root of its price: the work of an error of 1.
Errors share_errors(double sum, double pool_price, double fresh_price,
                    const Tuning::Settling& tuning) {
    const double fresh_share =
        std::clamp(std::cbrt(fresh_price / pool_price), tuning.least_fresh_error, 1.0);
    return {sum / (1 + fresh_share), sum * fresh_share / (1 + fresh_share)};
}

} // namespace

Settling judge_plan(const Observed& seen, double epsilon, const Tuning::Settling& tuning) {
    const PlanEvidence& plan = seen.plan;
    const PoolSizes sizes = seen.sizes;

    // What the pool shows is overstated by clipping too, which is the quota's fault and not its
    // size's.
    const double gap =
        plan.on_pool / ((plan.fresh + 1 / sizes.validation) * (1 + plan.clipping_loss)) - 1;
    // Exact chances vary no more than validation's draws do. The pool may not know all of the plan.
    const double spread = std::min(plan.pool_spread * std::max(1.0, 1 + gap), plan.fresh_spread);
    const Errors now{std::sqrt(spread / sizes.selection),
                     std::sqrt(plan.fresh_spread / sizes.validation)};
    const double noise = std::hypot(now.pool, now.fresh);

    const double narrowness =
        std::max(1.0, tuning.narrow_share / (plan.fresh + 1 / sizes.validation));
    const Errors wanted =
        share_errors(2 * tuning.error * epsilon * std::pow(narrowness, tuning.thrift),
                     spread * plan.pool_work(), plan.fresh_spread * plan.fresh_work, tuning);
    const double whole = spread / (wanted.pool * wanted.pool);
    const double allowed = tuning.gap_errors * std::hypot(wanted.pool, wanted.fresh);
    // A gap falls at least with the root of the samples. That is a second opinion on a noisy
    // figure.
    const Gap earlier = seen.asked.earlier_gap;
    const double foretold = earlier.share * std::sqrt(earlier.samples / sizes.selection);
    const Gap found{std::max(gap, 0.0) + noise, sizes.selection};
    if (now.pool + now.fresh <= std::sqrt(tuning.near_miss) * (wanted.pool + wanted.fresh) &&
        std::min(gap, (gap + foretold) / 2) <= allowed) {
        return {std::nullopt, found};
    }

    // Another epoch costs as much again, so aim past both marks.
    const double margin =
        std::max(tuning.forecast_margin, (1 + tuning.forecast_errors * noise) / tuning.near_miss);
    const double aimed =
        std::max(tuning.aimed_gap_share * allowed,
                 tuning.clear_gap_share * allowed - tuning.forecast_errors * noise / 2);
    const double excess = std::max(gap - noise / 2, 0.0) / aimed;
    const double for_gap = sizes.selection * std::pow(excess, tuning.gap_exponent);
    // A gap can be followed only as far as it stands out from its noise.
    const double farthest =
        2 * whole + sizes.selection * std::max(tuning.gap_growth, gap / noise / tuning.gap_growth);
    const double next =
        std::max({whole * margin, tuning.near_miss * sizes.selection, std::min(for_gap, farthest)});
    // A pool that is larger for the gap's sake leaves more of the error to validation, unless that
    // is cheap beside it.
    const double sum = wanted.pool + wanted.fresh;
    const double fresh = std::clamp(sum - std::sqrt(spread * margin / next), wanted.fresh,
                                    std::max(wanted.fresh, tuning.most_fresh_error * sum));
    const auto samples_at = [&](double error) {
        return margin * plan.fresh_spread / (error * error);
    };
    const double cheap = tuning.cheap_validation * next * plan.pool_work() / plan.fresh_work;
    return {PoolSizes{next, std::clamp(cheap, samples_at(fresh), samples_at(wanted.fresh))}, found};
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
