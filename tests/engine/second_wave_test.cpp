// Active nodes, and actions that are ruled out or required, against exact enumeration.

#include "instance.hpp"
#include "properties.hpp"

#include <actimax/error.hpp>

#include <doctest/doctest.h>

#include <algorithm>

namespace actimax::test {
namespace {

/// Each of the three alone, and with any others.
Instance any_restricted(Random& random) {
    const Kind kind = any_of(random, kinds);
    const Model model = any_of(random, models);
    const unsigned one = any_of(random, std::array<unsigned, 3>{active, excluded, included});
    const auto others = static_cast<unsigned>(random.below(3) == 0 ? 0 : random.below(128));
    Instance instance(random, kind, model, one | others);
    instance.options.objective =
        any_of(random, std::array{Objective::activity, Objective::influence});
    instance.options.seed = random.bits();
    return instance;
}

/// Of the activity and the spread, which a probability in single precision may move.
bool covers(const Interval& interval, double truth) {
    return interval.low <= truth * (1 + 1e-6) && interval.high >= truth * (1 - 1e-6);
}

/// Node 0 has five fans, and node 1 three.
Strategy two_stars() {
    oracle::Arcs arcs;
    for (unsigned fan = 2; fan < 10; ++fan) {
        arcs.push_back({fan < 7 ? 0U : 1U, fan, 1});
    }
    return Strategy::seeds(graph_of(arcs));
}

} // namespace

TEST_CASE("every claim holds with active nodes and with actions ruled out or required") {
    int with_active = 0;
    check_property(400, [&](Random& random) {
        Instance instance = any_restricted(random);
        SolveOptions& options = instance.options;
        const bool sandwich = options.campaign.costs.empty() && random.below(4) == 0;
        options.method = sandwich ? Method::sandwich : Method::certified;
        options.samples = any_of(random, std::array<std::uint64_t, 4>{1, 100, 1000, 20'000});
        options.epsilon = 0.3;
        options.delta = 1e-4;
        const Solution solution = solve(instance.offering.strategy, options, {.threads = 1});
        with_active += options.campaign.active.empty() ? 0 : 1;
        RC_ASSERT(instance.claims_hold(solution));
        RC_ASSERT(std::abs(solution.already - instance.already()) < 1e-9);
        RC_ASSERT(std::abs(solution.total - instance.total()) < 1e-9);
        if (!solution.steps.empty()) {
            RC_ASSERT(solution.steps.back().spent == solution.spent);
        }
    });
    CHECK(with_active > 150);
}

TEST_CASE("a second wave adds nearly as much as the best one that obeys") {
    check_property(60, [](Random& random) {
        const Instance instance = any_restricted(random);
        const Solution solution = solve(instance.offering.strategy, instance.options);
        // Tiny problems with costs are where the search has missed by most, by 1.2%.
        RC_ASSERT(instance.value(solution.plan) - instance.already() >=
                  0.97 * (instance.optimum() - instance.already()) - 1e-9);
    });
}

TEST_CASE("an evaluation is conditioned on the cascade that has ended") {
    check_property(200, [](Random& random) {
        const Instance instance = any_restricted(random);
        const SolveOptions& asked = instance.options;
        // Action 0 has no given amount. The others may well be for active nodes.
        Plan plan{{instance.offering.names[0], instance.offering.step}};
        if (!asked.campaign.given) {
            plan.push_back({instance.offering.names[1], instance.offering.step});
        }
        const Evaluation found =
            evaluate(instance.offering.strategy, plan,
                     {.model = asked.model,
                      .objective = asked.objective,
                      .runs = 20'000,
                      .gamma = random.below(2) == 0 ? std::optional(0.05) : std::nullopt,
                      .delta = 1e-6,
                      .seed = asked.seed,
                      .campaign = asked.campaign,
                      .nodes = true},
                     {.threads = 1});
        RC_ASSERT(covers(found.value, instance.value(plan)));
        const double spread = instance.values(instance.h_of(plan)).spread;
        RC_ASSERT(covers(found.spread, spread));
        double by_nodes = 0;
        for (const NodeReach& node : found.nodes) {
            by_nodes += node.active;
        }
        // Six nodes vary by no more than 3.
        RC_ASSERT(std::abs(by_nodes - spread) < 5 * 3 / std::sqrt(20'000));
        RC_ASSERT(std::abs(found.by_round.back().spread - by_nodes) < 1e-9);
        RC_ASSERT(found.outcomes.quantile(0) >= instance.already() - 1e-9);
        RC_ASSERT(std::abs(found.total - instance.total()) < 1e-9);
    });
}

TEST_CASE("baselines obey what a campaign rules out and requires") {
    check_property(150, [](Random& random) {
        const Instance instance = any_restricted(random);
        const auto baseline = static_cast<Baseline>(random.below(7));
        RC_ASSERT(
            instance.allows(baseline_plan(instance.offering.strategy, baseline, instance.options)));
    });
}

TEST_CASE("active nodes do not spread again - even where their arcs were sure") {
    const Strategy strategy = two_stars();
    for (const Model model : models) {
        const Campaign campaign{.active = {0, 2}};
        const SolveOptions options{
            .budget = 1, .model = model, .objective = Objective::influence, .campaign = campaign};
        const Solution solution = solve(strategy, options);
        CHECK(solution.plan == Plan{{"1", 1}});
        CHECK(solution.already == 2);
        CHECK(covers(solution.value, 6));
        CHECK(baseline_plan(strategy, Baseline::degree, options) == Plan{{"1", 1}});

        const Evaluation again =
            evaluate(strategy, {{"0", 1}}, {.model = model, .campaign = campaign});
        CHECK(again.value.high == 1);
        CHECK(again.spread.high == 2);
        CHECK(again.notices.size() == 1);
    }
}

TEST_CASE("active nodes may take every arc with them") {
    for (const Model model : models) {
        for (const Objective objective : {Objective::activity, Objective::influence}) {
            const Solution solution = solve(two_stars(), {.budget = 3,
                                                          .model = model,
                                                          .objective = objective,
                                                          .campaign = {.active = {0, 1}}});
            CHECK(covers(solution.value, objective == Objective::activity ? 3 : 5));
        }
    }
}

TEST_CASE("restrictions that contradict each other are refused by name") {
    const Strategy strategy = two_stars();
    const auto refuses = [&](Campaign campaign, const char* words) {
        CHECK_THROWS_WITH_AS(solve(strategy, {.budget = 1, .campaign = std::move(campaign)}),
                             doctest::Contains(words), InputError);
    };
    refuses({.excluded = {"1"}, .included = {{"1", 1}}}, "requires '1', but");
    refuses({.active = {1}, .included = {{"1", 1}}}, "nobody left to win");
    refuses({.included = {{"0", 1}, {"1", 1}}}, "costs 2, which is more than the budget 1");
    refuses({.given = Plan{{"0", 0.5}}, .included = {{"0", 1}}}, "passes its cap");
    refuses({.excluded = {"nobody"}}, "unknown action, 'nobody'");
    refuses({.active = {10}}, "has only 10");
    refuses({.audience = {{{0}, {2}}}, .active = {0, 2}}, "nothing to gain");
    refuses({.active = {0, 1, 2, 3, 4}, .excluded = {"5", "6", "7", "8", "9"}},
            "no action is left");
}

TEST_CASE("a second wave is the same on any number of threads") {
    Random random(5);
    const Strategy strategy = Strategy::personal(graph_of(hub_arcs(random, 3000, 0.1)));
    SolveOptions options{.budget = 3, .campaign = {.excluded = {"1"}, .included = {{"2", 0.3}}}};
    for (NodeId node = 7; node < 3000; node += 7) {
        options.campaign.active.push_back(node);
    }
    const Solution alone = solve(strategy, options, {.threads = 1});
    const Solution shared = solve(strategy, options, {.threads = 3});
    CHECK(answer_of(alone) == answer_of(shared));
    CHECK(alone.contributions == shared.contributions);
}

} // namespace actimax::test
