// Pools that store only some nodes, against their twins that store all.

#include "instance.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/bounds/greedy_ceiling.hpp"
#include "parallel/measure/validation.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

std::vector<NodeId> some_nodes(Random& random, NodeId count, double share) {
    std::vector<NodeId> nodes;
    for (NodeId node = 0; node < count; ++node) {
        if (random.unit() < share) {
            nodes.push_back(node);
        }
    }
    return nodes;
}

/// Stores the telling nodes and some others.
Mesh mesh_of(Random& random, Sampling& sampling, const std::vector<NodeId>& telling, double share) {
    const NodeId count = sampling.graph.node_count();
    std::vector<NodeId> stored = some_nodes(random, count, share);
    stored.insert(stored.end(), telling.begin(), telling.end());
    return {{sampling.run.memory, count, telling}, {sampling.run.memory, count, stored}};
}

/// Names other nodes each time that it is asked, and always those that may be seeds for nothing.
Pool::Sieve random_sieve(Random& random, Sampling& sampling, const Lattice& lattice) {
    return [&] {
        const NodeId count = sampling.graph.node_count();
        std::vector<NodeId> nodes = some_nodes(random, count, random.unit());
        std::ranges::transform(lattice.free_seeds(), std::back_inserter(nodes), &Seed::node);
        return mesh_of(random, sampling, nodes, random.unit());
    };
}

/// Most of its roots are lone.
Graph weak_graph(Random& random, const std::string& probability) {
    oracle::Arcs arcs = hub_arcs(random, 300, 0.05);
    for (oracle::Arc& arc : arcs) {
        arc.probability *= 0.2 + random.unit();
    }
    return graph_of(arcs, probability);
}

} // namespace

TEST_CASE("a sieved pool is exact for its telling nodes - and bounds every other plan") {
    Random random(101);
    for (const SampleKind kind : {SampleKind::arc, SampleKind::uniform_node}) {
        for (const char* probability : {"", "0.05", "wc", "0.7"}) {
            Sampling sampling(weak_graph(random, probability), Model::ic, kind, 2);
            const NodeId count = sampling.graph.node_count();
            const std::vector<NodeId> telling = some_nodes(random, count, 0.1);
            const Turns turns(sampling.source.root_count(), 20'000);
            Pool whole(sampling.run, sampling.source, Purpose::selection, 6, Keep::whole_sides,
                       turns);
            Pool sieved(sampling.run, sampling.source, Purpose::selection, 6, Keep::whole_sides,
                        turns);
            whole.grow_to(20'000);
            sieved.grow_to(20'000, unlimited,
                           [&] { return mesh_of(random, sampling, telling, 0.3); });
            CHECK(sieved.entry_count() < whole.entry_count() / 2);
            CHECK(sieved.flooded() == whole.flooded());
            CHECK((sieved.pace().skipped > 5000) ==
                  (probability[0] != 'w' && probability != std::string("0.7")));

            std::vector<double> h(count);
            for (const NodeId node : telling) {
                h[node] = random.unit();
            }
            CHECK(std::abs(pool_sum(sieved, Quantity::activity, h) -
                           pool_sum(whole, Quantity::activity, h)) < 1e-7);
            for (NodeId node = 0; node < count; node += 7) {
                std::vector<double> more = h;
                more[node] = 1;
                CHECK(pool_sum(sieved, Quantity::activity, more) + sieved.dropped()[node] >=
                      pool_sum(whole, Quantity::activity, more) - 1e-7);
            }
        }
    }
}

TEST_CASE("skipping lone roots changes no score") {
    Random random(102);
    for (const SampleKind kind : {SampleKind::arc, SampleKind::uniform_node}) {
        for (const char* probability : {"", "0.05"}) {
            Sampling sampling(weak_graph(random, probability), Model::ic, kind);
            std::vector<double> h(sampling.graph.node_count());
            for (const NodeId node : some_nodes(random, sampling.graph.node_count(), 0.1)) {
                h[node] = random.unit();
            }
            const std::array plans{seeds_of(h)};
            const SeedTable table(sampling.run.memory, sampling.graph.node_count(), plans);
            const auto scores = [&](Pace& pace) {
                SampleStream stream{Purpose::selection};
                const Sums sums =
                    score_plans(sampling.run, sampling.source, stream, 20'000, table, pace)[0];
                const Survey survey =
                    survey_plans(sampling.run, sampling.source, stream, 20'000, table, pace, 4);
                return std::tuple(sums.value.count, std::round(1e6 * sums.value.sum),
                                  std::round(1e6 * sums.upper), survey.samples,
                                  survey.plans[0].covered, survey.plans[0].lost.under(1));
            };
            Pace sifting;
            Pace plain{.sifted = 1'000'000};
            CHECK(scores(sifting) == scores(plain));
            CHECK(sifting.skipped > 10'000);
            CHECK(plain.skipped == 0);
        }
    }
}

TEST_CASE("both ceilings hold on the whole samples - whichever nodes were stored") {
    int needed_dropped = 0;
    check_property(300, [&](Random& random) {
        Instance instance(random, any_of(random, kinds), any_of(random, models),
                          static_cast<unsigned>(random.below(every_feature + 1)));
        const Problem problem(instance.offering.strategy, instance.options);
        Sampling sampling(instance.offering.strategy.graph(), instance.options.model,
                          SampleKind::arc, 1, instance.options.campaign);
        Pool whole(sampling.run, sampling.source, Purpose::selection);
        whole.grow_to(300);
        double best = 0;
        instance.for_each_plan([&](const Plan& plan) {
            best = std::max(best, pool_sum(whole, Quantity::activity, instance.h_of(plan)));
        });
        Pool pool(sampling.run, sampling.source, Purpose::selection,
                  any_of(random, std::array<Bulk, 3>{2, 4, no_quota}));
        for (const std::uint64_t samples : {5, 100, 300}) {
            pool.grow_to(samples, unlimited, random_sieve(random, sampling, problem.lattice));
        }
        const Probes probes(sampling.run, sampling.source, pool, nullptr, 8);
        const Selection selection =
            sampling.select(problem.lattice, problem.quantities(), pool, probes);
        RC_ASSERT(selection.ceiling >= best - 1e-9);
        const PoolIndex poor(sampling.run, problem.lattice, pool, probes, {0});
        for (const PoolIndex* index : {&std::as_const(*selection.index), &poor}) {
            const TunedCuts cuts =
                tune_multipliers(sampling.run, *index, selection.direct().steps, 12);
            RC_ASSERT(certify(sampling.run, *index, cuts.multipliers).ceiling >= best);
        }
        needed_dropped += best > 2 * selection.direct().activity.sum ? 1 : 0;
    });
    CHECK(needed_dropped > 10);
}

TEST_CASE("the sieve keeps a fraction of a narrow pool and leaves the plan as good") {
    const Strategy strategy = Strategy::seeds(example_graph());
    const SolveOptions options{.budget = 2, .objective = Objective::influence, .epsilon = 0.2};
    const Problem problem(strategy, options);
    Sampling sampling(strategy.graph(), Model::ic, SampleKind::uniform_node);
    const auto select_from = [&](Pool& pool, bool sieves) {
        pool.grow_to(4000);
        const double level =
            sampling.tuning.sieve.margin *
            sampling.select(problem.lattice, {Quantity::upper}, pool).marginal_offer /
            static_cast<double>(pool.size());
        pool.grow_to(100'000, unlimited, [&] {
            return mesh_for(sampling.run, problem.lattice, pool, sieves ? level : 0, {});
        });
        return sampling.select(problem.lattice, {Quantity::upper}, pool);
    };
    Pool whole(sampling.run, sampling.source, Purpose::selection);
    Pool sieved(sampling.run, sampling.source, Purpose::selection);
    const Selection plain = select_from(whole, false);
    const Selection tuned = select_from(sieved, true);
    CHECK(sieved.bytes() < whole.bytes() / 4);
    CHECK(tuned.direct().steps == plain.direct().steps);
    CHECK(tuned.direct().activity.sum == plain.direct().activity.sum);
    CHECK(tuned.doubt == 0);
}

TEST_CASE("a node that is only ever in the longer side of a row is stored but not telling") {
    // 0 seeds 1 for sure, so the arcs from 1 to the leaves have the sides {0, 1} and one leaf.
    constexpr unsigned leaves = 40;
    oracle::Arcs arcs{{0, 1, 1, 1e-9}};
    for (unsigned leaf = 2; leaf < 2 + leaves; ++leaf) {
        arcs.push_back({1, leaf, 0, 1});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const SolveOptions options{.budget = 2};
    const Problem problem(strategy, options);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(4000);
    // Each leaf is in a fortieth of the samples, and 0 and 1 are in all.
    const auto mesh_with = [&](const std::vector<Seed>& plan) {
        return mesh_for(sampling.run, problem.lattice, pool, 0.5, plan).value();
    };
    const Mesh alone = mesh_with({});
    CHECK(alone.stored.size() == 2);
    CHECK(alone.stored.count(0) + alone.stored.count(1) == 2);
    CHECK(alone.telling.size() == 0);

    // Beside a plan that seeds most leaves, either of the two would gain in most rows.
    std::vector<Seed> plan;
    for (NodeId leaf = 2; leaf < leaves; ++leaf) {
        plan.push_back({leaf, 1});
    }
    CHECK(mesh_with(plan).telling.size() == plan.size() + 2);
}

TEST_CASE("a pool whose sieve has dropped the best actions is drawn again") {
    const Strategy strategy = Strategy::seeds(example_graph());
    const SolveOptions options{.budget = 5, .epsilon = 0.15};
    Tuning tuning;
    tuning.epochs.first_samples = 256;
    tuning.sieve.margin = 0;
    const Solution plain = solve(strategy, options, {}, tuning);
    tuning.sieve = {.margin = 30, .count_errors = 0};
    const Solution hasty = solve(strategy, options, {}, tuning);
    CHECK(hasty.value.high > plain.value.low);
    CHECK(hasty.guarantee.optimum_at_most >= plain.value.low);
    CHECK(hasty.guarantee.ratio > plain.guarantee.ratio - 0.05);
}

} // namespace actimax::test
