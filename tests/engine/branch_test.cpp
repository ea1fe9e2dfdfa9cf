// Validation that scores several arcs into a head for one walk from it.

#include "fixtures.hpp"
#include "parallel/samples/validation.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

/// Heads with 8 tails each. Node 0 reaches the first head, and one of its tails for sure, so that
/// it makes one arc of `strength` active half of the time.
Graph stars(unsigned heads, double strength) {
    oracle::Arcs arcs{{0, 1, 0.5, 1}, {0, 2, 1, 1}};
    for (unsigned head = 1; head < 9 * heads; head += 9) {
        for (unsigned tail = head + 1; tail < head + 9; ++tail) {
            arcs.push_back({tail, head, 0, tail == 2 ? strength : 1});
        }
    }
    return graph_of(arcs);
}

} // namespace

TEST_CASE("branches agree with the oracle - on whole and cut sides and with a deadline") {
    constexpr std::uint64_t draws = 100'000;
    Random random(71);
    for (int instance = 0; instance < 12; ++instance) {
        const Model model = models[instance % 2];
        oracle::Arcs arcs = random_arcs(random, 5, 12, model);
        for (oracle::Arc& arc : arcs) {
            arc.strength = 1;
        }
        std::vector<double> h(5);
        h[random.below(5)] = 0.3;
        h[random.below(5)] = instance % 3 == 0 ? 1 : 0.6;
        const std::optional<std::uint32_t> rounds = instance < 8 ? std::nullopt : std::optional(1U);
        const oracle::Values exact =
            oracle::Exact(arcs, model == Model::lt, {.rounds = rounds.value_or(no_deadline)}).at(h);
        Sampling sampling(graph_of(arcs), model, SampleKind::arc, 2, {.rounds = rounds});
        const std::array plans{seeds_of(h)};
        const auto score = [&](Scoring scoring, unsigned branches, Cost cap) {
            return Validator(sampling.run, sampling.source)
                .validate(plans, draws, Risk::of(1e-6), {cap}, Way{scoring, branches})
                .scores[0];
        };
        const double total = sampling.source.total();
        const auto check = [&](double found, double value, double spread) {
            CHECK(std::abs(found - value / total) <= spread * frequency_tolerance(0.5, draws));
        };
        for (const unsigned branches : {2, 16}) {
            INFO("instance ", instance, " branches ", branches);
            const Score whole = score(Scoring::whole, branches, no_cap);
            check(whole.estimate, exact.activity, 1);
            check(whole.draws.mean(), exact.activity, 1);
            check(whole.lower_bound, exact.lower, 1);
            // A tail counts 16 times in a sixteenth of the samples: a deviation of under 2.5.
            check(whole.upper_bound, exact.upper, 5);
            const Score cut = score(Scoring::two_levels, branches, 2);
            CHECK(cut.limits.low <= exact.activity / total);
            CHECK(cut.limits.high >= exact.activity / total);
            CHECK(cut.limits.high - cut.limits.low < 0.15);
        }
    }
}

TEST_CASE("a sample's value with branches does not depend on the others in its batch") {
    // Sides grow tenfold at a step, so a cut side's cost depends much on where a frontier ends.
    Random random(72);
    oracle::Arcs arcs;
    for (unsigned arc = 0; arc < 60'000; ++arc) {
        arcs.push_back({static_cast<unsigned>(random.below(6000)), arc % 2000, 0});
    }
    Sampling sampling(graph_of(arcs, "0.3"), Model::ic, SampleKind::arc);
    const std::array plans{std::vector<Seed>{{0, 0.5}, {3000, 0.9}}};
    const SeedTable table(sampling.run.memory, sampling.graph.node_count(), plans);
    constexpr std::uint64_t samples = 500;
    const auto sum_in_batches_of = [&](std::uint64_t size) {
        SampleStream stream{Purpose::validation};
        Pace pace{"", 256};
        double sum = 0;
        while (stream.next < samples) {
            sum += score_plans(sampling.run, sampling.source, stream, size, table, pace, 16)[0]
                       .value.sum;
        }
        return sum;
    };
    const double singly = sum_in_batches_of(1);
    CHECK(singly > 10);
    CHECK(std::abs(sum_in_batches_of(samples) - singly) < 1e-9);
}

TEST_CASE("a rare value takes fewer samples with branches - but not if arcs differ in strength") {
    constexpr std::uint64_t asked = 4'000'000;
    for (const double strength : {1, 3}) {
        Sampling sampling(stars(40, strength), Model::ic, SampleKind::arc, 2);
        const std::array plans{std::vector<Seed>{{0, 0.4}}};
        const Score score = Validator(sampling.run, sampling.source)
                                .validate(plans, asked, Risk::of(1e-6),
                                          Cutting::none(sampling.source.typical_size(no_cap)))
                                .scores[0];
        const double exact = 0.4 * (1.5 + 0.5 * strength) / sampling.source.total();
        CHECK(score.limits.low <= exact);
        CHECK(score.limits.high >= exact);
        CHECK((score.draws.count < asked) == (strength == 1));
        // No wider than all the samples would have made it: a draw is 0 or 0.4.
        const Moments plain{asked, exact * asked, 0.4 * exact * asked};
        const Limits limits = confidence_limits(plain, Risk::of(1e-6));
        CHECK(score.limits.high - score.limits.low < 1.02 * (limits.high - limits.low));
    }
}

} // namespace actimax::test
