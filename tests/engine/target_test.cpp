#include "instance.hpp"
#include "parallel/solvers/ceilings.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <actimax/error.hpp>

#include <doctest/doctest.h>

#include <map>

namespace actimax::test {
namespace {

/// What the cheapest plan costs that is worth a value, within an instance's budget.
double cheapest(const Instance& instance, double value) {
    double least = unlimited;
    instance.for_each_plan([&](const Plan& plan) {
        if (const double cost = instance.cost(plan);
            cost < least && instance.value(plan) >= value) {
            least = cost;
        }
    });
    return least;
}

/// With a target that some budget meets, or a little more.
Instance any_target(Random& random) {
    const Kind kind = any_of(random, kinds);
    const Model model = any_of(random, models);
    Instance instance(random, kind, model,
                      static_cast<unsigned>(random.below(3) == 0 ? 0 : random.below(128)));
    SolveOptions& options = instance.options;
    options.objective = any_of(random, std::array{Objective::activity, Objective::influence});
    options.seed = random.bits();
    options.delta = 1e-4;
    options.budget += static_cast<double>(random.below(3)) * instance.offering.step;
    const double value = std::max(instance.optimum(), 0.01) * (0.3 + 0.9 * random.unit());
    const bool is_share = value < instance.total() && random.below(2) == 0;
    options.target = {is_share ? value / instance.total() : value, is_share};
    return instance;
}

/// Stars of 40, 39, ... 11 nodes, whose hubs win all their fans.
Strategy falling_stars() {
    oracle::Arcs arcs;
    for (unsigned hub = 0, fan = 30; hub < 30; ++hub) {
        for (unsigned left = 39 - hub; left > 0; --left) {
            arcs.push_back({hub, fan++, 1});
        }
    }
    return Strategy::seeds(graph_of(arcs));
}

Solution aim_at(TargetValue target, double budget = unlimited, Campaign campaign = {}) {
    return solve(falling_stars(), {.budget = budget,
                                   .objective = Objective::influence,
                                   .campaign = std::move(campaign),
                                   .target = target});
}

} // namespace

TEST_CASE("every claim of a target holds against enumeration") {
    int reached = 0;
    int bounded = 0;
    check_property(300, [&](Random& random) {
        Instance instance = any_target(random);
        SolveOptions& options = instance.options;
        options.epsilon = 0.4;
        if (random.below(2) == 0) {
            options.samples = any_of(random, std::array<std::uint64_t, 3>{1, 100, 3000});
        }
        // A first guess of one step makes the search grow.
        Tuning tuning;
        tuning.target.first_steps = random.below(2) == 0 ? 1 : tuning.target.first_steps;
        const Solution solution =
            solve(instance.offering.strategy, options, {.threads = 1}, tuning);
        const auto [value, has_reached, at_least] = solution.target.value();
        const double scale = options.target->is_share ? instance.total() : 1;
        RC_ASSERT(std::abs(value - scale * options.target->value) < 1e-9);
        RC_ASSERT(has_reached == (solution.value.low >= value));
        RC_ASSERT(solution.spent <= options.budget + 1e-9);
        RC_ASSERT(at_least <= cheapest(instance, value) + 1e-9);
        reached += has_reached ? 1 : 0;
        bounded +=
            at_least > instance.cost(options.campaign.included) + 1.5 * solution.step ? 1 : 0;
        options.budget = has_reached ? solution.spent : options.budget;
        RC_ASSERT(instance.claims_hold(solution));
    });
    CHECK(reached > 120);
    CHECK(reached < 280);
    CHECK(bounded > 50);
}

TEST_CASE("a target within reach takes at most a step more than the cheapest plan") {
    int tried = 0;
    int dearer = 0;
    check_property(100, [&](Random& random) {
        Instance instance = any_target(random);
        const Solution solution = solve(instance.offering.strategy, instance.options);
        // No proof can come for a plan that only just reaches it.
        const double least = cheapest(instance, 1.01 * solution.target->value);
        if (!std::isinf(least)) {
            RC_ASSERT(solution.target->reached);
            double dearest = 1;
            for (const ActionCost& price : instance.options.campaign.costs) {
                dearest = std::max(dearest, price.cost);
            }
            RC_ASSERT(solution.spent <= 1.1 * least + dearest * solution.step + 1e-9);
            ++tried;
            dearer += solution.spent > least + 1e-9 ? 1 : 0;
        }
    });
    CHECK(tried > 60);
    CHECK(dearer < tried / 4);
}

TEST_CASE("a target is met by the fewest hubs and fewer are ruled out") {
    // Nine hubs win 324 nodes, and ten 355.
    const Solution solution = aim_at({340});
    CHECK(solution.spent == 10);
    CHECK(solution.target->reached);
    CHECK(solution.target->budget_at_least >= 9);
    CHECK(solution.target->budget_at_least <= 10);
    CHECK(solution.guarantee.optimum_at_most < 1.1 * 355);
    CHECK(solution.steps.size() == 10);
    CHECK(solution.contributions.size() == 10);
}

TEST_CASE("a target that is met for sure needs no margin") {
    const Solution solution = aim_at({1, true});
    CHECK(solution.target->reached);
    CHECK(solution.spent == 30);
    CHECK(solution.value.low == solution.total);
    for (std::uint64_t seed = 1; seed <= 6; ++seed) { // The estimate lies on either side.
        CHECK(solve(falling_stars(), {.budget = 2,
                                      .objective = Objective::influence,
                                      .seed = seed,
                                      .target = TargetValue{79}})
                  .target->reached);
    }
}

TEST_CASE("an included amount of many digits does not take a step from the ceiling") {
    for (const double amount : {14.0 / 15, 1.0 / 3, 0.7777777777777}) {
        const Solution solution = aim_at({20}, unlimited, {.included = {{"29", amount}}});
        CHECK(solution.guarantee.optimum_at_most >= 40 + 11 * amount);
    }
}

TEST_CASE("one nearly free action does not change the way to a target") {
    for (const double cost : {1e-7, 1e-20}) {
        const Solution solution = aim_at({340}, unlimited, {.costs = {{"500", cost}}});
        CHECK(solution.spent < 10.1);
        CHECK(solution.guarantee.ratio > 0.85);
    }
}

TEST_CASE("a dear step is not bought for a target that cheap ones reach") {
    // Every hub offers more for its price than a fan does.
    Campaign campaign;
    for (unsigned hub = 0; hub < 30; ++hub) {
        campaign.costs.push_back({std::to_string(hub), 10});
    }
    for (const auto& [target, least] : {std::pair(1.5, 2), {42.5, 13}, {39, 10}}) {
        const Solution solution = aim_at({target}, unlimited, campaign);
        CHECK(solution.target->reached);
        CHECK(solution.spent <= least + 1); // A proof may take one fan more.
        CHECK(solution.stopped_by == StoppedBy::converged);
    }
}

TEST_CASE("a cheaper budget is tried only for a dear step that may be needless") {
    const auto cheaper = [](std::vector<RunningTotal> totals) {
        return cheaper_budget(totals, {.step = 1, .is_priced = true}, Tuning().target);
    };
    CHECK(cheaper({{0, 0}, {1, 5}, {21, 35}}) == 21 * Tuning().target.undercut_share);
    CHECK(cheaper({{0, 0}, {50, 12}, {51, 17}}).has_value());
    CHECK_FALSE(cheaper({{0, 0}, {50, 400}, {51, 405}}).has_value());
    CHECK_FALSE(cheaper({{0, 0}, {1, 5}, {2, 9}}).has_value());
}

TEST_CASE("the only step is not bought for a target that the given plan reaches") {
    Campaign campaign{.given = Plan{{"0", 1}}};
    const NodeId nodes = falling_stars().graph().node_count();
    for (unsigned node = 2; node < nodes; ++node) {
        campaign.excluded.push_back(std::to_string(node));
    }
    CHECK(aim_at({30}, unlimited, campaign).spent == 0);
    CHECK(aim_at({60}, unlimited, campaign).spent == 1);
}

TEST_CASE("a notice rounds its limits outwards") {
    const Strategy seeds = Strategy::seeds(graph_of({{0, 1, 1}, {2, 3, 1}}));
    const Solution solution = solve(
        seeds,
        {.budget = unlimited,
         .objective = Objective::influence,
         .campaign = {.audience = std::vector<AudienceMember>{{0, 1'000'000}, {1, 3}, {3, 100}},
                      .active = {0},
                      .excluded = {"2", "3"}},
         .target = TargetValue{1'000'050}});
    CHECK(solution.notices.back().ends_with("no plan is worth more than 1000010"));
}

TEST_CASE("actions without an end do not make a target beyond reach an error") {
    const Strategy endless =
        Strategy::independent(falling_stars().graph(), {{"poster", {{0, Curve::geometric, 0.5}}}});
    for (const double budget : {1e9, unlimited}) {
        const Solution solution = solve(endless, {.budget = budget,
                                                  .objective = Objective::influence,
                                                  .samples = 2000,
                                                  .target = TargetValue{100}});
        CHECK(!solution.target->reached);
        CHECK(solution.value.high >= 40);
    }
}

TEST_CASE("without an end to the budget a search stops where the gains do and no sooner") {
    const auto with_poster = [](double rate, double target) {
        const Strategy poster = Strategy::independent(falling_stars().graph(),
                                                      {{"poster", {{0, Curve::geometric, rate}}}});
        return solve(poster, {.budget = unlimited,
                              .step = 1,
                              .objective = Objective::influence,
                              .samples = 20'000,
                              .target = TargetValue{target}});
    };
    // Ten steps leave a thousandth of the hub's 40 nodes.
    const Solution flat = with_poster(0.5, 100);
    CHECK(flat.spent == 10);
    CHECK(flat.notices.back().ends_with("more money adds next to nothing"));
    // Half of them take 69,315 steps.
    const Solution slow = with_poster(1e-5, 20);
    CHECK(slow.target->reached);
    CHECK(slow.spent > 65'536);
}

TEST_CASE("a target below 1 is taken as a value with a notice") {
    CHECK(aim_at({0.3}).notices.back().ends_with("for a share, write --target 30%"));
    CHECK(aim_at({0.3, true}).notices.empty());
}

TEST_CASE("a target that is met already takes no money") {
    for (const Campaign& campaign :
         {Campaign{.active = {40, 41, 42}}, Campaign{.given = Plan{{"0", 1}}}}) {
        const Solution solution = aim_at({3}, unlimited, campaign);
        CHECK(solution.plan.empty());
        CHECK(solution.target->reached);
        CHECK(solution.target->budget_at_least == 0);
    }
    // Results have twelve digits, and this target has more.
    CHECK(aim_at({1.0 / 3}, unlimited, {.audience = {{{0}, {40, 1.0 / 3}}}, .active = {40}})
              .plan.empty());
    CHECK(aim_at({std::numeric_limits<double>::denorm_min()}).spent == 1);
    CHECK(aim_at({3}, unlimited, {.included = {{"5", 1}}}).plan == Plan{{"5", 1}});
}

TEST_CASE("a target beyond reach gives the best plan and says so") {
    const Solution poor = aim_at({340}, 4);
    CHECK(poor.spent == 4);
    CHECK(poor.target->budget_at_least == 5);
    const Solution vain = aim_at({1000});
    CHECK(vain.value.estimate == 765);
    CHECK(vain.target->budget_at_least == unlimited);
    for (const Solution& solution : {poor, vain}) {
        CHECK(!solution.target->reached);
        CHECK(solution.notices.back().find("beyond reach") != std::string::npos);
    }
    for (const TargetValue target :
         {TargetValue{0}, TargetValue{1.01, true}, TargetValue{unlimited}}) {
        CHECK_THROWS_AS(aim_at(target), InputError);
    }
}

TEST_CASE("the way to a target is the same on any number of threads") {
    Random random(3);
    const Strategy strategy = Strategy::personal(graph_of(hub_arcs(random, 3000, 0.1)));
    const SolveOptions options{.budget = unlimited, .target = TargetValue{0.1, true}};
    const Solution alone = solve(strategy, options, {.threads = 1});
    const Solution shared = solve(strategy, options, {.threads = 3});
    CHECK(alone.target->reached);
    CHECK(answer_of(alone) == answer_of(shared));
    CHECK(alone.target->budget_at_least == shared.target->budget_at_least);
}

TEST_CASE("the rungs of a target's ladder together spend no more than their risk") {
    constexpr double delta = 1e-3;
    constexpr std::uint64_t size = 10'000;
    std::map<double, double> largest_sums; // By the rung that they rule out.
    for (int sum = 2400; sum < 3400; ++sum) {
        Ceilings ladder(Risk::of(delta), 0.3);
        ladder.add({static_cast<double>(sum), size});
        largest_sums[ladder.limit()] = sum;
    }
    double spent = 0;
    for (const auto& [rung, sum] : largest_sums) {
        double risk = delta;
        while (anytime_upper_limit(sum, size, Risk::of(risk / 1.01)) <= rung) {
            risk /= 1.01;
        }
        spent += risk;
    }
    CHECK(largest_sums.size() > 100);
    CHECK(spent <= delta);
    CHECK(spent > delta / 2);
}

} // namespace actimax::test
