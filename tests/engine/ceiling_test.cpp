#include "fixtures.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/bounds/envelope.hpp"
#include "parallel/bounds/pair_tuning.hpp"
#include "parallel/bounds/target_groups.hpp"
#include "properties.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

double random_chance(Random& random) {
    const std::uint64_t kind = random.below(8);
    return kind < 2 ? static_cast<double>(kind) : std::pow(random.unit(), kind - 1);
}

/// What `cut_constant` maximises, at the best chance of no seed in C.
double excess_at(std::array<double, 3> slopes, double rate_a, double rate_b) {
    const double a = std::exp(-rate_a);
    const double b = std::exp(-rate_b);
    const double either_bare = a + b - a * b;
    const double c = std::clamp(slopes[2] / either_bare, 1e-300, 1.0);
    return 1 - c * either_bare - slopes[0] * rate_a - slopes[1] * rate_b + slopes[2] * std::log(c);
}

void mix_at_random(Random& random, std::span<Multipliers> multipliers, std::size_t usable) {
    for (Multipliers& mix : multipliers) {
        mix = {};
        const auto share = static_cast<std::uint8_t>(random.below(multiplier_unit + 1));
        mix[random.below(usable)] += share;
        mix[random.below(usable)] += static_cast<std::uint8_t>(multiplier_unit - share);
    }
}

/// The cuts' own sum under h, for an index of all nodes.
double sum_of_cuts(const PoolIndex& index, std::span<const Multipliers> multipliers,
                   const std::vector<double>& h) {
    double sum = 0;
    for (std::size_t row = 0; row < multipliers.size(); ++row) {
        for (std::size_t number = 0; number < cut_count; ++number) {
            const double share = multipliers[row][number] / double{multiplier_unit};
            const Cut& cut = cuts()[number];
            sum += share * cut.constant;
            for (const Entry entry : share > 0 ? index.rows()[row] : std::span<const Entry>{}) {
                sum += share * charge(cut.slopes[part_of(entry) - 1], h[node_of(entry)]);
            }
        }
    }
    return sum;
}

} // namespace

TEST_CASE("every cut is at least a sample's value - for random parts and chances") {
    std::array<double, cut_count> tightest;
    tightest.fill(1);
    check_property(30'000, [&](Random& random) {
        std::array<double, 3> bare{1, 1, 1};
        std::array<double, cut_count> bounds{};
        for (std::uint64_t nodes = random.below(9); nodes > 0; --nodes) {
            const std::uint64_t part = random.below(3);
            const double chance = random_chance(random);
            bare[part] *= 1 - chance;
            for (std::size_t cut = 0; cut < cut_count; ++cut) {
                bounds[cut] += charge(cuts()[cut].slopes[part], chance);
            }
        }
        const double value = 1 - bare[2] * (bare[0] + bare[1] - bare[0] * bare[1]);
        for (std::size_t cut = 0; cut < cut_count; ++cut) {
            tightest[cut] = std::min(tightest[cut], cuts()[cut].constant + bounds[cut] - value);
        }
        RC_ASSERT(std::ranges::min(tightest) >= 0);
    });
    CHECK(std::ranges::max(tightest) < 1e-6);
}

TEST_CASE("a cut's constant is the maximum that a search finds - for the cuts in use and others") {
    Random random(71);
    std::vector<std::array<double, 3>> all;
    for (const Cut& cut : cuts()) {
        all.push_back(cut.slopes);
        all.push_back({random_chance(random), random_chance(random), random_chance(random)});
    }
    for (const std::array<double, 3>& slopes : all) {
        double most = 0;
        for (int first = 0; first <= 200; ++first) {
            for (int second = 0; second <= 200; ++second) {
                most = std::max(
                    most, excess_at(slopes, first * first / 2500.0, second * second / 2500.0));
            }
        }
        CHECK(cut_constant(slopes) >= most);
        CHECK(cut_constant(slopes) < most + 2e-4);
    }
    CHECK(cuts()[0].slopes == std::array<double, 3>{0, 0, 0});
    CHECK(cuts()[1].slopes == std::array<double, 3>{1, 0, 1});
    CHECK(cuts()[2].slopes == std::array<double, 3>{0, 1, 1});
    CHECK(cuts()[even_cut].constant < 1e-12);
    CHECK(cuts()[even_cut].slopes[0] == cuts()[even_cut].slopes[1]);
}

TEST_CASE("the ceiling holds for the cuts' own sum although loads are not concave") {
    int convex_wins = 0;
    check_property(40, [&](Random& random) {
        Sampling sampling(graph_of(random_arcs(random, 5, 7, Model::ic)), Model::ic,
                          SampleKind::arc);
        Offering offering = random_offering(random, sampling.graph, Kind::personal, 0);
        offering.step = 0.2;
        offering.capacities.assign(5, 5);
        const auto steps = static_cast<unsigned>(2 + random.below(4));
        const Lattice lattice(offering.strategy.data(), steps * offering.step, offering.step);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(30);
        const PoolIndex index(sampling.run, lattice, pool, no_probes, {0, 1, 2, 3, 4});
        std::vector<Multipliers> multipliers(30);
        mix_at_random(random, std::span(multipliers).first(1), cut_count);
        std::ranges::fill(multipliers, Multipliers(multipliers[0]));
        double best = 0;
        double best_single_step = 0;
        const double at_zero = sum_of_cuts(index, multipliers, std::vector<double>(5));
        oracle::for_each_plan(offering.capacities, steps, [&](const std::vector<unsigned>& plan) {
            const double sum = sum_of_cuts(index, multipliers, offering.h_of_steps(plan));
            best = std::max(best, sum);
            if (std::reduce(plan.begin(), plan.end()) == 1) {
                best_single_step = std::max(best_single_step, sum - at_zero);
            }
        });
        // With concave loads, no plan would beat K times the best first step.
        convex_wins += best > at_zero + steps * best_single_step ? 1 : 0;
        const double ceiling = certify(sampling.run, index, multipliers).ceiling;
        RC_ASSERT(ceiling >= best);
        RC_ASSERT(ceiling - at_zero <= 1.6 * (best - at_zero) + 1e-6);
        // So must it be where no action is listed but the last.
        const PoolIndex poor(sampling.run, lattice, pool, no_probes, {4});
        multipliers.resize(poor.rows().sample_rows());
        oracle::for_each_plan(offering.capacities, steps, [&](const std::vector<unsigned>& plan) {
            RC_ASSERT(certify(sampling.run, poor, multipliers).ceiling >=
                      pool_sum(pool, Quantity::activity, offering.h_of_steps(plan)));
        });
    });
    CHECK(convex_wins > 10);
}

TEST_CASE(
    "both ceilings hold on the whole samples - however they are clipped and the cuts are mixed") {
    check_property(200, [](Random& random) {
        Sampling sampling(graph_of(hub_arcs(random, 18, random.unit())), Model::ic,
                          SampleKind::arc);
        const Offering offering =
            random_offering(random, sampling.graph, any_of(random, kinds), 10);
        const auto steps = static_cast<unsigned>(1 + random.below(3));
        const Lattice lattice(offering.strategy.data(), steps * offering.step, offering.step);
        Pool whole(sampling.run, sampling.source, Purpose::selection);
        whole.grow_to(100);
        double best = 0;
        oracle::for_each_plan(offering.capacities, steps, [&](const std::vector<unsigned>& plan) {
            best = std::max(best, pool_sum(whole, Quantity::activity, offering.h_of_steps(plan)));
        });

        Pool pool(sampling.run, sampling.source, Purpose::selection,
                  any_of(random, std::array<Bulk, 4>{1, 2, 4, no_quota}));
        pool.grow_to(100);
        const Probes probes(sampling.run, sampling.source, pool, nullptr, 2 + random.below(8));
        const Selection selection = sampling.select(
            lattice, {Quantity::lower, Quantity::activity, Quantity::upper}, pool, probes);
        RC_ASSERT(selection.ceiling >= best - 1e-9);
        // A shortlist that misses the best actions must not make the ceiling false.
        const PoolIndex poor(sampling.run, lattice, pool, probes, {7, 8, 9});
        for (const PoolIndex* index : {&std::as_const(*selection.index), &poor}) {
            Array<Multipliers> multipliers =
                tune_multipliers(sampling.run, *index, selection.plans[0].steps, 20).multipliers;
            for (const Multipliers& mix : multipliers) {
                const auto usable = static_cast<std::ptrdiff_t>(usable_cuts(lattice));
                RC_ASSERT(std::accumulate(mix.begin(), mix.begin() + usable, 0U) ==
                          multiplier_unit);
            }
            RC_ASSERT(certify(sampling.run, *index, multipliers).ceiling >= best);
            mix_at_random(random, multipliers, usable_cuts(lattice));
            RC_ASSERT(certify(sampling.run, *index, multipliers).ceiling >= best);
        }
    });
}

TEST_CASE("outright seeds are proved where the two ends of each arc stand in for each other") {
    oracle::Arcs arcs;
    for (NodeId node = 0; node < 200; ++node) {
        arcs.push_back({node, node ^ 1U, 0.01});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::arc);
    const Strategy strategy = Strategy::seeds(sampling.graph);
    const Lattice lattice(strategy.data(), 10, 1);
    Pool pool(sampling.run, sampling.source, Purpose::selection);
    pool.grow_to(200'000);
    std::vector<ActionId> all(200);
    std::iota(all.begin(), all.end(), 0);
    const PoolIndex index(sampling.run, lattice, pool, no_probes, all);
    const TunedCuts tuning =
        tune_with_pairs(sampling.run, index, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, 9);
    // The best plan seeds five of the hundred edges. Each has 2,000 +- 45 samples, and a choice of
    // one end for each would give twice the value.
    const double ceiling =
        certify(sampling.run, index, tuning.multipliers, tuning.pairs.get()).ceiling;
    CHECK(ceiling >= 10'000);
    CHECK(ceiling < 13'000);
}

TEST_CASE("blocks of amounts cover every amount once and are narrow") {
    for (const Steps capacity : {0U, 1U, 256U, 1000U, 1'000'000U}) {
        Steps next = 1;
        for_each_block(capacity, 256, [&](Steps first, Steps last) {
            CHECK(first == std::exchange(next, last + 1));
            CHECK(last <= first * (1 + 1.0 / 256));
        });
        CHECK(next == capacity + 1);
    }
}

TEST_CASE("a ratio that is asked for is reached or else given up with a notice") {
    const Strategy strategy = Strategy::personal(example_graph());
    const Solution plain = solve(strategy, {.epsilon = 0.3});
    const double asked = plain.guarantee.ratio + (1 - plain.guarantee.ratio) / 4;
    const Solution reached = solve(strategy, {.epsilon = 0.3, .ratio = asked});
    CHECK(reached.guarantee.ratio >= asked);
    CHECK(reached.samples_drawn > plain.samples_drawn);
    CHECK(reached.notices.empty());
    CHECK(answer_of(solve(strategy, {.epsilon = 0.3, .ratio = plain.guarantee.ratio - 1e-6})) ==
          answer_of(plain));

    // No ceiling could prove this much from the samples that a solve may have.
    const Strategy pairs = Strategy::seeds(graph_of({{0, 1, 1}, {2, 3, 1}}));
    const Solution stalled =
        solve(pairs, {.budget = 3, .ratio = 0.9999, .campaign = {.costs = {{"0", 2}, {"2", 2}}}});
    CHECK(stalled.guarantee.ratio > 0.6);
    REQUIRE(stalled.notices.size() == (stalled.guarantee.ratio < 0.75 ? 2 : 1));
    CHECK(stalled.notices[0].ends_with("short of the 0.9999 that was asked for; it is a floor, and "
                                       "the plan may well be better"));

    // Here the sample ceiling ends it, and the ratio would have risen further.
    const Strategy rare = Strategy::independent(graph_of({{0, 1, 1, 1e-3}, {2, 3, 0}}),
                                                {{"only", {{0}}}, {"idle", {{2}}}});
    CHECK(solve(rare, {.budget = 1, .step = 1, .epsilon = 0.9, .ratio = 0.95}).stopped_by ==
          StoppedBy::samples);

    CHECK(solve(pairs, {.budget = 4, .epsilon = 0.9, .ratio = 0.9999}).guarantee.ratio >= 0.9999);
    CHECK_THROWS_AS(solve(pairs, {.ratio = 1}), InputError);
    CHECK_THROWS_AS(solve(pairs, {.samples = 10, .ratio = 0.5}), InputError);
    CHECK_THROWS_AS(solve(pairs, {.method = Method::sandwich, .ratio = 0.5}), InputError);
}

} // namespace actimax::test
