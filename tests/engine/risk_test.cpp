// Where all draws are equal, a limit shows exactly how much of delta it took: n draws of 1 have
// the lower limit risk^(1/n). These tests read the risks off and add them up.

#include "fixtures.hpp"
#include "parallel/solvers/scoreboard.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

constexpr double delta = 0.01;
constexpr std::uint64_t few_samples = 200;

/// Each interval has two ends, and is the narrower of two inequalities'.
double interval_risk(double low, std::uint64_t draws) {
    return 4 * std::pow(low, draws);
}

} // namespace

TEST_CASE("all of a solve's claims together take no more than delta") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1}, {0, 2, 1}}));
    const Problem problem(strategy, {.budget = 1, .delta = delta});
    for (const unsigned pools : {1, 2}) {
        Sampling sampling(strategy.graph(), Model::ic, SampleKind::arc);
        Scoreboard board(sampling.run, problem, sampling.source, pools);
        double spent = 0;
        for (int epoch = 0; epoch < 30; ++epoch) {
            board.validate(std::vector(3, board.contender(Quantity::activity, {0})), few_samples,
                           {});
            for (const Contender& contender : board.contenders()) {
                spent += interval_risk(contender.score.limits.low, few_samples);
            }
        }
        // On a pool that is worth nothing, the largest of the 16 rates, which is 4, sets the limit.
        board.validate({board.contender(Quantity::activity, {1})}, few_samples, {});
        board.limit_optimum({0, few_samples});
        const double limit = board.solution({}).guarantee.optimum_at_most / sampling.source.total();
        spent += pools * 16 * std::pow(1 + limit * std::expm1(-4), few_samples);
        CHECK(spent <= delta);
        CHECK(spent > 0.95 * delta);
    }
}

TEST_CASE("the two levels of a validation share its risk") {
    Sampling sampling(graph_of({{0, 1, 1}, {0, 2, 1}}), Model::ic, SampleKind::arc);
    const auto validate = [&](NodeId seed) {
        const std::array plans{std::vector<Seed>{{seed, 1}}};
        return Validator(sampling.run, sampling.source)
            .validate(plans, few_samples, Risk::of(delta), {.quota = 4}, {},
                      Way{Scoring::two_levels});
    };
    const double first_low = 1 - validate(1).scores[0].limits.high;
    const Validation all = validate(0);
    const double loss_high = first_low - all.scores[0].limits.low;
    const double spent =
        interval_risk(first_low, few_samples) + interval_risk(1 - loss_high, all.survey.samples);
    CHECK(std::abs(spent / delta - 1) < 1e-6);
}

TEST_CASE("a solve on one pool takes no more than the first epoch's share of delta") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1}, {0, 2, 1}}));
    const Solution solution =
        solve(strategy, {.budget = 1, .delta = delta, .samples = few_samples});
    CHECK(3 * interval_risk(solution.value.low / 2, few_samples) <= delta / 4 * (1 + 1e-6));
}

} // namespace actimax::test
