// What `evaluate` says of rounds and nodes, on graphs too large to enumerate.

#include "fixtures.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>

namespace actimax::test {
namespace {

std::string all_of(const Evaluation& result) {
    std::string text = fmt::format("{} {} {} {}\n", result.value.estimate, result.value.low,
                                   result.value.high, result.spread.estimate);
    for (const auto [round, spread, value] : result.by_round) {
        text += fmt::format("{} {} {}\n", round, spread, value);
    }
    for (const auto [node, seeded, active, round] : result.nodes) {
        text += fmt::format("{} {} {} {}\n", node, seeded, active, round);
    }
    return text;
}

/// Two strategies on the same arcs: with unequal strengths, and with equal ones.
std::array<Strategy, 2> on_random_arcs(Model model) {
    Random random(32);
    oracle::Arcs arcs = random_arcs(random, 3000, 9000, model);
    const Strategy unequal = Strategy::seeds(graph_of(arcs));
    for (oracle::Arc& arc : arcs) {
        arc.strength = 1;
    }
    return {unequal, Strategy::seeds(graph_of(arcs))};
}

Plan every_hundredth() {
    Plan plan;
    for (unsigned node = 0; node < 3000; node += 100) {
        plan.push_back({std::to_string(node), 0.5});
    }
    return plan;
}

} // namespace

TEST_CASE("each round's total is what that deadline gives") {
    for (const Model model : models) {
        for (const Strategy& strategy : on_random_arcs(model)) {
            EvaluateOptions options{.model = model, .runs = 40};
            const Evaluation whole = evaluate(strategy, every_hundredth(), options);
            REQUIRE(whole.by_round.size() > 8);
            CHECK(whole.nodes.empty());
            for (const std::uint32_t round : {0, 1, 4, 7}) {
                options.campaign.rounds = round;
                const Evaluation early = evaluate(strategy, every_hundredth(), options);
                CHECK(early.by_round.size() == round + 1);
                CHECK(early.spread.estimate == whole.by_round[round].spread);
                CHECK(std::abs(early.value.estimate - whole.by_round[round].value) < 1e-6);
            }
        }
    }
}

TEST_CASE("rounds and nodes are the same on any threads and any instruction set") {
    for (const Model model : models) {
        for (const Strategy& strategy : on_random_arcs(model)) {
            // Two groups of runs are shared among five threads, and not among two.
            const auto on = [&](unsigned threads) {
                return all_of(evaluate(strategy, every_hundredth(),
                                       {.model = model, .runs = 50, .nodes = true},
                                       {.threads = threads}));
            };
            const std::string expected = on(1);
            CHECK(on(2) == expected);
            CHECK(on(5) == expected);
            for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
                hwy::SetSupportedTargetsForTest(target);
                CHECK(on(1) == expected);
            }
            hwy::SetSupportedTargetsForTest(0);
        }
    }
}

TEST_CASE("a cascade of hundreds of rounds is timed exactly") {
    for (const unsigned length : {253, 254, 255, 700}) {
        for (const double first_strength : {1, 3}) {
            // A path, and a dead arc from its end to its start.
            oracle::Arcs arcs{{length, 0, 0}};
            for (unsigned tail = 0; tail < length; ++tail) {
                arcs.push_back({tail, tail + 1, 1, tail == 0 ? first_strength : 1});
            }
            const Evaluation found =
                evaluate(Strategy::seeds(graph_of(arcs)), {{"0", 1}}, {.runs = 35, .nodes = true});
            REQUIRE(found.by_round.size() == length + 1);
            REQUIRE(found.nodes.size() == length + 1);
            unsigned wrong = 0;
            for (unsigned round = 1; round <= length; ++round) {
                const double value = first_strength + round - (round < length ? 1 : 0);
                wrong += found.by_round[round].spread != round + 1 ? 1 : 0;
                wrong += std::abs(found.by_round[round].value - value) > 1e-8 ? 1 : 0;
                wrong += found.nodes[round].node != round ? 1 : 0;
                wrong += found.nodes[round].round != round ? 1 : 0;
            }
            CHECK(wrong == 0);
        }
    }
}

TEST_CASE("with gamma the nodes and rounds come from the fixed runs") {
    const Strategy strategy = on_random_arcs(Model::ic)[1];
    const Evaluation proved = evaluate(strategy, every_hundredth(), {.gamma = 0.2});
    CHECK(proved.by_round.empty());
    Evaluation fixed = evaluate(strategy, every_hundredth(), {.runs = 60, .nodes = true});
    fixed.value = proved.value;
    fixed.spread = proved.spread;
    const Evaluation both =
        evaluate(strategy, every_hundredth(), {.runs = 60, .gamma = 0.2, .nodes = true});
    CHECK(all_of(both) == all_of(fixed));
    CHECK(both.runs == proved.runs);
    CHECK_THROWS_AS(evaluate(strategy, {}, {.runs = 0, .gamma = 0.2, .nodes = true}), InputError);
}

TEST_CASE("an empty plan has one round and no nodes") {
    const Evaluation found = evaluate(Strategy::seeds(graph_of({{0, 1, 1}})), {}, {.nodes = true});
    CHECK(all_of(found) == "0 0 0 0\n0 0 0\n");
}

TEST_CASE("forward runs refuse an audience that leaves nothing to gain") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1}, {1, 2, 1}}));
    EvaluateOptions options{.campaign = {.audience = {{{0, 2}, {2, 3}}}}};
    CHECK_THROWS_AS(evaluate(strategy, {{"0", 1}}, options), InputError);
    options.objective = Objective::influence;
    CHECK(evaluate(strategy, {{"0", 1}}, options).value.low == 5);
}

} // namespace actimax::test
