// Budgets from one step to the whole graph.

#include "fixtures.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

namespace actimax::test {
namespace {

constexpr double epsilon = 0.2;

/// A plan that holds up has lost less than its gap on the pool, which is at most a fifth of
/// epsilon. Simulation adds five standard errors of the difference.
bool is_clearly_less(const Estimate& value, const Estimate& other) {
    return value.estimate + 5 * std::hypot(value.standard_error, other.standard_error) <
           (1 - epsilon / 5) * other.estimate;
}

} // namespace

TEST_CASE("more budget never buys clearly less - and no baseline clearly wins") {
    check_property(8, [](Random& random) {
        const auto nodes = static_cast<unsigned>(300 + random.below(900));
        const Graph graph =
            graph_of(hub_arcs(random, nodes, 1), any_of(random, std::array{"wc", "0.05", "0.3"}));
        const Strategy strategy =
            random.below(2) == 0 ? Strategy::seeds(graph) : Strategy::personal(graph);
        SolveOptions options{
            .objective = any_of(random, std::array{Objective::activity, Objective::influence}),
            .epsilon = epsilon,
            .seed = random.bits()};
        // As on a large graph, a large budget could cover the whole of the first pool.
        Tuning tuning;
        tuning.epochs.first_samples = nodes / 4.0;
        const auto value_of = [&](const Plan& plan) {
            return evaluate(strategy, plan, {.objective = options.objective, .runs = 500}).value;
        };
        Estimate before;
        for (const double share : {0.0, 0.01, 0.05, 0.2, 0.4, 0.7, 1.0}) {
            options.budget = std::max(strategy.default_step(), std::floor(share * nodes));
            const Estimate value = value_of(solve(strategy, options, {}, tuning).plan);
            RC_ASSERT(!is_clearly_less(value, std::exchange(before, value)));
            for (const Baseline baseline : {Baseline::degree, Baseline::random}) {
                RC_ASSERT(
                    !is_clearly_less(value, value_of(baseline_plan(strategy, baseline, options))));
            }
        }
    });
}

TEST_CASE("a budget that could cover a pool on a large graph is spent on the best nodes") {
    // A tail wins three heads or one for sure. A first pool has most of them once or not at all.
    constexpr unsigned stars = 12'000;
    oracle::Arcs arcs;
    for (unsigned star = 0; star < stars; ++star) {
        const unsigned first = 6 * star;
        arcs.insert(arcs.end(), {{first, first + 1, 1},
                                 {first, first + 2, 1},
                                 {first, first + 3, 1},
                                 {first + 4, first + 5, 1}});
    }
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    const Solution solution =
        solve(strategy, {.budget = stars, .objective = Objective::influence, .epsilon = 0.2});
    CHECK(solution.stopped_by == StoppedBy::converged);
    CHECK(evaluate(strategy, solution.plan, {.objective = Objective::influence, .runs = 1})
              .value.estimate > 0.98 * 4 * stars);
}

} // namespace actimax::test
