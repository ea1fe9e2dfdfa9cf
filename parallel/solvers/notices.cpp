#include "parallel/solvers/notices.hpp"

#include "core/math/rounding.hpp"
#include "core/support/notices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// With prices some change is usual, and only a tenth of the budget or more is worth a word.
constexpr double notable_spending = 0.9;

/// A plan for a target mostly spends within this many times what its estimate needs.
constexpr double notable_excess = 1.1;

/// Below this, a user may well wonder whether the plan is poor.
constexpr double low_ratio = 0.75;

/// A cause is named if it concerns this share of the plan's value, or of the budget.
constexpr double notable_share = 0.25;

/// More samples are advised if they could add this much to the ratio.
constexpr double notable_rise = 0.05;

/// A cascade floods if the first seed brings so many times what each of the others does. It must
/// also reach a few dozen nodes or arcs.
constexpr double flood_factor = 10;
constexpr double least_flood = 30;

/// No solve proves much more than this.
constexpr double highest_forecast = 0.95;

void note_budget(const Problem& problem, Solution& solution) {
    if (problem.lattice.leaves_budget()) {
        add_notice(
            solution,
            fmt::format("the budget {} is more than can be spent: no action has room for another "
                        "step of {} once {} is spent, and no plan in such steps is better",
                        problem.options.budget, solution.step, solution.spent));
    }
    if (!problem.lattice.fills_everything() && problem.lattice.is_priced() &&
        solution.spent < notable_spending * problem.options.budget) {
        add_notice(solution,
                   fmt::format("the plan spends {} of the budget {}: the rest buys no further step",
                               solution.spent, problem.options.budget));
    }
}

void note_given_to_active(const Problem& problem, Solution& solution) {
    const std::span<const NodeId> active = problem.remainder->active();
    if (!active.empty() && problem.options.campaign.given &&
        std::ranges::any_of(problem.lattice.given_seeds(), [&](Seed seed) {
            return std::ranges::binary_search(active, seed.node);
        })) {
        add_notice(solution,
                   "the plan of " + mention("given") +
                       " is taken as still to act, but some of its nodes are active; if " +
                       mention("active") + " is what it achieved, leave it out");
    }
}

void note_shortfall(const Problem& problem, Solution& solution) {
    if (solution.guarantee.ratio < problem.options.ratio.value_or(0)) {
        const bool stalled = solution.stopped_by == StoppedBy::converged;
        add_notice(solution, fmt::format("the proved ratio {} {:.3f}, short of the {} that was "
                                         "asked for; it is a floor, and "
                                         "the plan may well be better",
                                         stalled ? "stopped rising at" : "had reached",
                                         std::floor(1000 * solution.guarantee.ratio) / 1000,
                                         *problem.options.ratio));
    } else if (solution.stopped_by == StoppedBy::samples && !problem.options.samples) {
        add_notice(
            solution,
            "the plan is worth so small a share of the whole that sampling was cut off before it "
            "settled; the interval and the ratio hold, and a smaller " +
                mention("epsilon") + " samples for longer");
    }
}

double expected_seeds(std::span<const Seed> seeds) {
    double sum = 0;
    for (const Seed& seed : seeds) {
        sum += seed.chance;
    }
    return sum;
}

bool floods(const Problem& problem, const Contender& plan, const Solution& solution) {
    const Lattice& lattice = problem.lattice;
    const std::uint64_t all =
        problem.is_influence() ? problem.graph.node_count : problem.graph.arc_count();
    const double value = solution.value.estimate;
    const auto most = std::ranges::find_if(solution.steps, [&](const PlanStep& step) {
        return step.value > (solution.already + value) / 2;
    });
    // The lower bound is the value that needs only one seed.
    if (most == solution.steps.end() || plan.score.lower_bound < plan.score.estimate / 2 ||
        plan.score.estimate * static_cast<double>(all) < least_flood) {
        return false;
    }
    const StepList first(plan.steps.begin(),
                         plan.steps.begin() + (most - solution.steps.begin()) + 1);
    const double early = expected_seeds(lattice.seeds(lattice.spending(first)));
    const double later = expected_seeds(plan.seeds) - early;
    // Half a seed's leeway, since chances come in steps.
    return early < 1.5 && later > 0.5 &&
           (most->value - solution.already) / early > flood_factor * (value - most->value) / later;
}

/// Why the ceiling lies far above the plan even on the pool.
std::string looseness(const Problem& problem, const Contender& plan, bool is_flood) {
    const Lattice& lattice = problem.lattice;
    if (is_flood) {
        return "the ceiling lets a plan start the flood for nothing, and spend its budget "
               "elsewhere";
    }
    if (lattice.is_priced() && lattice.typical_price() > notable_share * lattice.budget()) {
        return "a step costs much of the budget, and the ceiling may buy a part of one";
    }
    if (plan.score.lower_bound < (1 - notable_share) * plan.score.estimate) {
        return "much of the value needs a seed at each end of an arc, and the ceiling cannot rule "
               "out a group whose members suit each other better";
    }
    if (!lattice.strategy().one_target_each) {
        return "each action reaches many nodes, and the ceiling overlooks much of their overlap";
    }
    return "many plans are nearly as good, and the ceiling is credited with the luckiest of them";
}

Message why_low(const Problem& problem, const Scoreboard& board, const Solution& solution,
                bool is_flood) {
    const SolveOptions& options = problem.options;
    if (options.method == Method::sandwich) {
        return "the sandwich method proves it from the upper bound alone; " +
               mention("method", "certified") + " proves more, and can take " + mention("ratio");
    }
    if (is_limit(solution.stopped_by)) {
        const std::string lacking = solution.stopped_by == StoppedBy::memory ? "memory" : "time";
        return "the solve had too little " + lacking + " to finish; more " + lacking +
               " would help, and " + mention("ratio") + " alone would not";
    }
    const double ratio = solution.guarantee.ratio;
    const double on_pool = std::min(board.best().score.estimate / board.pool_ceiling(), 1.0);
    const std::string cause = ratio / std::max(on_pool, ratio) < on_pool
                                  ? "the samples are too few for narrow confidence limits"
                                  : looseness(problem, board.best(), is_flood);
    if (options.ratio) {
        return cause + "; a higher " + mention("ratio") +
               (ratio < *options.ratio ? " would not help" : " may help");
    }
    const Message remedy =
        mention("ratio") +
        (options.samples ? ", in place of " + mention("samples") + "," : Message());
    return cause + "; " + remedy +
           (on_pool - ratio >= notable_rise
                ? fmt::format(" would help, and may reach about {:.0f}%",
                              100 * std::min(on_pool, highest_forecast))
                : " would help little");
}

/// A limit that is below the target, rounded outwards to six digits if it then still is.
std::string below(double target, double limit, bool is_upper) {
    const double unit = limit > 0 ? std::pow(10, std::floor(std::log10(limit)) - 5) : 1;
    const double units = tidy(limit / unit);
    const double brief = tidy(unit * (is_upper ? std::ceil(units) : std::floor(units)));
    return fmt::format("{}", brief < target ? brief : limit);
}

/// Where the value hardly grows with the money, the margin that a proof needs is dear.
void note_price_of_proof(Solution& solution) {
    const auto enough = std::ranges::find_if(
        solution.steps, [&](const PlanStep& step) { return step.value >= solution.target->value; });
    // A limit may have left the plan uncut, and one step more is never worth a word.
    if (!is_limit(solution.stopped_by) && solution.steps.end() - enough > 2 &&
        solution.spent > notable_excess * enough->spent) {
        add_notice(solution,
                   fmt::format(
                       "by the estimate, the first {:.6g} of the {:.6g} that the plan spends reach "
                       "the target; the rest is needed only to prove it, so a slightly lower "
                       "target may cost much less",
                       enough->spent, solution.spent));
    }
}

Message way_further(const Solution& solution, double budget, Shortfall shortfall) {
    if (shortfall == Shortfall::flat) {
        return "; more money adds next to nothing";
    }
    if (shortfall == Shortfall::most_steps) {
        return fmt::format("; a plan has at most {} steps, so try a larger ", max_steps) +
               mention("step");
    }
    return budget < solution.spent + solution.step
               ? "; raise " + mention("budget") + ", or leave it out"
               : Message();
}

} // namespace

void add_notices(const Problem& problem, const Scoreboard& board, Solution& solution) {
    if (!solution.target) {
        note_budget(problem, solution);
    }
    note_given_to_active(problem, solution);
    note_shortfall(problem, solution);
    const bool is_flood = floods(problem, board.best(), solution);
    const bool is_unreached = solution.target && !solution.target->reached;
    if (solution.guarantee.ratio < low_ratio && solution.value.estimate > 0 && !is_unreached) {
        add_notice(solution, "the proved ratio is low because " +
                                 why_low(problem, board, solution, is_flood));
    }
    if (is_flood) {
        add_notice(solution,
                   "the cascade floods: one seed already brings most of the value, so the "
                   "rest of the plan depends strongly on the probability; try other "
                   "values of " +
                       mention("probability"));
    }
}

void add_target_notices(Solution& solution, TargetValue asked, double budget, Shortfall shortfall) {
    const double target = solution.target->value;
    if (!asked.is_share && target < 1 && solution.total > 1) {
        add_notice(solution, fmt::format("the target {} is a value, and not a share of the total; "
                                         "for a share, write ",
                                         target) +
                                 mention("target", fmt::format("{:g}%", 100 * target)));
    }
    if (solution.target->reached) {
        note_price_of_proof(solution);
        return;
    }
    const std::string within =
        std::isinf(budget) ? "" : fmt::format(" within the budget {}", budget);
    Message why;
    if (target > solution.total) {
        why = "is beyond reach: everyone together is worth " + below(target, solution.total, true);
    } else if (solution.guarantee.optimum_at_most < target) {
        why = fmt::format("is beyond reach: no plan{} is worth more than {}", within,
                          below(target, solution.guarantee.optimum_at_most, true));
    } else if (is_limit(solution.stopped_by)) {
        why = "was not reached before a limit ended the search";
    } else {
        why = fmt::format("was not reached: the best plan found{} spends {}, and is proved to be "
                          "worth only {}",
                          within, solution.spent, below(target, solution.value.low, false));
    }
    add_notice(solution, fmt::format("the target {:.10g} ", target) + why +
                             (target > solution.total ? Message()
                                                      : way_further(solution, budget, shortfall)));
}

} // namespace actimax
