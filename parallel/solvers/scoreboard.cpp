#include "parallel/solvers/scoreboard.hpp"

#include "core/math/rounding.hpp"
#include "parallel/solvers/plan_steps.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax {

Scoreboard::Scoreboard(Run& run, const Problem& problem, SampleSource& source,
                       unsigned bounding_pools)
    : run_(run), problem_(problem), total_(source.total()), validator_(run, source),
      interval_risk_(Risk::of(problem.delta).split(2)),
      optimum_risk_(interval_risk_.split(bounding_pools)) {}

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
    const std::span<const Seed> free = problem_.lattice.free_seeds();
    const bool with_given = problem_.options.campaign.given && !free.empty();
    const Risk risk = interval_risk_.of_try(++validations_).split(with_given ? 2 : 1);
    const Validation found =
        prospect != nullptr ? validator_.validate(plans, samples, risk, clipping, most, *prospect)
                            : validator_.validate(plans, samples, risk, clipping, most);
    Standing next{std::move(contenders)};
    if (with_given) {
        const Tuning::Validation& tuning = run_.tuning.validation;
        most.always = std::max(tuning.given_work_share * static_cast<double>(found.work),
                               tuning.least_given_work);
        next.given =
            validator_.appraise({free.begin(), free.end()}, found.samples, risk, clipping, most);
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

void Scoreboard::limit_optimum(double ceiling, std::uint64_t samples) {
    if (const double limit = anytime_upper_limit(ceiling, samples, optimum_risk_);
        limit < optimum_limit_) {
        optimum_limit_ = limit;
        pool_ceiling_ = ceiling / static_cast<double>(samples);
    }
}

void Scoreboard::insure(double ceiling, std::uint64_t samples) {
    insured_limit_ = std::min(insured_limit_, anytime_upper_limit(ceiling, samples, optimum_risk_));
}

void Scoreboard::fall_back() {
    optimum_limit_ = std::min(optimum_limit_, insured_limit_);
    if (!earlier_.contenders.empty()) {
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
    return problem_.lattice.fills_everything() ? best.score.limits.high
                                               : std::max(optimum_limit_, best.score.estimate);
}

double Scoreboard::ratio() const {
    return best().score.limits.low / optimum_limit();
}

Candidate Scoreboard::candidate(const Contender& contender) const {
    static constexpr std::array names{"lower", "direct", "upper"};
    const Score& score = contender.score;
    const double value = tidy(total_ * score.estimate);
    return {.name = problem_.is_influence() ? "direct"
                                            : names[static_cast<std::size_t>(contender.quantity)],
            .plan = problem_.lattice.named(spending(contender.steps)),
            .value = value,
            .lower_bound = tidy(total_ * std::clamp(score.lower_bound, 0.0, score.estimate)),
            .upper_bound = tidy(total_ * std::clamp(score.upper_bound, score.estimate, 1.0))};
}

Interval Scoreboard::interval(const Score& score, double most) const {
    return {tidy(total_ * score.estimate),
            tidy(total_ * std::min(score.limits.low, score.estimate)),
            tidy(total_ * std::min(score.limits.high, most))};
}

Solution Scoreboard::solution(StoppedBy stopped_by) const {
    if (last_.contenders.empty()) {
        run_.fail(stopped_by);
    }
    const Contender& best = last_.contenders[leader()];
    const Lattice& lattice = problem_.lattice;
    Solution solution{
        .spent = lattice.prices().of(spending(best.steps)),
        // The optimum's limit is one on the plan's value too.
        .value = interval(best.score, optimum_limit()),
        .guarantee = {tidy(ratio()), tidy(total_ * optimum_limit()), 1 - problem_.delta},
        .chosen = leader(),
        .step = problem_.lattice.step(),
        .delta = problem_.delta,
        .stopped_by = stopped_by};
    for (const Contender& contender : last_.contenders) {
        solution.candidates.push_back(candidate(contender));
    }
    solution.plan = solution.candidates[solution.chosen].plan;
    if (problem_.options.campaign.given) {
        Score alone = last_.given;
        alone.estimate = std::min(alone.estimate, best.score.estimate);
        solution.given = interval(alone, std::min(best.score.limits.high, optimum_limit()));
    }
    solution.steps = plan_steps(lattice, best.steps, best.curve, solution);
    for (std::size_t step = 0; !lattice.fills_everything() && step < best.steps.size(); ++step) {
        solution.order.push_back(lattice.strategy().name(best.steps[step]));
    }
    return solution;
}

} // namespace actimax
