#include "fixtures.hpp"
#include "parallel/search/sweep.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

const std::vector quantities{Quantity::lower, Quantity::activity, Quantity::upper};

/// Replays a plan beside a greedy that recomputes everything, and counts the steps at which that
/// one finds a better action. Gains that differ by mere rounding count as equal.
int count_worse_steps(const Pool& pool, const Offering& offering, Quantity quantity,
                      const GreedyPlan& plan) {
    const double rounding = 1e-6 * static_cast<double>(pool.size());
    std::vector<unsigned> taken(offering.names.size());
    const auto gains = [&](Quantity wanted) {
        const double before = pool_sum(pool, wanted, offering.h_of_steps(taken));
        std::vector<double> result(taken.size(), -1);
        for (std::size_t action = 0; action < taken.size(); ++action) {
            if (++taken[action] <= offering.capacities[action]) {
                result[action] = pool_sum(pool, wanted, offering.h_of_steps(taken)) - before;
            }
            --taken[action];
        }
        return result;
    };
    int worse = 0;
    for (const ActionId step : plan.steps) {
        const std::size_t chosen =
            std::ranges::find(offering.names, offering.strategy.data().name(step)) -
            offering.names.begin();
        std::vector<double> offered = gains(quantity);
        if (quantity == Quantity::activity && std::ranges::max(offered) <= 0) {
            offered = gains(Quantity::upper);
        }
        worse += offered[chosen] < std::ranges::max(offered) - rounding ? 1 : 0;
        ++taken[chosen];
    }
    const double activity = pool_sum(pool, Quantity::activity, offering.h_of_steps(taken));
    CHECK(plan.activity.sum <= activity + rounding);
    CHECK((quantity == Quantity::lower || plan.activity.sum >= activity - rounding));
    return worse;
}

} // namespace

TEST_CASE("incremental greedy chooses what a greedy that recomputes everything chooses") {
    Random random(31);
    int shortened = 0;
    for (const Kind kind : kinds) {
        for (const double probability : {0.0, 0.02, 0.5, 1.0}) {
            INFO("kind ", static_cast<int>(kind), " probability ", probability);
            Sampling sampling(graph_of(hub_arcs(random, 60, probability)), Model::ic,
                              SampleKind::arc);
            const Offering offering = random_offering(random, sampling.graph, kind, 40);
            const Lattice lattice(offering.strategy.data(), 7 * offering.step, offering.step);
            Pool pool(sampling.run, sampling.source, Purpose::selection);
            Selector selector(sampling.run, lattice, quantities);
            for (const std::uint64_t samples : {40, 500}) {
                pool.grow_to(samples);
                const Selection selection = select(sampling.run, selector, pool, no_probes);
                shortened += selection.index->size() < offering.names.size() * 3 / 4 ? 1 : 0;
                for (std::size_t index = 0; index < quantities.size(); ++index) {
                    CHECK(selection.plans[index].steps.size() == 7);
                    CHECK(count_worse_steps(pool, offering, quantities[index],
                                            selection.plans[index]) == 0);
                }
            }
        }
    }
    CHECK(shortened >= 5);
}

TEST_CASE("greedy is as exact when its steps are large enough to run in parallel") {
    Random random(32);
    for (const Kind kind : {Kind::personal, Kind::segments}) {
        Sampling sampling(graph_of(random_arcs(random, 8, 24, Model::ic)), Model::ic,
                          SampleKind::arc, 4);
        const Offering offering = random_offering(random, sampling.graph, kind, 5);
        const Lattice lattice(offering.strategy.data(), 3 * offering.step, offering.step);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(40'000);
        const Selection selection = sampling.select(lattice, quantities, pool);
        REQUIRE(worth_sharing(
            sampling.run,
            selection.index->hits(*selection.index->find(selection.plans[1].steps[0])).size()));
        for (std::size_t index = 0; index < quantities.size(); ++index) {
            CHECK(count_worse_steps(pool, offering, quantities[index], selection.plans[index]) ==
                  0);
        }
    }
}

TEST_CASE("with a tolerance greedy loses far less than it and its ceiling stays true") {
    constexpr double tolerance = 0.1;
    Random random(33);
    int below_the_pool = 0;
    for (const Kind kind : kinds) {
        INFO("kind ", static_cast<int>(kind));
        Sampling sampling(graph_of(hub_arcs(random, 300, 0.8)), Model::ic, SampleKind::arc);
        const Offering offering = random_offering(random, sampling.graph, kind, 100);
        const double step = kind == Kind::seeds ? 1 : 0.05;
        const Lattice lattice(offering.strategy.data(), kind == Kind::seeds ? 60 : 6, step);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(4000);
        for (const Quantity quantity : {Quantity::activity, Quantity::upper}) {
            const auto select = [&](double allowed) {
                return sampling.select(lattice, {quantity}, pool, no_probes, allowed);
            };
            const auto worth = [&](const Selection& selection) {
                const Plan plan = lattice.named(lattice.spending(selection.plans[0].steps));
                return pool_sum(pool, quantity, offering.h_of(plan));
            };
            const double exact = worth(select(0));
            const Selection rough = select(tolerance);
            CHECK(rough.plans[0].steps.size() == lattice.steps());
            CHECK(worth(rough) > (1 - tolerance / 4) * exact);
            if (quantity == Quantity::upper) {
                // The bound's own greedy gives a ceiling on it at any tolerance, and here a real
                // one.
                for (const double ceiling : {rough.ceiling, select(0.9).ceiling}) {
                    CHECK(ceiling >= exact);
                    below_the_pool += ceiling < static_cast<double>(pool.size()) ? 1 : 0;
                }
            }
            CHECK(std::abs(rough.plans[0].curve.back() / rough.plans[0].activity.sum - 1) < 1e-4);
        }
    }
    CHECK(below_the_pool >= 6);
}

TEST_CASE("where each step makes the next one's gain greedy with a tolerance still finds it") {
    // An arc is active only if both its ends are seeds, and the first of them gains nothing.
    oracle::Arcs arcs;
    for (unsigned pair = 0; pair < 500; ++pair) {
        arcs.push_back({2 * pair, 2 * pair + 1, 0});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 200, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(5000);
    const auto worth = [&](double tolerance) {
        return sampling.select(lattice, {Quantity::activity}, pool, no_probes, tolerance)
            .plans[0]
            .activity.sum;
    };
    // The 100 arcs that were drawn most often have more than their fifth of the samples.
    CHECK(worth(0) > 1000);
    CHECK(worth(0.1) > 0.98 * worth(0));
}

TEST_CASE("a sweep gives every node the gain that its own rows do - and no less") {
    Random random(34);
    Sampling sampling(graph_of(hub_arcs(random, 3000, 0.9)), Model::ic, SampleKind::arc, 4);
    const Strategy personal = Strategy::personal(sampling.graph);
    const Lattice lattice(personal.data(), 10, 0.2);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(3000);
    std::vector<ActionId> actions(sampling.graph.node_count());
    std::iota(actions.begin(), actions.end(), 0);
    const PoolIndex index(sampling.run, lattice, pool, no_probes, actions);
    PlanState state(sampling.run, index);
    LazyGains gains(state, Quantity::upper, 0);
    for (int step = 0; step < 20; ++step) {
        gains.take(gains.best().action, 1);
    }
    for (const Quantity quantity : quantities) {
        std::vector<std::uint64_t> pulls(actions.size());
        sweep_pulls(state, quantity, pulls);
        std::size_t wrong = 0;
        for (const Listed listed : actions) {
            const auto gain = state.sum_over_step<double>(listed, [&](RowId row, Coverage tries) {
                return sample_gain(quantity, state.covered(row), tries);
            });
            const double swept =
                *state.chances(listed) * static_cast<double>(pulls[listed]) / pull_unit;
            const double rounding = static_cast<double>(index.hits(listed).size()) / pull_unit;
            wrong += swept < gain - 1e-11 || swept > gain + rounding ? 1 : 0;
            wrong += std::abs(state.gain(quantity, listed) - gain) > 1e-11 ? 1 : 0;
        }
        CHECK(wrong == 0);
    }
}

TEST_CASE("a thin pool on a large graph lists only its own nodes and keeps its ceiling true") {
    // Ten stars, and pairs so many that hardly any is drawn twice.
    oracle::Arcs arcs;
    for (unsigned leaf = 0; leaf < 80'000; ++leaf) {
        arcs.push_back({leaf < 30'000 ? leaf % 10 : 100'000 + leaf, 10 + leaf, 1});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::uniform_node);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 30, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(600);
    const Selection selection = sampling.select(lattice, {Quantity::upper}, pool);
    StepList steps = selection.plans[0].steps;
    REQUIRE(steps.size() == 30);
    std::sort(steps.begin(), steps.begin() + 10);
    CHECK(steps[9] == 9);
    CHECK(selection.index->size() <= pool.entry_count());
    // The best plan has the stars, and a sample or more for each of its other steps.
    std::vector<double> stars(sampling.graph.node_count());
    std::fill_n(stars.begin(), 10, 1);
    CHECK(selection.ceiling >= pool_sum(pool, Quantity::upper, stars) + 20);
}

TEST_CASE("a list that starts without the best actions grows to have them") {
    // The first list comes from the common parts, and the strongest arc has none.
    oracle::Arcs arcs{{0, 1, 0, 30}};
    for (unsigned tail = 2; tail < 62; tail += 2) {
        arcs.push_back({tail, tail + 1, 1});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 2, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(3000);
    std::vector<double> both_ends(sampling.graph.node_count());
    both_ends[0] = both_ends[1] = 1;
    const double best = pool_sum(pool, Quantity::activity, both_ends);

    const Selection full = sampling.select(lattice, quantities, pool);
    CHECK(full.ceiling >= best);
    CHECK(full.plans.back().activity.sum == best);
}

TEST_CASE("where seeds share no sample greedy's ceiling is its value") {
    oracle::Arcs arcs;
    for (unsigned leaf = 0; leaf < 400; ++leaf) {
        arcs.push_back({leaf % 20, 20 + leaf, 0.5});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::uniform_node);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 5, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(5000);
    const Selection selection = sampling.select(lattice, {Quantity::upper}, pool);
    CHECK(selection.ceiling >= selection.direct().activity.sum);
    CHECK(selection.ceiling < 1.0001 * selection.direct().activity.sum);
}

TEST_CASE("equal gains go to the smaller action and idle steps to the first with room") {
    // Nodes 2 and 3 are in the same samples, and nodes 0 and 1 in none.
    Sampling sampling(graph_of({{0, 1, 0, 0}, {2, 3, 1}, {3, 2, 1}}), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 3, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(100);
    const Selection selection = sampling.select(lattice, quantities, pool);
    for (const GreedyPlan& plan : selection.plans) {
        CHECK(plan.steps == StepList{2, 0, 1});
    }
}

} // namespace actimax::test
