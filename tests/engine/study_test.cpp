// What a comparison rests on: the pool that budgets share, and the baselines that tune an amount.

#include "instance.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"
#include "tests/large_paths.hpp"

#include <algorithm>
#include <map>

namespace actimax::test {
namespace {

std::map<double, Solution> solve_all(const std::vector<double>& budgets,
                                     const SolveOptions& options, const Control& control = {}) {
    std::map<double, Solution> solutions;
    solve_budgets(Strategy::personal(example_graph()), budgets, options, control,
                  [&](double budget, Solution solution, std::uint64_t) {
                      solutions[budget] = std::move(solution);
                  });
    return solutions;
}

/// The hubs have the first numbers, and sure arcs to so many leaves of their own.
oracle::Arcs stars(const std::vector<unsigned>& leaves) {
    oracle::Arcs arcs;
    auto next = static_cast<unsigned>(leaves.size());
    for (unsigned hub = 0; hub < leaves.size(); ++hub) {
        for (unsigned leaf = 0; leaf < leaves[hub]; ++leaf) {
            arcs.push_back({hub, next++, 1});
        }
    }
    return arcs;
}

} // namespace

TEST_CASE("budgets that share a pool keep every claim in any order") {
    check_property(50, [&](Random& random) {
        Instance instance = any_rough_problem(random);
        SolveOptions& options = instance.options;
        const Control control{.threads = 1};
        const Tuning tuning = large_paths(random.bits());
        Solver solver(instance.offering.strategy, options, control, tuning, true);
        for (int turn = 0; turn < 3; ++turn) {
            options.budget = static_cast<double>(1 + random.below(4)) * instance.offering.step;
            RC_ASSERT(instance.claims_hold(solver.solve(options.budget)));
        }
    });
}

TEST_CASE("a later budget is validated on samples that no earlier one has seen") {
    const Strategy strategy = Strategy::personal(example_graph());
    const Control control;
    Solver solver(strategy, {.budget = 1, .objective = Objective::influence, .samples = 4000},
                  control, default_tuning(), true);
    const Solution first = solver.solve(1);
    const Solution again = solver.solve(1);
    REQUIRE(again.plan == first.plan);
    CHECK(again.value.estimate != first.value.estimate);
    CHECK(again.samples_drawn + 4000 <= first.samples_drawn);
}

TEST_CASE("a budget gives up the last one's shortcuts where they leave its ceiling loose") {
    // On a clique, greedy's ceiling is the lowest for ten seeds, and needs the upper bound's run.
    oracle::Arcs arcs;
    for (unsigned tail = 0; tail < 20; ++tail) {
        for (unsigned head = 0; head < 20; ++head) {
            if (tail != head) {
                arcs.push_back({tail, head, 0.001});
            }
        }
    }
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    const SolveOptions options{.budget = 10, .epsilon = 0.2};
    const Control control;
    Solver solver(strategy, options, control, default_tuning(), true);
    static_cast<void>(solver.solve(19));
    CHECK(solver.solve(10).guarantee.ratio > solve(strategy, options).guarantee.ratio - 0.1);
}

TEST_CASE("budgets that share a pool draw less and are as good and the same on any threads") {
    const std::vector<double> budgets{4, 6, 5};
    SolveOptions options{.epsilon = 0.3};
    const auto shared = solve_all(budgets, options, {.threads = 1});
    const auto threaded = solve_all(budgets, options, {.threads = 3});
    for (const double budget : budgets) {
        options.budget = budget;
        Solution alone = solve(Strategy::personal(example_graph()), options);
        alone.contributions.clear();
        const Solution& ours = shared.at(budget);
        CHECK(answer_of(threaded.at(budget)) == answer_of(ours));
        CHECK(ours.spent == budget);
        CHECK(ours.value.high >= alone.value.low);
        CHECK(ours.guarantee.ratio > alone.guarantee.ratio - 0.05);
        CHECK((budget == 6 ? answer_of(ours) == answer_of(alone)
                           : ours.samples_drawn < alone.samples_drawn));
    }
    CHECK_THROWS_AS(solve_all({5, 0.1}, options), InputError);
}

TEST_CASE("a memory limit that holds one budget back leaves room for the next") {
    const auto solutions =
        solve_all({1, 2}, {.epsilon = 0.001}, {.threads = 1, .max_memory = 36U << 20U});
    REQUIRE(solutions.size() == 2);
    CHECK(solutions.at(1).stopped_by == StoppedBy::memory);
    CHECK(solutions.at(1).guarantee.ratio > 0);
}

TEST_CASE("a tuned baseline gives the amount that is best by a clear margin") {
    const auto amounts = [](const std::vector<unsigned>& leaves, Baseline baseline) {
        return baseline_plan(Strategy::personal(graph_of(stars(leaves))), baseline,
                             {.budget = 1, .step = 0.25});
    };
    for (const Baseline baseline : {Baseline::degree_tuned, Baseline::pagerank, Baseline::k_shell,
                                    Baseline::degree_discount, Baseline::voterank}) {
        // With h = 2x - x^2: 1, 0.75 and 0.4375 of each star that is funded.
        CHECK(amounts({40, 2, 1, 1}, baseline) == Plan{{"0", 1}});
        CHECK(amounts({21, 20, 1, 1}, baseline) == Plan{{"0", 0.5}, {"1", 0.5}});
        CHECK(amounts({9, 9, 9, 9}, baseline).size() == 4);
    }
}

TEST_CASE("a tuned baseline tunes for the objective and ranks for the audience") {
    // Of the activity, the first star has nearly all. Of the influence it has half.
    oracle::Arcs arcs = stars({10, 9});
    arcs[0].strength = 1000;
    const Strategy strategy = Strategy::personal(graph_of(arcs));
    SolveOptions options{.budget = 1, .step = 0.5};
    CHECK(baseline_plan(strategy, Baseline::degree_tuned, options).size() == 1);
    options.objective = Objective::influence;
    CHECK(baseline_plan(strategy, Baseline::degree_tuned, options).size() == 2);
    options.campaign.audience = {{14}, {15}, {16}};
    for (const Baseline baseline : {Baseline::degree_tuned, Baseline::pagerank, Baseline::k_shell,
                                    Baseline::degree_discount, Baseline::voterank}) {
        CHECK(baseline_plan(strategy, baseline, options) == Plan{{"1", 1}});
    }
}

TEST_CASE("timed sampling draws whole samples and the same on any threads") {
    // Each sample of the one arc holds both of its ends, whatever the luck.
    CHECK(time_sampling(graph_of({{0, 1, 1}}), 1000).entries == 2000);
    const Graph graph = example_graph();
    const SamplingTime alone = time_sampling(graph, 3000, {}, {.threads = 1});
    CHECK(alone.entries == time_sampling(graph, 3000, {}, {.threads = 3}).entries);
    CHECK(alone.entries > time_sampling(graph, 3000, {.objective = Objective::influence}).entries);
    CHECK_THROWS_AS(time_sampling(graph, 0), InputError);
}

} // namespace actimax::test
