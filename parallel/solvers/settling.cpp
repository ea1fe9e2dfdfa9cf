#include "parallel/solvers/settling.hpp"

#include "parallel/certificate/target_groups.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// In units of epsilon: the gap between the plan's value on its own pool and on fresh samples.
/// A larger pool could gain about half of it.
constexpr double allowed_gap = 1.0 / 5;

/// Times epsilon^-2: the samples that each chosen action should be in. A count of that many has a
/// relative standard error of epsilon / 16, close to what `allowed_error` asks of the whole plan.
constexpr double hits_to_tell_apart = 250;

/// Times epsilon^-2: a gain of this many samples is known to 0.3 epsilon, and only a plan of
/// a few steps has none smaller. A smaller pool widens the ceiling's margin, so it is used only
/// where the cuts of small slope win that back.
constexpr double gain_to_tell_apart = 12;

/// The gap's noise grows with the root of (1 + 1 / share) / 2, so at this share it has doubled.
constexpr double least_selection_share = 1.0 / 8;

/// With this many times too few samples the error is epsilon / 17 in place of epsilon / 20, which
/// is not worth another round. For the same reason no round grows by less.
constexpr double near_miss = 1.4;

/// A better plan is mostly worth a little more, so a forecast is raised by this. A noisy one is
/// raised until it would be a near miss even if it were this many standard errors too low.
constexpr double forecast_margin = 1.03;
constexpr double forecast_errors = 4;

/// The gap's own noise takes about a third of what is allowed, and a forecast of the gap is as
/// noisy, so a round aims at a little under half.
constexpr double aimed_gap_share = 0.45;

/// Overfitting falls as 1 / samples once the best actions stand out, and as its root before. The
/// exponent that undoes it thus lies between 1 and 2, near 1 where a plan is about to settle.
constexpr double gap_exponent = 1.15;

/// An action's hits on cut sides count too, so that a forecast holds under another cap. But those
/// in a flood tell nothing apart, so they count for no more than the others.
double hits_under_any_cap(const PoolIndex& index, Listed listed) {
    const std::size_t stored = index.sample_hits(listed).size();
    std::size_t cut = 0;
    for (const Hit hit : index.hits(listed).subspan(stored)) {
        cut += index.probe_weight(hit.row);
    }
    return static_cast<double>(stored + std::min(cut, stored));
}

/// Actions that reach many nodes are in many samples each. That makes greedy dear, but also means
/// that far fewer samples tell the actions apart than it takes to pin down the plan's value. So
/// does a small budget.
double selection_share(const Problem& problem, const Selection& selection, double validation) {
    const PoolIndex& index = *selection.index;
    const GreedyPlan& plan = selection.direct();
    const auto samples = static_cast<double>(index.pool().size());
    if (problem.lattice.strategy().one_target_each) {
        if (problem.lattice.is_one_step() || usable_cuts(problem.lattice) == plain_cut_count) {
            return 1;
        }
        const double enough_gain = gain_to_tell_apart / std::pow(problem.options.epsilon, 2);
        return std::clamp(samples * enough_gain / (plan.least_gain + 1) / validation,
                          least_selection_share, 1.0);
    }
    auto fewest_hits = static_cast<double>(index.pool().entry_count());
    for (const ActionId action : plan.steps) {
        const std::optional<Listed> listed = index.find(action);
        fewest_hits = std::min(fewest_hits, listed ? hits_under_any_cap(index, *listed) : 0);
    }
    const double enough_hits = hits_to_tell_apart / std::pow(problem.options.epsilon, 2);
    const double enough = samples * enough_hits / (fewest_hits + 1);
    return std::clamp(enough / validation, least_selection_share, 1.0);
}

} // namespace

Settling judge_plan(const Problem& problem, const Scoreboard& board, const Selection& selection,
                    PoolSizes sizes, Gap earlier) {
    const GreedyPlan& plan = selection.plans[board.leader()];
    const double epsilon = problem.options.epsilon;
    const double precise = board.samples_for(allowed_error * epsilon);

    // What the pool shows is overstated by its cuts too, which is the cap's fault and not its
    // size's.
    const Survey& survey = board.survey();
    const Finds& finds = survey.plans[board.leader()];
    const auto lost = static_cast<double>(finds.lost.under(selection.index->pool().pace().cap));
    const double fresh = (board.best().score.estimate + 1 / sizes.validation) *
                         (1 + lost / static_cast<double>(finds.covered + 1));
    const double gap = plan.activity.mean() / fresh - 1;
    // Exact chances vary no more than validation's draws do. The pool may not know all of the plan.
    const auto on_pool = [&](double error) {
        return std::min(samples_for(plan.activity, error) * std::max(1.0, 1 + gap),
                        board.samples_for(error));
    };
    const double noise =
        std::sqrt(on_pool(1) / sizes.selection + board.samples_for(1) / sizes.validation);

    const double whole = on_pool(allowed_error * epsilon);
    const double share = selection_share(problem, selection, whole);
    // A smaller selection pool makes the gap noisier, but no larger.
    const double allowed = allowed_gap * epsilon * std::sqrt((1 + 1 / share) / 2);
    // A gap falls at least with the root of the samples. That is a second opinion on a noisy
    // figure.
    const double foretold = earlier.share * std::sqrt(earlier.samples / sizes.selection);
    const Gap found{std::max(gap, 0.0) + noise, sizes.selection};
    if (precise <= near_miss * sizes.validation && share * whole <= near_miss * sizes.selection &&
        std::min(gap, (gap + foretold) / 2) <= allowed) {
        return {std::nullopt, found};
    }

    // Another round costs as much again, so aim past both marks. The gap is too noisy to follow
    // far.
    const double margin = std::max(forecast_margin, (1 + forecast_errors * noise) / near_miss);
    const double for_gap =
        sizes.selection *
        std::pow(std::max(gap - noise / 2, 0.0) / (aimed_gap_share * allowed), gap_exponent);
    const double next = std::max({share * whole * margin, near_miss * sizes.selection,
                                  std::min(for_gap, 2 * share * whole + 4 * sizes.selection)});
    return {PoolSizes{next, std::max(next, precise * margin)}, found};
}

} // namespace actimax
