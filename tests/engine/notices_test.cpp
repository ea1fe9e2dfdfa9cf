#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

bool says(const Solution& solution, std::string_view words) {
    return std::ranges::any_of(solution.notices, [&](const std::string& notice) {
        return notice.find(words) != std::string::npos;
    });
}

} // namespace

TEST_CASE("a low ratio gets a notice of its cause - and a high one gets none") {
    const Strategy example = Strategy::personal(example_graph());
    CHECK(solve(example, {.epsilon = 0.2}).notices.empty());

    const Solution rough = solve(example, {.budget = 50, .samples = 1500});
    REQUIRE(rough.guarantee.ratio < 0.75);
    CHECK(says(rough, "low because the samples are too few"));
    CHECK(says(rough, "--ratio, in place of --samples, would help, and may reach"));

    CHECK(says(solve(example, {.method = Method::sandwich, .samples = 1000}),
               "--method certified proves more"));

    // Two seeds on each of many edges would be best, and the ceiling buys half of a pair.
    oracle::Arcs arcs;
    for (NodeId node = 0; node < 20; ++node) {
        arcs.push_back({node, node ^ 1U, 0});
    }
    const Strategy edges = Strategy::seeds(graph_of(arcs));
    const Solution odd = solve(edges, {.budget = 3});
    REQUIRE(odd.guarantee.ratio < 0.75);
    CHECK(says(odd, "needs a seed at each end of an arc"));
    CHECK(says(odd, "--ratio would help little"));
}

TEST_CASE("a cascade that floods from one seed gets a notice") {
    const auto ring = [](double probability) {
        oracle::Arcs arcs;
        for (NodeId node = 0; node < 100; ++node) {
            arcs.push_back({node, (node + 1) % 100, probability});
            arcs.push_back({(node + 1) % 100, node, probability});
        }
        return graph_of(arcs);
    };
    for (const auto strategy_of : {Strategy::personal, Strategy::seeds}) {
        const SolveOptions options{.budget = 5, .epsilon = 0.3};
        CHECK(says(solve(strategy_of(ring(0.995)), options), "the cascade floods"));
        CHECK_FALSE(says(solve(strategy_of(ring(0.5)), options), "the cascade floods"));
    }
    // One seed brings all of the value, but there is no rest to speak of.
    CHECK_FALSE(says(solve(Strategy::seeds(ring(0.995)), {.budget = 1}), "the cascade floods"));
}

} // namespace actimax::test
