#include "parallel/solvers/scoreboard.hpp"

#include "core/math/rounding.hpp"
#include "parallel/search/losses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax {

Scoreboard::Scoreboard(Run& run, const Problem& problem, SampleSource& source,
                       unsigned bounding_pools, std::optional<Aim> aim)
    : run_(run), problem_(problem), total_(source.total()), validator_(run, source), aim_(aim),
      interval_risk_(Risk::of(problem.delta).split(2)),
      ceilings_(interval_risk_.split(bounding_pools), share_of(aim)) {
    if (aim) {
        interval_risk_ = interval_risk_.of_try(aim->solve);
    }
}

/// In the objective's unit, with the active nodes.
double Scoreboard::worth(double share) const {
    return tidy(problem_.remainder->already() + total_ * share);
}

/// Nothing if the active nodes are worth it already.
std::optional<double> Scoreboard::share_of(std::optional<Aim> aim) const {
    return aim && aim->value > worth(0)
               ? std::optional((aim->value - problem_.remainder->already()) / total_)
               : std::nullopt;
}

std::vector<Spending> Scoreboard::spending(const StepList& steps) const {
    return problem_.lattice.fills_everything() ? problem_.lattice.full_spending()
                                               : problem_.lattice.spending(steps);
}

Contender Scoreboard::contender(Quantity quantity, StepList steps) const {
    std::vector<Seed> seeds = problem_.lattice.seeds(spending(steps));
    return {.quantity = quantity, .steps = std::move(steps), .seeds = std::move(seeds)};
}

std::vector<Contender> Scoreboard::contenders_of(std::span<const GreedyPlan> plans) const {
    std::vector<Contender> contenders(plans.size());
    run_.workers.for_each(plans.size(), [&](std::size_t index) {
        contenders[index] = contender(plans[index].quantity, plans[index].steps);
        contenders[index].curve = plans[index].curve;
        contenders[index].losses = plans[index].losses;
    });
    return contenders;
}

std::uint64_t Scoreboard::validate(std::vector<Contender> contenders, std::uint64_t samples,
                                   const Clipping& clipping, WorkLimit most,
                                   const Prospect* prospect) {
    std::vector<std::vector<Seed>> plans;
    plans.reserve(contenders.size());
    for (const Contender& contender : contenders) {
        plans.push_back(contender.seeds);
    }
    const std::vector<Seed> given =
        problem_.options.campaign.given ? problem_.lattice.given_seeds() : std::vector<Seed>();
    const bool with_given = !given.empty();
    const Risk risk = interval_risk_.of_try(++validations_).split(with_given ? 2 : 1);
    const Validation found =
        prospect != nullptr ? validator_.validate(plans, samples, risk, clipping, most, *prospect)
                            : validator_.validate(plans, samples, risk, clipping, most);
    Standing next{std::move(contenders)};
    if (with_given) {
        const Tuning::Validation& tuning = run_.tuning.validation;
        most.always = std::max(tuning.given_work_share * static_cast<double>(found.work),
                               tuning.least_given_work);
        next.given = validator_.appraise(given, found.samples, risk, clipping, most);
    }
    for (std::size_t index = 0; index < next.contenders.size(); ++index) {
        next.contenders[index].score = found.scores[index];
    }
    survey_ = found.survey;
    work_each_ = found.work_each;
    if (last_.proved() > earlier_.proved()) {
        earlier_ = std::move(last_);
    }
    last_ = std::move(next);
    if (earlier_.proved() <= last_.proved()) {
        earlier_ = {};
    }
    return found.samples;
}

void Scoreboard::explain(const Pool& pool, const Probes& probes) {
    Contender& plan = last_.contenders[leader()];
    plan.losses = losses_of(run_, problem_.lattice, spending(plan.steps), pool, probes);
}

void Scoreboard::post_nothing(std::vector<Contender> contenders) {
    last_ = {std::move(contenders)};
    for (Contender& contender : last_.contenders) {
        contender.score.limits = {0, 0};
    }
}

void Scoreboard::assure(double value) {
    Score& score = last_.contenders[leader()].score;
    score.limits.low = std::max(score.limits.low, std::min(value / total_, 1.0));
    score.estimate = std::max(score.estimate, score.limits.low);
    score.limits.high = std::max(score.limits.high, score.limits.low);
}

void Scoreboard::return_to(Contender contender) {
    last_.contenders = {std::move(contender)};
}

void Scoreboard::narrow_to_plan() {
    left_ = std::max(0.0, problem_.lattice.purse_after(best().steps).left());
}

void Scoreboard::widen_to(double budget) {
    left_ = budget > problem_.options.budget ? -1 : 0;
}

double Scoreboard::spent() const {
    return problem_.lattice.prices().of(problem_.lattice.whole(spending(best().steps)));
}

std::vector<RunningTotal> Scoreboard::totals() const {
    const double last = best().score.estimate;
    const bool starts_from_given =
        problem_.options.campaign.given && problem_.lattice.included_cost() == 0;
    return running_totals(problem_.lattice, best().steps, best().curve,
                          starts_from_given ? std::optional(std::min(last_.given.estimate, last))
                                            : std::nullopt,
                          last);
}

double Scoreboard::budget_at_least() const {
    const Lattice& lattice = problem_.lattice;
    if (!share_of(aim_)) {
        return 0;
    }
    if (lattice.fills_everything()) {
        return worth(best().score.limits.high) < aim_->value ? spent() : 0;
    }
    const std::optional<double> left = ceilings_.too_much_left(lattice.budget());
    if (!left) {
        return 0;
    }
    const double too_little = lattice.budget() - *left;
    return lattice.included_cost() +
           (lattice.is_priced() ? std::max(too_little * lattice.step(), lattice.cheapest_step())
                                : (std::floor(too_little) + 1) * lattice.step());
}

void Scoreboard::fall_back(bool may_return) {
    for (const PoolCeiling& ceiling : std::exchange(insured_, {})) {
        ceilings_.add(ceiling);
    }
    if (may_return && !earlier_.contenders.empty()) {
        last_ = std::exchange(earlier_, {});
    }
}

void Scoreboard::rank_by(std::span<const double> estimates) {
    double shift = 0;
    for (std::size_t index = 0; index < last_.contenders.size(); ++index) {
        shift += (last_.contenders[index].score.estimate - estimates[index]) /
                 static_cast<double>(estimates.size());
    }
    for (std::size_t index = 0; index < last_.contenders.size(); ++index) {
        Score& score = last_.contenders[index].score;
        const double estimate =
            std::clamp(estimates[index] + shift, score.limits.low, score.limits.high);
        score.lower_bound += estimate - score.estimate;
        score.upper_bound += estimate - score.estimate;
        score.estimate = estimate;
    }
}

/// Among equals, the plan for the activity itself.
std::size_t Scoreboard::Standing::leader() const {
    const auto best = std::ranges::max_element(contenders, {}, [](const Contender& contender) {
        return std::pair(contender.score.estimate, contender.quantity == Quantity::activity);
    });
    return static_cast<std::size_t>(best - contenders.begin());
}

double Scoreboard::optimum_limit() const {
    const Contender& best = last_.contenders[leader()];
    // By monotonicity, a plan that fills every action is the optimum.
    return problem_.lattice.fills_everything() && left_ >= 0
               ? best.score.limits.high
               : std::max(ceiling(), best.score.estimate);
}

double Scoreboard::ratio() const {
    return best().score.limits.low / optimum_limit();
}

Candidate Scoreboard::candidate(const Contender& contender) const {
    static constexpr std::array names{"lower", "direct", "upper"};
    const Score& score = contender.score;
    return {.name = problem_.is_influence() ? "direct"
                                            : names[static_cast<std::size_t>(contender.quantity)],
            .plan = problem_.lattice.named(spending(contender.steps)),
            .value = worth(score.estimate),
            .lower_bound = worth(std::clamp(score.lower_bound, 0.0, score.estimate)),
            .upper_bound = worth(std::clamp(score.upper_bound, score.estimate, 1.0))};
}

Interval Scoreboard::interval(const Score& score, double most) const {
    return {worth(score.estimate), worth(std::min(score.limits.low, score.estimate)),
            worth(std::min(score.limits.high, most))};
}

void Scoreboard::add_steps(Solution& solution) const {
    const StrategyData& strategy = problem_.lattice.strategy();
    const StepList& steps = best().steps;
    const std::vector<RunningTotal> running = totals();
    for (std::size_t step = 1; step < running.size(); ++step) {
        const bool is_last = step == steps.size();
        solution.steps.push_back({strategy.name(steps[step - 1]),
                                  is_last ? solution.spent : tidy(running[step].spent),
                                  is_last ? solution.value.estimate : worth(running[step].value)});
    }
    for (std::size_t step = 0; !problem_.lattice.fills_everything() && step < steps.size();
         ++step) {
        solution.order.push_back(strategy.name(steps[step]));
    }
}

Solution Scoreboard::solution(StoppedBy stopped_by) const {
    if (last_.contenders.empty()) {
        run_.fail(stopped_by);
    }
    const Contender& plan = best();
    const double optimum = optimum_limit();
    const double already = problem_.remainder->already() / total_;
    // Where no plan is worth anything, each is the best.
    const double proved =
        already + optimum > 0 ? (already + plan.score.limits.low) / (already + optimum) : 1;
    Solution solution{.spent = spent(),
                      // The optimum's limit is one on the plan's value too.
                      .value = interval(plan.score, optimum),
                      .guarantee = {tidy(proved), worth(optimum), 1 - problem_.delta},
                      .chosen = leader(),
                      .step = problem_.lattice.step(),
                      .delta = problem_.delta,
                      .stopped_by = stopped_by,
                      .total = worth(1),
                      .already = worth(0)};
    for (const Contender& contender : last_.contenders) {
        solution.candidates.push_back(candidate(contender));
    }
    solution.plan = solution.candidates[solution.chosen].plan;
    if (problem_.options.campaign.given) {
        Score alone = last_.given;
        alone.estimate = std::min(alone.estimate, plan.score.estimate);
        solution.given = interval(alone, std::min(plan.score.limits.high, optimum));
    }
    for (const double loss : plan.losses) {
        solution.contributions.push_back(tidy(total_ * plan.score.estimate * loss));
    }
    add_steps(solution);
    return solution;
}

} // namespace actimax
