// What each action adds to a plan, and how single cascades vary.

#include "instance.hpp"
#include "properties.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

/// The most by which a contribution misses what is lost without its action, as a share of the
/// total.
double worst_contribution(const Instance& instance, const Solution& solution) {
    RC_ASSERT(solution.contributions.size() == solution.plan.size());
    double worst = 0;
    for (std::size_t place = 0; place < solution.plan.size(); ++place) {
        Plan without = solution.plan;
        without[place].amount = 0;
        const double lost = instance.value(solution.plan) - instance.value(without);
        worst = std::max(worst, std::abs(solution.contributions[place] - lost));
    }
    return worst / (instance.total() - instance.already());
}

} // namespace

TEST_CASE("a contribution is what the plan loses without its action") {
    check_property(200, [](Random& random) {
        const Kind kind = any_of(random, kinds);
        Instance instance(random, kind, any_of(random, models),
                          static_cast<unsigned>(random.below(128)));
        SolveOptions& options = instance.options;
        options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
        const bool sandwich = options.campaign.costs.empty() && random.below(4) == 0;
        options.method = sandwich ? Method::sandwich : Method::certified;
        options.samples = 40'000;
        const Solution solution = solve(instance.offering.strategy, options, {.threads = 1});
        // The pool and the validation each have a standard error of at most 0.0025.
        RC_ASSERT(worst_contribution(instance, solution) < 5 * 0.0036);
    });
}

TEST_CASE("probes correct the contributions for clipping") {
    int with_clips = 0;
    check_property(100, [&](Random& random) {
        const Kind kind = any_of(random, kinds);
        Instance instance(random, kind, any_of(random, models),
                          static_cast<unsigned>(random.below(every_feature + 1)));
        instance.options.samples = 40'000;
        instance.options.epsilon = 0.99;
        const ClippedSolve clipped = solve_from(instance, {1 + random.below(2), 64});
        with_clips += clipped.has_clips ? 1 : 0;
        // A few hundred probed samples or more have a standard error of at most 0.025.
        RC_ASSERT(worst_contribution(instance, clipped.solution) < 4 * 0.025);
    });
    CHECK(with_clips > 10);
}

TEST_CASE("the outcomes follow the law of one cascade") {
    // The hub wins each of its ten fans with a chance of 0.3.
    oracle::Arcs arcs;
    for (unsigned fan = 1; fan <= 10; ++fan) {
        arcs.push_back({0, fan, 0.3, 2.5});
    }
    constexpr std::uint64_t count = 100'000;
    for (const Model model : models) {
        const Outcomes outcomes =
            evaluate(Strategy::seeds(graph_of(arcs)), {{"0", 1}}, {.model = model, .runs = count})
                .outcomes;
        REQUIRE(outcomes.values.size() == count);
        double at_least = 1;
        double exactly = std::pow(0.7, 10);
        for (int won = 0; won <= 10; ++won) {
            CHECK(std::abs(outcomes.share_reaching(2.5 * won) - at_least) <=
                  frequency_tolerance(at_least, count));
            at_least -= std::exchange(exactly, exactly * (10 - won) / (won + 1) * 3 / 7);
        }
        // The binomial law is 0.028, 0.149, 0.383, 0.650, 0.850 and 0.953 at 0 to 5.
        CHECK(outcomes.quantile(0.05) == 2.5);
        CHECK(outcomes.quantile(0.25) == 5);
        CHECK(outcomes.quantile(0.5) == 7.5);
        CHECK(outcomes.quantile(0.75) == 10);
        CHECK(outcomes.quantile(0.9) == 12.5);
    }
}

TEST_CASE("a quantile is one of the outcomes") {
    const Outcomes outcomes{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};
    CHECK(outcomes.quantile(0) == 1);
    CHECK(outcomes.quantile(0.7) == 7);
    CHECK(outcomes.quantile(0.71) == 8);
    CHECK(outcomes.quantile(1) == 10);
}

} // namespace actimax::test
