// The paths that only large inputs take, on inputs small enough to enumerate.

#include "instance.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"
#include "tests/large_paths.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {

TEST_CASE("the paths for large inputs keep every claim and come near the enumerated optimum") {
    std::vector<double> shares;
    check_property(200, [&](Random& random) {
        Instance instance = any_rough_problem(random);
        const SolveOptions& options = instance.options;
        const Solution solution =
            solve(instance.offering.strategy, options, {.threads = 1}, large_paths(random.bits()));
        RC_ASSERT(instance.claims_hold(solution));
        if (const double best = instance.optimum(); best > 0) {
            shares.push_back(instance.value(solution.plan) / best);
        }
    });
    // The tolerance alone may cost a one-step plan a tenth.
    CHECK(std::reduce(shares.begin(), shares.end()) > 0.98 * static_cast<double>(shares.size()));
}

TEST_CASE("the paths for large inputs give the same answer on 1 and 2 and 7 threads") {
    Random random(81);
    const Graph graph = graph_of(hub_arcs(random, 120, 0.7));
    for (const Kind kind : kinds) {
        const Offering offering = random_offering(random, graph, kind, 30);
        const SolveOptions options{.budget = 12, .step = offering.step, .epsilon = 0.4};
        for (const std::uint64_t paths : {all_large_paths, random.bits()}) {
            const auto answer = [&](unsigned threads) {
                return answer_of(
                    solve(offering.strategy, options, {.threads = threads}, large_paths(paths)));
            };
            const std::string alone = answer(1);
            CHECK(answer(2) == alone);
            CHECK(answer(7) == alone);
        }
    }
}

TEST_CASE("a plan of 420 steps comes within a hundredth of the enumerated optimum") {
    constexpr unsigned steps = 420;
    constexpr unsigned capacity = 250;
    Random random(82);
    for (const Model model : models) {
        for (const Kind kind : {Kind::one_node, Kind::segments}) {
            const oracle::Arcs arcs = random_arcs(random, 5, 7, model);
            const oracle::Exact exact(arcs, model == Model::lt);
            Offering offering = random_offering(random, graph_of(arcs), kind, 3);
            for (unsigned& its : offering.capacities) {
                its *= capacity;
            }
            offering.step /= capacity;
            // By monotonicity, the best plan spends all.
            double best = 0;
            oracle::for_each_plan(
                {offering.capacities[0], offering.capacities[1]}, steps, [&](auto plan) {
                    plan.push_back(std::min(steps - plan[0] - plan[1], offering.capacities[2]));
                    best = std::max(best, exact.at(offering.h_of_steps(plan)).activity);
                });
            const Solution solution = solve(offering.strategy, {.budget = steps * offering.step,
                                                                .step = offering.step,
                                                                .model = model,
                                                                .delta = 1e-4});
            const double worth = exact.at(offering.h_of(solution.plan)).activity;
            CHECK(solution.order.size() == steps);
            CHECK(worth > 0.99 * best);
            CHECK(solution.value.low <= worth);
            CHECK(solution.guarantee.optimum_at_most >= best);
        }
    }
}

} // namespace actimax::test
