// Plans whose value comes from pairs of seeds, where greedy alone goes astray.

#include "fixtures.hpp"
#include "parallel/search/slopes.hpp"

#include <doctest/doctest.h>

#include <numeric>

namespace actimax::test {
namespace {

constexpr unsigned clique = 8;

/// Nothing spreads. The first nodes are a clique, and the next is a hub of more arcs than they
/// have.
Graph clique_and_star() {
    oracle::Arcs arcs;
    for (unsigned tail = 0; tail < clique; ++tail) {
        for (unsigned head = 0; head < clique; ++head) {
            if (tail != head) {
                arcs.push_back({tail, head, 0});
            }
        }
    }
    for (unsigned leaf = clique + 1; leaf < 60; ++leaf) {
        arcs.push_back({clique, leaf, 0});
        arcs.push_back({leaf, clique, 0});
    }
    return graph_of(arcs);
}

} // namespace

TEST_CASE("slopes are those of the pool's activity") {
    Random random(71);
    Sampling sampling(graph_of(hub_arcs(random, 40, 0.3)), Model::ic, SampleKind::arc, 4);
    const Offering offering = random_offering(random, sampling.graph, Kind::personal, 40);
    const Lattice lattice(offering.strategy.data(), 100, offering.step);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(3000);
    std::vector<ActionId> actions(offering.names.size());
    std::iota(actions.begin(), actions.end(), 0);
    const PoolIndex index(sampling.run, lattice, pool, no_probes, actions);
    const auto worth = [&](const Holding& holding) {
        StepList steps;
        for (const ActionId action : actions) {
            steps.insert(steps.end(), holding[action], action);
        }
        return pool_sum(pool, Quantity::activity,
                        offering.h_of(lattice.named(lattice.spending(steps))));
    };
    Holding holding;
    for (const ActionId action : actions) {
        holding.push_back(
            action % 4 == 0 ? static_cast<Steps>(random.below(lattice.capacity(action) + 1)) : 0);
    }
    holding[1] = lattice.capacity(1);
    Slopes slopes(sampling.run, index);
    CHECK(slopes.measure(holding) == doctest::Approx(worth(holding)).epsilon(1e-7));
    for (const ActionId action : actions) {
        Holding other = holding;
        other[action] = 0;
        const double without = worth(other);
        other[action] = 1;
        CHECK(std::abs(slopes.offer(action, 0, 1) - (worth(other) - without)) < 1e-4);
    }
}

TEST_CASE("exchanges find the clique where greedy follows the hub") {
    Sampling sampling(clique_and_star(), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), clique, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(20'000);
    const auto plan_of = [&](bool exchanges) {
        return sampling
            .select(lattice, {Quantity::lower, Quantity::activity, Quantity::upper}, pool,
                    no_probes, {.exchanges = exchanges})
            .plans[1];
    };
    const GreedyPlan plan = plan_of(true);
    CHECK(plan.steps.size() == clique);
    CHECK(std::ranges::max(plan.steps) == clique - 1);
    CHECK(plan.curve.back() == doctest::Approx(plan.activity.sum));
    CHECK(plan.activity.sum > 3 * plan_of(false).activity.sum);
}

TEST_CASE("a solve finds the clique - with costs and a given plan and on any threads") {
    const Strategy strategy = Strategy::personal(clique_and_star());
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
