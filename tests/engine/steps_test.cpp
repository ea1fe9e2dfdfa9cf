#include "instance.hpp"
#include "properties.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

/// The largest error of a running value, as a share of the value if everyone were active.
double worst_error(const Instance& instance, const Solution& solution, double total) {
    std::vector<std::string> order;
    double worst = 0;
    for (const auto& [action, spent, value] : solution.steps) {
        order.push_back(action);
        const Plan so_far = plan_of(order, solution.step);
        RC_ASSERT(std::abs(spent - instance.cost(so_far)) < 1e-9);
        worst = std::max(worst, std::abs(value - instance.value(so_far)) / total);
    }
    RC_ASSERT(solution.steps.back().value == solution.value.estimate);
    RC_ASSERT(solution.steps.back().spent == solution.spent);
    return worst;
}

} // namespace

TEST_CASE("the running totals of the steps are those of the plan's beginnings") {
    constexpr std::uint64_t samples = 40'000;
    check_property(60, [&](Random& random) {
        const Kind kind = any_of(random, kinds);
        Instance instance(random, kind, any_of(random, models),
                          static_cast<unsigned>(random.below(every_feature + 1)));
        SolveOptions& options = instance.options;
        options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
        options.samples = samples;
        options.epsilon = 0.99;
        const WalkLimits limits{any_of(random, std::array<Bulk, 3>{2, 4, 128})};
        const auto [solution, total, has_clips] = solve_from(instance, limits);
        // A draw's deviation is at most 1/2. The ends and the shape each have their own draws, and
        // clipped samples have those of the probes: a 24th of the pool's work, at twice the depth.
        const double draws = limits.quota == 128 ? samples / 3.0 : samples / 100.0;
        RC_ASSERT(worst_error(instance, solution, total) < 5 * 0.5 / std::sqrt(draws));
    });
}

TEST_CASE("half of the steps are worth what simulation says where cascades flood") {
    const Strategy strategy = Strategy::personal(example_graph({.probability = "0.3"}));
    const Solution solution = solve(strategy, {.budget = 1});
    for (const std::size_t steps : {1, 2, 3}) {
        const Plan so_far = plan_of(std::span(solution.order).first(steps), solution.step);
        const Estimate value = evaluate(strategy, so_far, {.runs = 4000}).value;
        // The rest is for the 32 probes, and for the solve's own error.
        CHECK(std::abs(solution.steps[steps - 1].value - value.estimate) <
              5 * value.standard_error + 0.05 * value.estimate);
    }
}

TEST_CASE("a plan that fills every action has its steps too") {
    const Solution solution =
        solve(Strategy::seeds(graph_of({{0, 2, 0}, {1, 0, 1}, {1, 2, 1}})), {.budget = 5});
    REQUIRE(solution.steps.size() == 3);
    CHECK(solution.steps[0].action == "1");
    CHECK(solution.steps[0].value == 3);
    CHECK(solution.steps[2].spent == 3);
    CHECK(solution.order.empty());
}

} // namespace actimax::test
