// Forward runs that share their state among plain threads.

#include <actimax/actimax.hpp>

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

/// Node 0 is a hub, and every node has arcs to two others far away.
Graph scattered(std::uint64_t nodes, const LoadOptions& options) {
    std::vector<std::uint64_t> tails;
    std::vector<std::uint64_t> heads;
    for (std::uint64_t node = 1; node < nodes; ++node) {
        tails.insert(tails.end(), {node, node, node % 4 == 0 ? 0 : node - 1});
        heads.insert(heads.end(), {node * 7919 % nodes, (node * 104'729 + 1) % nodes, node});
    }
    return build_graph({tails, heads}, options, {.threads = 1});
}

void check_evaluation(const Graph& graph, EvaluateOptions options) {
    options.nodes = true;
    const Strategy strategy = Strategy::seeds(graph);
    const Plan plan{{"0", 0.9}, {"1000", 1}};
    const Evaluation expected = evaluate(strategy, plan, options, {.threads = 1});
    const Evaluation found = evaluate(strategy, plan, options);
    CHECK(found.threads == 9); // or these are not the plain threads
    CHECK(found.spread.estimate > 100);
    CHECK(found.value.estimate == expected.value.estimate);
    CHECK(std::ranges::equal(found.by_round, expected.by_round, {}, &RoundTotal::value,
                             &RoundTotal::value));
    CHECK(
        std::ranges::equal(found.nodes, expected.nodes, {}, &NodeReach::round, &NodeReach::round));
}

TEST_CASE("on plain threads: groups of runs that several threads share") {
    std::vector<AudienceMember> audience;
    audience.reserve(4000);
    for (NodeId node = 0; node < 4000; ++node) {
        audience.push_back({node, 0.5 * (node % 3)});
    }
    check_evaluation(scattered(4000, {}), {.runs = 70});
    check_evaluation(scattered(4000, {}), {.model = Model::lt, .runs = 40});
    check_evaluation(scattered(4000, {.probability = "0.3"}),
                     {.runs = 40, .campaign = {.audience = audience, .rounds = 3}});
}

TEST_CASE("on plain threads: turning a large graph round, and a hub's large draws") {
    check_evaluation(scattered(140'000, {.probability = "0.7"}),
                     {.runs = 34, .campaign = {.rounds = 1}});
}

} // namespace
} // namespace actimax::test
