#include "parallel/solvers/scoreboard.hpp"

#include "core/math/rounding.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace actimax {

Scoreboard::Scoreboard(Run& run, const Problem& problem, SampleSource& source,
                       unsigned bounding_pools)
    : run_(run), problem_(problem), source_(source),
      interval_risk_(Risk::of(problem.delta).split(2)),
      optimum_risk_(interval_risk_.split(bounding_pools)) {}

std::vector<Spending> Scoreboard::spending(const StepList& steps) const {
    return steps.empty() ? problem_.lattice.full_spending() : problem_.lattice.spending(steps);
}

Contender Scoreboard::contender(Quantity quantity, StepList steps) const {
    std::vector<Seed> seeds = seed_chances(problem_.lattice.strategy(), spending(steps));
    return {.quantity = quantity, .steps = std::move(steps), .seeds = std::move(seeds)};
}

void Scoreboard::validate(std::vector<Contender> contenders, std::uint64_t samples) {
    std::vector<std::vector<Seed>> plans;
    plans.reserve(contenders.size());
    for (const Contender& contender : contenders) {
        plans.push_back(contender.seeds);
    }
    const Risk risk =
        interval_risk_.of_try(++validations_).split(static_cast<double>(plans.size()));
    const std::vector<Score> scores = score_plans(run_, source_, stream_, samples, plans);
    for (std::size_t index = 0; index < scores.size(); ++index) {
        contenders[index].score = scores[index];
        contenders[index].limits = confidence_limits(scores[index].activity, risk);
        contenders[index].estimate = scores[index].activity.mean();
    }
    contenders_ = std::move(contenders);
}

void Scoreboard::limit_optimum(double ceiling, std::uint64_t samples) {
    optimum_limit_ = std::min(optimum_limit_, anytime_upper_limit(ceiling, samples, optimum_risk_));
}

void Scoreboard::rank_by(std::span<const double> estimates) {
    double shift = 0;
    for (std::size_t index = 0; index < contenders_.size(); ++index) {
        shift += (contenders_[index].estimate - estimates[index]) /
                 static_cast<double>(estimates.size());
    }
    for (std::size_t index = 0; index < contenders_.size(); ++index) {
        const Limits limits = contenders_[index].limits;
        contenders_[index].estimate = std::clamp(estimates[index] + shift, limits.low, limits.high);
    }
}

/// Among equals, the plan for the activity itself.
std::size_t Scoreboard::leader() const {
    const auto best = std::ranges::max_element(contenders_, {}, [](const Contender& contender) {
        return std::pair(contender.estimate, contender.quantity == Quantity::activity);
    });
    return static_cast<std::size_t>(best - contenders_.begin());
}

double Scoreboard::optimum_limit() const {
    const Contender& best = contenders_[leader()];
    // By monotonicity, a plan that fills every action is the optimum.
    return best.steps.empty() ? best.limits.high : std::max(optimum_limit_, best.estimate);
}

double Scoreboard::ratio() const {
    return contenders_[leader()].limits.low / optimum_limit();
}

double Scoreboard::samples_for(double relative_error) const {
    // One made-up success and one failure keep a few lucky samples from looking precise.
    Moments draws = contenders_[leader()].score.activity;
    draws.add(1);
    draws.add(0);
    return std::min(draws.variance() / std::pow(relative_error * draws.mean(), 2), 1e18);
}

Candidate Scoreboard::candidate(const Contender& contender) const {
    static constexpr std::array names{"lower", "direct", "upper"};
    const double total = problem_.total();
    const Score& score = contender.score;
    const double shift = contender.estimate - score.activity.mean();
    const auto bound = [&](double sum) {
        return tidy(total *
                    std::clamp(sum / static_cast<double>(score.activity.count) + shift, 0.0, 1.0));
    };
    const double value = tidy(total * contender.estimate);
    return {.name = problem_.is_influence() ? "direct"
                                            : names[static_cast<std::size_t>(contender.quantity)],
            .plan = problem_.lattice.named(spending(contender.steps)),
            .value = value,
            .lower_bound = std::min(value, bound(score.lower_sum)),
            .upper_bound = std::max(value, bound(score.upper_sum))};
}

Solution Scoreboard::solution(StoppedBy stopped_by) const {
    if (contenders_.empty()) {
        run_.fail(stopped_by);
    }
    const Contender& best = contenders_[leader()];
    const double total = problem_.total();
    // The optimum's limit is one on the plan's value too.
    const double high = std::min(best.limits.high, optimum_limit());
    Solution solution{
        .spent = tidy(problem_.lattice.steps() * problem_.lattice.step()),
        .value = {tidy(total * best.estimate), tidy(total * best.limits.low), tidy(total * high)},
        .guarantee = {tidy(ratio()), tidy(total * optimum_limit()), 1 - problem_.delta},
        .chosen = leader(),
        .step = problem_.lattice.step(),
        .delta = problem_.delta,
        .stopped_by = stopped_by};
    for (const Contender& contender : contenders_) {
        solution.candidates.push_back(candidate(contender));
    }
    solution.plan = solution.candidates[solution.chosen].plan;
    for (const ActionId action : best.steps) {
        solution.order.push_back(problem_.lattice.strategy().name(action));
    }
    return solution;
}

} // namespace actimax
