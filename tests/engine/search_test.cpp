// Plans that greedy alone does not find.

#include "instance.hpp"
#include "parallel/search/landscape.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

void link(oracle::Arcs& arcs, unsigned first, unsigned second, double probability) {
    arcs.push_back({first, second, probability});
    arcs.push_back({second, first, probability});
}

/// The first nodes are a clique, and the others are stars.
Graph clique_and_stars(unsigned clique, unsigned stars, unsigned leaves, double probability) {
    oracle::Arcs arcs;
    for (unsigned first = 0; first < clique; ++first) {
        for (unsigned second = 0; second < first; ++second) {
            link(arcs, first, second, probability);
        }
    }
    for (unsigned hub = clique; stars > 0; --stars, hub += leaves + 1) {
        for (unsigned leaf = 1; leaf <= leaves; ++leaf) {
            link(arcs, hub, hub + leaf, probability);
        }
    }
    return graph_of(arcs);
}

Solution by_greedy_alone(const Strategy& strategy, const SolveOptions& options) {
    Tuning tuning;
    tuning.search.is_used = false;
    return solve(strategy, options, {}, tuning);
}

} // namespace

TEST_CASE("a landscape follows the pool's activity through any changes - for every strategy") {
    check_property(100, [](Random& random) {
        const Instance instance(random, any_of(random, kinds), Model::ic,
                                static_cast<unsigned>(random.below(every_feature + 1)));
        const Problem problem(instance.offering.strategy, instance.options);
        const Lattice& lattice = problem.lattice;
        Tuning tuning;
        tuning.sharing.hits = any_of(random, std::array<std::size_t, 2>{4, 1024});
        Sampling sampling(instance.offering.strategy.graph(), Model::ic, SampleKind::arc, 2,
                          instance.options.campaign, tuning);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(any_of(random, std::array{100U, 20'000U}));
        std::vector<ActionId> actions(lattice.strategy().action_count());
        std::iota(actions.begin(), actions.end(), 0);
        const PoolIndex index(sampling.run, lattice, pool, no_probes, actions);
        const auto worth = [&](const Holding& holding) {
            Plan plan;
            for (const ActionId action : actions) {
                plan.push_back({lattice.strategy().name(action), holding[action] * lattice.step()});
            }
            return pool_sum(pool, Quantity::activity, instance.h_of(plan));
        };
        const double tolerance = 1e-6 * static_cast<double>(pool.size());
        Landscape land(sampling.run, index);
        for (int move = 0; move < 6; ++move) {
            const Landscape::Point before = land.point();
            for (std::uint64_t changes = 1 + random.below(3); changes > 0; --changes) {
                const ActionId action = any_of(random, actions);
                land.set_steps(action,
                               static_cast<Steps>(random.below(lattice.capacity(action) + 1)));
            }
            land.settle();
            if (random.below(3) == 0) {
                land.return_to(before);
            }
            Holding holding = land.point().holding;
            const double value = worth(holding);
            RC_ASSERT(std::abs(land.point().value - value) < tolerance);
            const ActionId action = any_of(random, actions);
            if (lattice.strategy().curve_of_all && holding[action] > 0) {
                const double last = land.slope(action) * land.step_size(action, --holding[action]);
                RC_ASSERT(std::abs(value - worth(holding) - last) < tolerance);
            }
        }
    });
}

TEST_CASE("a solve finds the clique beside hubs that are worth more one by one") {
    const Strategy strategy = Strategy::seeds(clique_and_stars(10, 10, 30, 0.03));
    const Solution solution = solve(strategy, {.budget = 10, .epsilon = 0.3});
    CHECK(std::ranges::all_of(solution.order,
                              [](const std::string& node) { return std::stoi(node) < 10; }));
    CHECK(solution.steps.back().value == solution.value.estimate);
    CHECK(by_greedy_alone(strategy, {.budget = 10, .epsilon = 0.3}).value.high <
          solution.value.low / 2);
}

TEST_CASE("a solve finds the clique where the best plan gives everyone a little") {
    const Strategy strategy = Strategy::personal(clique_and_stars(16, 10, 40, 0.01));
    // With 0.2 on each member, 240 arcs have two seeds with a chance of 0.36 squared.
    CHECK(solve(strategy, {.budget = 3.2, .epsilon = 0.25}).value.high > 240 * 0.36 * 0.36);
    CHECK(by_greedy_alone(strategy, {.budget = 3.2, .epsilon = 0.25}).value.high <
          240 * 0.36 * 0.36);
}

TEST_CASE("a cheap step does not crowd out a dear one") {
    // The nodes 0, 1 and 2 reach 12, 50 and 50 nodes.
    oracle::Arcs arcs;
    SolveOptions options{.budget = 10, .objective = Objective::influence};
    for (unsigned node = 0; node < 112; ++node) {
        options.campaign.costs.push_back({std::to_string(node), node == 0 ? 1.0 : 5.0});
        if (node > 2) {
            arcs.push_back({node < 14 ? 0 : 1 + node % 2, node, 1});
        }
    }
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    CHECK(std::ranges::is_permutation(solve(strategy, options).order, std::array{"1", "2"}));
    CHECK(std::ranges::count(by_greedy_alone(strategy, options).order, "0") == 1);
}

TEST_CASE("a solve finds the clique - with costs and a given plan and on any threads") {
    const Strategy strategy = Strategy::personal(clique_and_stars(8, 1, 51, 0));
    SolveOptions options{.budget = 7.2};
    options.campaign.costs = {{"0", 2}, {"1", 0.5}};
    options.campaign.given = Plan{{"2", 0.4}};
    const Solution solution = solve(strategy, options, {.threads = 1});
    // With 0.8 on each member, 56 arcs are active with a chance of 0.96 squared. That costs 6.4.
    CHECK(solution.value.high > 56 * 0.96 * 0.96);
    CHECK(solution.spent <= 7.2 + 1e-9);
    CHECK(solve(strategy, options, {.threads = 5}).order == solution.order);
}

} // namespace actimax::test
