#include "parallel/solvers/quest.hpp"

#include "core/math/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Well above the rounding of a sum of money, and below any step that a budget could tell apart.
constexpr double money_slack = 1e-9;

BudgetRange range_of(const Lattice& lattice, double allowed, const Tuning::Target& tuning) {
    const double least = lattice.included_cost();
    const double step = lattice.cheapest_step();
    const double full = lattice.full_cost();
    const double most_to_choose = least + lattice.cost_of_cheapest(max_steps);
    const bool is_endless = std::isinf(std::min(allowed, full));
    const double most = allowed < full || is_endless ? std::min(allowed, most_to_choose) : full;
    // The plan that fills everything has no ceiling, and may have no order.
    const double usable = std::min({most, most_to_choose, full - step, full * (1 - money_slack)});
    const bool buys_a_step = step > 0 && (usable - least) / step > 1 - money_slack;
    return {least,
            step,
            lattice.cost_of_cheapest(tuning.first_steps),
            buys_a_step ? usable : least,
            most,
            lattice.is_priced(),
            is_endless};
}

/// What the leading plan is worth in every cascade. Statistics cannot prove a target that a plan
/// just meets, and this can.
void assure(Run& run, const Problem& problem, Scoreboard& board) {
    const PhaseTimer timer(run.seconds.evaluate);
    const bool fits = run.fits_memory([&] {
        Simulator simulator(run, problem.scope, {problem.options.model, problem.options.objective});
        board.assure(simulator.unit() * simulator.range(board.best().seeds).least.value);
    });
    if (!fits) {
        run.held_by = StoppedBy::memory;
    }
}

} // namespace

Quest::Quest(const Run& run, const Problem& problem, double total, double budget)
    : tuning_(run.tuning.target), allowed_(budget),
      range_(range_of(problem.lattice, budget, tuning_)), at_least_(range_.least) {
    const auto [value, is_share] = *problem.options.target;
    const double already = problem.remainder->already();
    // To the digits of the values that it is compared with.
    value_ = tidy(is_share ? value * (already + total) : value);
    share_ = (value_ - already) / total;
    if (value_ <= tidy(already)) {
        next_ = range_.least;
        return;
    }
    next_ =
        value_ > tidy(already + total) && !range_.is_endless ? range_.most : first_budget(range_);
    if (problem.lattice.free_seeds().empty()) {
        at_least_ += range_.step;
    } else if (range_.usable == range_.least) { // No plan will be cut down to no steps.
        next_ = range_.least;
    }
}

Aim Quest::begin() {
    budget_ = *std::exchange(next_, {});
    return {value_, ++solves_};
}

bool Quest::strays(const Scoreboard& board, const Observed& seen) {
    if (solves_ > tuning_.most_guesses) {
        return false;
    }
    const std::vector<RunningTotal> totals = board.totals();
    const PlanEvidence& plan = seen.plan;
    // Below a plan that is in hand, a budget that falls short is not worth settling.
    if (has_plan_ && std::max(plan.on_pool, plan.fresh) < share_ && budget_ >= range_.most) {
        return true;
    }
    // Beyond the usable budgets lies only the full plan, so the last of them gets every chance.
    if (std::max(plan.on_pool, plan.fresh) < share_ ||
        (budget_ < range_.usable && is_too_tight(totals, plan.on_pool, share_, tuning_))) {
        next_ = larger_budget(budget_, totals, share_, range_, tuning_);
        too_tight_ = std::max(too_tight_, budget_);
    } else {
        const double error = std::sqrt(plan.fresh_spread / seen.sizes.validation);
        next_ = smaller_budget(budget_, totals, share_ * (1 + error), range_, tuning_);
        next_ = next_ > too_tight_ ? next_ : std::nullopt;
    }
    return next_.has_value();
}

void Quest::trim(Run& run, const Problem& problem, Player& player, Scoreboard& board,
                 Observed& last) {
    // Only a certificate says anything of smaller budgets.
    if (!last.is_proved && player.has_pool()) {
        player.prove({{run.tuning.certificate.fewest_passes}}, last);
    }
    const Contender whole = board.best();
    const double width = 1 - whole.score.limits.low / whole.score.estimate;
    const bool is_proved = board.has_reached();
    std::vector<RunningTotal> totals = board.totals();
    const auto holds_up = [&](Trial trial) {
        player.validate_start(whole, trial.steps, trial.effort, last.asked);
        const double found = board.best().score.estimate;
        // The new estimate sets the level of all, as far as it is the more precise.
        const double shift =
            (found - totals[trial.steps].value) * trial.effort / (1 + trial.effort);
        for (RunningTotal& total : totals) {
            total.value += shift;
        }
        return board.has_reached();
    };

    std::optional<Trial> trial = next_trial(totals, share_, width, {}, tuning_);
    if (const std::size_t fewest = steps_to(share_, totals);
        fewest < totals.size() && (!trial || overspends(trial->steps, totals, share_, tuning_))) {
        if (!holds_up({fewest, tuning_.least_effort})) {
            assure(run, problem, board);
        }
        if (board.has_reached()) {
            return;
        }
    }
    for (; trial && !(is_proved && trial->steps == whole.steps.size());
         trial = next_trial(totals, share_, width, trial, tuning_)) {
        if (holds_up(*trial)) {
            return;
        }
    }
    board.return_to(whole);
    totals = board.totals();
    if (!is_proved && has_flattened(totals, range_, tuning_)) {
        const double nearly_all =
            std::lerp(totals.back().value, totals.front().value, tuning_.flat_share);
        player.validate_start(whole, steps_to(nearly_all, totals), tuning_.least_effort,
                              last.asked);
        is_flat_ = true;
    }
}

void Quest::undercut(PlanTotals totals) {
    const std::optional<double> lower = cheaper_budget(totals, range_, tuning_);
    if (!next_ && lower && *lower >= at_least_ && solves_ <= tuning_.most_guesses) {
        has_plan_ = true;
        too_tight_ = 0;
        range_.is_endless = false;
        next_ = range_.most = range_.usable = std::min(*lower, range_.usable);
    }
}

Shortfall Quest::shortfall() const {
    return is_flat_                                      ? Shortfall::flat
           : range_.is_endless && budget_ >= range_.most ? Shortfall::most_steps
                                                         : Shortfall::other;
}

void Quest::finish(Run& run, const Problem& problem, Scoreboard& board) {
    if (board.contenders().empty()) {
        return;
    }
    if (!next_ && !board.has_reached() &&
        board.best().score.limits.high >= share_ * (1 - step_slack)) {
        run.within_limits([&] { assure(run, problem, board); });
    }
    at_least_ = std::max(at_least_, board.budget_at_least());
    if (board.has_reached()) {
        board.narrow_to_plan();
        undercut(board.totals());
        return;
    }
    too_tight_ = next_ ? too_tight_ : std::max(too_tight_, budget_);
    if (!next_ && !is_flat_) {
        next_ = larger_budget(budget_, board.totals(), share_, range_, tuning_);
    }
    board.widen_to(std::min(allowed_, problem.lattice.full_cost()));
}

} // namespace actimax
