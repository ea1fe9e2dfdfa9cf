#include "fixtures.hpp"
#include "parallel/measure/validation.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

constexpr std::uint64_t pool_size = 3000;

/// A whole sample, and what the definitions say of it under a quota.
struct Whole {
    Luck luck;
    std::vector<Entry> entries;
    std::array<Bulk, 2> bulks;

    [[nodiscard]] double coverage(unsigned sides, const std::vector<double>& h) const {
        double miss = 1;
        for (const Entry entry : entries) {
            miss *= (part_of(entry) & sides) != 0 ? 1 - h[node_of(entry)] : 1;
        }
        return 1 - miss;
    }

    [[nodiscard]] double clipped_value(const std::vector<double>& h, Bulk quota,
                                       double started) const {
        const double first = coverage(part_a, h);
        const double second = coverage(part_b, h);
        if (bulks[0] > quota) {
            return bulks[1] > quota ? started : second;
        }
        return bulks[1] > quota ? first : first + second - coverage(part_c, h);
    }

    /// h once this sample's seeds are drawn.
    [[nodiscard]] std::vector<double> drawn(std::vector<double> h) const {
        double no_seed = 1;
        bool has_seed = false;
        for (NodeId node = 0; node < h.size(); ++node) {
            no_seed *= 1 - h[node];
            const bool is_seed =
                has_seed ? luck.of_seed(node) < h[node] : luck.of_start() < 1 - no_seed;
            has_seed = has_seed || is_seed;
            h[node] = is_seed ? 1 : 0;
        }
        return h;
    }
};

std::vector<Whole> whole_samples(Sampling& sampling) {
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(pool_size);
    const std::vector<std::uint32_t> bulks = node_bulks(sampling);
    std::vector<Whole> all;
    for (const Batch& batch : pool.batches()) {
        for (std::uint32_t sample = 0; sample < batch.size; ++sample) {
            Whole whole{Luck(sampling.source.key_of(Purpose::selection), all.size()),
                        {batch[sample].begin(), batch[sample].end()},
                        {}};
            for (const Entry entry : whole.entries) {
                whole.bulks[0] += (part_of(entry) & part_a) != 0 ? bulks[node_of(entry)] : 0;
                whole.bulks[1] += (part_of(entry) & part_b) != 0 ? bulks[node_of(entry)] : 0;
            }
            all.push_back(whole);
        }
    }
    return all;
}

/// Plans of one weak seed, of a few, and of many.
std::vector<std::vector<double>> some_plans(Random& random, NodeId nodes) {
    std::vector<std::vector<double>> plans;
    for (const unsigned seeds : {1, 4, 40}) {
        std::vector<double>& h = plans.emplace_back(nodes);
        for (unsigned seed = 0; seed < seeds; ++seed) {
            h[random.below(nodes)] = seed % 7 == 6 ? 1 : 0.2 + 0.6 * random.unit();
        }
    }
    return plans;
}

void check_against_whole_samples(Sampling& sampling, Random& random, Bulk quota) {
    const std::vector<Whole> all = whole_samples(sampling);
    const std::vector<std::vector<double>> plans = some_plans(random, sampling.graph.node_count());
    std::vector<std::vector<Seed>> seeds(plans.size());
    std::ranges::transform(plans, seeds.begin(), seeds_of);
    const SeedTable table(sampling.run.memory, sampling.graph.node_count(), seeds);

    Pool pool(sampling.run, sampling.source, Purpose::selection, quota);
    pool.grow_to(pool_size / 3);
    pool.grow_to(pool_size);
    REQUIRE(pool.clipped_side_count() > pool_size / 10);
    SampleStream stream{Purpose::selection};
    Pace clipped{"", quota};
    const PlanSums sums =
        score_plans(sampling.run, sampling.source, stream, pool_size, table, clipped);
    stream.next = 0;
    Pace unclipped;
    const Survey survey =
        survey_plans(sampling.run, sampling.source, stream, pool_size, table, unclipped, 4 * quota);

    for (std::size_t plan = 0; plan < plans.size(); ++plan) {
        double value = 0;
        double covered = 0;
        double lost = 0;
        for (const Whole& whole : all) {
            value += whole.clipped_value(plans[plan], quota, table.start_chance(plan));
            const std::vector<double> drawn = whole.drawn(plans[plan]);
            const double started = std::ranges::max(drawn);
            covered += whole.clipped_value(drawn, no_quota, 0);
            lost += whole.clipped_value(drawn, quota, started) -
                    whole.clipped_value(drawn, no_quota, 0);
        }
        CHECK(std::abs(sums[plan].value.sum - value) < 1e-8);
        CHECK(std::abs(pool_sum(pool, Quantity::activity, plans[plan]) - value) < 1e-8);
        CHECK(static_cast<double>(survey.plans[plan].covered) == covered);
        CHECK(static_cast<double>(survey.plans[plan].lost.under(quota)) == lost);
    }
}

/// A ring of sure arcs, in which every node reaches all the others.
void add_ring(oracle::Arcs& arcs, unsigned first, unsigned size) {
    for (unsigned node = 0; node < size; ++node) {
        arcs.push_back({first + node, first + (node + 1) % size, 1});
    }
}

} // namespace

TEST_CASE("losses are exact for a quota that is a power of two - and refused for any other") {
    Losses losses;
    for (const Bulk bulk : {1, 4, 5, 6, 8, 9}) {
        losses.add(bulk);
    }
    CHECK(losses.under(4) == 4);
    CHECK(losses.under(8) == 1);
    CHECK_THROWS_AS(static_cast<void>(losses.under(5)), std::logic_error);
}

TEST_CASE(
    "clipped pools and both scorers give exactly what the definitions give on whole samples") {
    Random random(61);
    for (const Model model : models) {
        for (const SampleKind kind : {SampleKind::arc, SampleKind::uniform_node}) {
            for (const char* probability : {"", "wc", "0.4", "0.7"}) {
                if (model == Model::lt && probability[0] == '0') {
                    continue;
                }
                INFO("model ", static_cast<int>(model), " kind ", static_cast<int>(kind), " p ",
                     std::string(probability));
                Sampling sampling(graph_of(random_arcs(random, 80, 280, model), probability), model,
                                  kind, 3);
                check_against_whole_samples(sampling, random, 1);
                check_against_whole_samples(sampling, random, 4);
            }
        }
    }
}

TEST_CASE("drawn seeds are independent - and a plan has started just if it has one") {
    constexpr std::uint64_t draws = 200'000;
    const std::vector<std::vector<Seed>> plans{{{0, 0.1}, {1, 0.3}, {2, 0.2}}, {{1, 0.5}, {2, 1}}};
    MemoryBudget budget(1U << 20U, 0);
    const SeedTable table(budget, 3, plans);
    for (std::size_t plan = 0; plan < plans.size(); ++plan) {
        std::array<double, 8> seen{};
        std::uint64_t wrong_starts = 0;
        for (std::uint64_t draw = 0; draw < draws; ++draw) {
            unsigned set = 0;
            for (NodeId node = 0; node < 3; ++node) {
                set |= (table.seeding(node, Luck(62, draw)) >> plan & 1U) << node;
            }
            ++seen[set];
            wrong_starts += (table.started(Luck(62, draw)) >> plan & 1U) != (set != 0 ? 1U : 0U);
        }
        CHECK(wrong_starts == 0);
        for (unsigned set = 0; set < seen.size(); ++set) {
            double chance = 1;
            for (NodeId node = 0; node < 3; ++node) {
                const double h = table.chances(node)[plan];
                chance *= (set >> node & 1U) != 0 ? h : 1 - h;
            }
            CHECK(std::abs(seen[set] / draws - chance) <= frequency_tolerance(chance, draws));
        }
    }
}

TEST_CASE("a plan enters each giant component although its samples are clipped") {
    // The rings are far beyond the first quota, and the stars look better on a clipped pool.
    oracle::Arcs arcs;
    add_ring(arcs, 0, 3000);
    add_ring(arcs, 3000, 1500);
    add_ring(arcs, 4500, 700);
    for (unsigned leaf = 0; leaf < 600; ++leaf) {
        arcs.push_back({6000 + leaf / 60, 7000 + leaf, 1});
    }
    const Graph graph = graph_of(arcs);
    const Strategy few = Strategy::independent(graph, {{"star", {{*graph.find("6000")}}},
                                                       {"small", {{4600}}},
                                                       {"large", {{17}}},
                                                       {"again", {{2017}}},
                                                       {"middle", {{4000}}}});
    for (const Objective objective : {Objective::activity, Objective::influence}) {
        for (const Strategy& strategy : {Strategy::seeds(graph), Strategy::personal(graph), few}) {
            for (const auto& [budget, best] : {std::pair(1.0, 3000), {3.0, 5200}}) {
                const Solution solution =
                    solve(strategy,
                          {.budget = budget, .step = 1, .objective = objective, .epsilon = 0.2});
                CHECK(evaluate(strategy, solution.plan, {.objective = objective, .runs = 1})
                          .value.estimate == best);
                CHECK(solution.guarantee.optimum_at_most >= best);
                CHECK(solution.guarantee.ratio > 0.8);
            }
        }
    }
}

TEST_CASE("steps too faint to move a probe's coverage leave the ceiling true") {
    // Greedy spends on the ring for the sake of its probes, and gains nothing on the samples.
    oracle::Arcs arcs{{17, 300, 1, 1e-9}, {301, 300, 1, 5}, {302, 303, 1, 1}};
    add_ring(arcs, 0, 300);
    for (oracle::Arc& arc : std::span(arcs).subspan(3)) {
        arc.strength = 1e-9;
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
    const Strategy strategy =
        Strategy::independent(sampling.graph, {{"ring", {{0, Curve::linear, 2.5e-8}}},
                                               {"pair", {{302, Curve::linear, 2.5e-8}}}});
    const Lattice lattice(strategy.data(), 300, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection, 16);
    pool.grow_to(4000);
    const Probes probes(sampling.run, sampling.source, pool, nullptr, 1024);
    std::vector<double> h(304);
    h[302] = 300 * 2.5e-8;
    CHECK(sampling.select(lattice, {Quantity::upper}, pool, probes).ceiling >=
          pool_sum(pool, Quantity::activity, h));
}

TEST_CASE("a budget that may buy no seed at all is proved as well in a flood") {
    oracle::Arcs arcs;
    add_ring(arcs, 0, 2000);
    const Solution solution =
        solve(Strategy::personal(graph_of(arcs)), {.budget = 0.4, .epsilon = 0.2});
    CHECK(solution.value.low <= 0.64 * 2000);
    CHECK(solution.guarantee.optimum_at_most >= 0.64 * 2000);
    CHECK(solution.guarantee.ratio > 0.8);
}

} // namespace actimax::test
