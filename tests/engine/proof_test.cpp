#include "core/math/tail_bounds.hpp"
#include "instance.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

/// The chance that `fails(heads)` for a binomial number of heads.
double binomial_chance(int tosses, double bias, const std::function<bool(double)>& fails) {
    double total = 0;
    double chance = std::pow(1 - bias, tosses);
    for (int heads = 0; heads <= tosses; ++heads) {
        total += fails(heads) ? chance : 0;
        chance *= bias / (1 - bias) * (tosses - heads) / (heads + 1);
    }
    return total;
}

} // namespace

TEST_CASE("every claim holds against the enumerated optimum - from pools of any size") {
    check_property(400, [](Random& random) {
        Instance instance(random, any_of(random, kinds), any_of(random, models));
        SolveOptions& options = instance.options;
        options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
        options.method =
            any_of(random, std::array{Method::certified, Method::certified, Method::sandwich});
        options.samples = any_of(random, std::array<std::optional<std::uint64_t>, 6>{
                                             1, 100, 100, 1000, 20'000, std::nullopt});
        options.epsilon = 0.3;
        // 400 cases then all pass with probability 0.96 or more, whatever the seeds.
        options.delta = 1e-4;
        options.seed = random.bits();
        RC_ASSERT(instance.claims_hold(solve(instance.offering.strategy, options, {.threads = 1})));
    });
}

TEST_CASE("every claim holds against the enumerated optimum - when most samples are clipped") {
    int with_clips = 0;
    check_property(300, [&](Random& random) {
        Instance instance(random, any_of(random, kinds), any_of(random, models));
        SolveOptions& options = instance.options;
        options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
        const ClippedSolve clipped = solve_with_tiny_quotas(instance, random);
        with_clips += clipped.has_clips ? 1 : 0;
        RC_ASSERT(instance.claims_hold(clipped.solution));
    });
    CHECK(with_clips > 30);
}

TEST_CASE("a plan's value comes from samples that did not build it") {
    // With a seed for every five samples, a plan covers far more of its own pool than of another.
    const Strategy strategy = Strategy::seeds(example_graph());
    for (const Objective objective : {Objective::activity, Objective::influence}) {
        for (std::uint64_t seed = 1; seed <= 5; ++seed) {
            const Solution solution = solve(strategy, {.budget = 100,
                                                       .objective = objective,
                                                       .delta = 0.01,
                                                       .samples = 500,
                                                       .seed = seed});
            const Estimate value =
                evaluate(strategy, solution.plan, {.objective = objective}).value;
            CHECK(solution.value.low <= value.high);
            CHECK(solution.value.high >= value.low);
        }
    }
}

TEST_CASE("the sandwich chooses its plan on other cascades than evaluate scores it on") {
    // Both run 20,000 here. On the same cascades, they would see the same difference.
    Random random(42);
    const Strategy strategy = Strategy::personal(graph_of(hub_arcs(random, 60, 0.5)));
    const Solution solution = solve(strategy, {.budget = 4, .method = Method::sandwich});
    const Candidate& lower = solution.candidates.front();
    const Candidate& upper = solution.candidates.back();
    REQUIRE(lower.plan != upper.plan);
    const auto scored = [&](const Candidate& candidate) {
        return evaluate(strategy, candidate.plan, {.runs = 20'000}).value;
    };
    const double mismatch =
        std::abs(scored(lower).estimate - scored(upper).estimate - (lower.value - upper.value));
    CHECK(mismatch > 1e-6);
    CHECK(mismatch < 10 * scored(lower).standard_error);
}

TEST_CASE("a plan that coarse steps keep below the caps is called the best only among such plans") {
    const Strategy strategy = Strategy::personal(graph_of({{0, 1, 0.5}}));
    const Solution solution = solve(strategy, {.budget = 2, .step = 0.6, .epsilon = 0.5});
    CHECK(solution.plan == Plan{{"0", 0.6}, {"1", 0.6}});
    CHECK(evaluate(strategy, {{"0", 1}, {"1", 1}}).value.low > solution.guarantee.optimum_at_most);
    REQUIRE(solution.notices.size() == 1);
    CHECK(solution.notices[0].ends_with(
        "step of 0.6 once 1.2 is spent, and no plan in such steps is better"));
}

TEST_CASE("both methods come near the enumerated optimum for every kind of strategy") {
    Random random(41);
    for (const Method method : {Method::certified, Method::sandwich}) {
        std::vector<double> shares;
        for (const Kind kind : kinds) {
            for (const Model model : models) {
                for (const Objective objective : {Objective::activity, Objective::influence}) {
                    Instance instance(random, kind, model);
                    instance.options.method = method;
                    instance.options.objective = objective;
                    const Solution solution = solve(instance.offering.strategy, instance.options);
                    CHECK(instance.claims_hold(solution));
                    CHECK(solution.spent == instance.options.budget);
                    shares.push_back(instance.value(solution.plan) / instance.optimum());
                }
            }
        }
        CHECK(std::ranges::min(shares) > 0.85);
        CHECK(std::reduce(shares.begin(), shares.end()) >
              0.99 * static_cast<double>(shares.size()));
    }
}

TEST_CASE("where the relaxation is exact the proof is nearly tight") {
    // Three separate stars whose centres surely reach their leaves: the best two are the optimum.
    oracle::Arcs arcs;
    for (unsigned leaf = 3; leaf < 33; ++leaf) {
        arcs.push_back({leaf < 18 ? 0U : 1 + leaf / 28, leaf, 1});
    }
    const Solution solution =
        solve(Strategy::seeds(graph_of(arcs)), {.budget = 2, .samples = 200'000});
    CHECK(solution.plan == Plan{{"0", 1}, {"1", 1}});
    CHECK(solution.guarantee.optimum_at_most >= 25);
    CHECK(solution.guarantee.ratio > 0.97);
}

TEST_CASE("the tail bounds fail no more often than they say - by exact binomial sums") {
    constexpr double delta = 0.1;
    for (const int tosses : {1, 10, 100, 400}) {
        for (const double bias : {0.001, 0.05, 0.5, 0.8}) {
            const auto count = static_cast<std::uint64_t>(tosses);
            CHECK(binomial_chance(tosses, bias, [&](double heads) {
                      const Limits limits =
                          confidence_limits({count, heads, heads}, Risk::of(delta));
                      return bias < limits.low || bias > limits.high;
                  }) <= delta);
        }
    }
    // The pool's limit is asked after every toss, so follow the paths that have not yet failed.
    for (const double bias : {0.02, 0.3}) {
        std::vector<double> alive{1};
        for (std::uint64_t tosses = 1; tosses <= 400; ++tosses) {
            alive.push_back(0);
            for (std::size_t heads = tosses + 1; heads-- > 0;) {
                const double chance =
                    alive[heads] * (1 - bias) + (heads > 0 ? alive[heads - 1] * bias : 0);
                const double limit =
                    anytime_upper_limit(static_cast<double>(heads), tosses, Risk::of(delta));
                alive[heads] = limit >= bias ? chance : 0;
            }
        }
        CHECK(std::reduce(alive.begin(), alive.end()) >= 1 - delta);
    }
}

TEST_CASE("the normal quantile and the number of plans have their known values") {
    CHECK(std::abs(normal_quantile(Risk::of(0.025)) - 1.959964) < 1e-6);
    CHECK(std::abs(log_plan_count(5, 1) - std::log(6)) < 1e-12);
    CHECK(std::abs(log_plan_count(3, 7) - std::log(120)) < 1e-12);
}

} // namespace actimax::test
