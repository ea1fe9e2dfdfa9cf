// Roots that are taken in turn, against those drawn at random and against exact values.

#include "core/math/tail_bounds.hpp"
#include "instance.hpp"
#include "parallel/solvers/problem.hpp"
#include "properties.hpp"

#include <algorithm>
#include <numeric>

namespace actimax::test {

TEST_CASE("a tour starts one sample in each stretch of the roots - however it is dealt") {
    constexpr std::uint64_t end = 40'000;
    for (const std::uint64_t roots : {1, 7, 100, 1237, 1'000'000}) {
        const Turns turns(roots, end);
        std::vector<Luck> lucks(end);
        for (std::uint64_t first = 0; first < end; first += 77) {
            turns.deal(5, first,
                       std::span(lucks).subspan(first, std::min<std::uint64_t>(77, end - first)));
        }
        std::uint64_t misplaced = 0;
        for (std::uint64_t first = 0; first < end; first = turns.end_from(first + 1)) {
            const std::uint64_t size = turns.end_from(first + 1) - first;
            std::vector<std::uint64_t> stretches;
            for (std::uint64_t sample = first; sample < first + size; ++sample) {
                Luck alone;
                turns.deal(5, sample, {&alone, 1});
                misplaced += alone.of_root() != lucks[sample].of_root() ? 1 : 0;
                stretches.push_back(scale_bits(alone.of_root(), size));
            }
            std::ranges::sort(stretches);
            for (std::uint64_t place = 0; place < size; ++place) {
                misplaced += stretches[place] != place ? 1 : 0;
            }
            CHECK((size < roots || size % roots == 0 || first + size == end));
        }
        CHECK(misplaced == 0);
        CHECK(turns.end_near(end) == end);
        CHECK(turns.end_near(2 * end) == end);
        CHECK(turns.end_near(0) > 0);
        CHECK(std::abs(static_cast<double>(turns.end_near(20'000)) - 20'000) < 0.065 * 20'000);
    }
}

TEST_CASE("a pool in turn has the exact value - for every model and objective and campaign") {
    check_property(60, [](Random& random) {
        Instance instance(random, Kind::personal, any_of(random, models),
                          static_cast<unsigned>(random.below(every_feature + 1)));
        instance.options.objective =
            any_of(random, std::array{Objective::activity, Objective::influence});
        const Problem problem(instance.offering.strategy, instance.options);
        Sampling sampling(instance.offering.strategy.graph(), instance.options.model,
                          problem.sample_kind(), 2, instance.options.campaign);
        Pool pool(sampling.run, sampling.source, Purpose::selection, no_quota, Keep::whole_sides,
                  Turns(sampling.source.root_count(), 1'000'000));
        pool.grow_to(30'000);
        const Plan plan{{instance.offering.names[0], instance.offering.step}};
        const auto samples = static_cast<double>(pool.size());
        const double share = instance.value(plan) / sampling.source.total();
        RC_ASSERT(std::abs(pool_sum(pool, Quantity::activity, instance.h_of(plan)) / samples -
                           share) <= frequency_tolerance(share, samples));
    });
}

TEST_CASE("in turn the luck of the roots all but vanishes from a node's count") {
    oracle::Arcs arcs;
    for (unsigned node = 0; node < 100; ++node) {
        arcs.push_back({node, (node + 1) % 100, 0});
    }
    Sampling sampling(graph_of(arcs), Model::ic, SampleKind::uniform_node);
    const auto range_of_counts = [&](const Turns& turns) {
        Pool pool(sampling.run, sampling.source, Purpose::selection, no_quota, Keep::whole_sides,
                  turns);
        pool.grow_to(200'000);
        std::vector<std::uint64_t> counts(100);
        for (NodeId node = 0; node < 100; ++node) {
            counts[node] = pool.counts(node).common;
        }
        return std::ranges::max(counts) - std::ranges::min(counts);
    };
    // At random a count's standard error is 45. Only the first 900 samples in turn leave any, of 2.
    CHECK(range_of_counts({}) > 150);
    CHECK(range_of_counts({100, 1'000'000}) < 20);
}

TEST_CASE("the pool's limit holds for tours of unlike roots - by exact sums") {
    constexpr double delta = 0.1;
    const std::array biases{0.0, 0.01, 0.05, 0.3, 0.9};
    const double mean = std::reduce(biases.begin(), biases.end()) / biases.size();
    std::vector<double> alive{1};
    for (std::uint64_t tour = 1; tour <= 100; ++tour) {
        for (const double bias : biases) {
            alive.push_back(0);
            for (std::size_t heads = alive.size(); heads-- > 0;) {
                alive[heads] =
                    alive[heads] * (1 - bias) + (heads > 0 ? alive[heads - 1] * bias : 0);
            }
        }
        for (std::size_t heads = 0; heads < alive.size(); ++heads) {
            const double limit = anytime_upper_limit(static_cast<double>(heads),
                                                     tour * biases.size(), Risk::of(delta));
            alive[heads] *= limit >= mean ? 1 : 0;
        }
    }
    CHECK(std::reduce(alive.begin(), alive.end()) >= 1 - delta);
}

} // namespace actimax::test
