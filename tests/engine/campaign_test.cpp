#include "instance.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/solvers/methods.hpp"
#include "properties.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <sstream>

namespace actimax::test {
namespace {

constexpr std::array<unsigned, 8> feature_sets{
    audience, costs, given, rounds, costs | given, every_feature, every_feature, every_feature};

Instance any_campaign(Random& random) {
    const Kind kind = any_of(random, kinds);
    const Model model = any_of(random, models);
    Instance instance(random, kind, model, any_of(random, feature_sets));
    instance.options.objective =
        any_of(random, std::array{Objective::activity, Objective::influence});
    instance.options.seed = random.bits();
    return instance;
}

Plan plan_on(const Lattice& lattice, const StepList& steps) {
    return lattice.named(lattice.spending(steps));
}

/// Node 0 is followed by `fans` nodes, and nodes 1 to `pairs` by one each.
Graph star_and_pairs(unsigned fans, unsigned pairs) {
    oracle::Arcs arcs;
    for (unsigned fan = 0; fan < fans + pairs; ++fan) {
        arcs.push_back({fan < pairs ? fan + 1 : 0, 100 + fan, 1});
    }
    return graph_of(arcs);
}

} // namespace

TEST_CASE("every claim of a campaign holds against the enumerated optimum") {
    check_property(400, [](Random& random) {
        Instance instance = any_campaign(random);
        SolveOptions& options = instance.options;
        const bool sandwich = options.campaign.costs.empty() && random.below(3) == 0;
        options.method = sandwich ? Method::sandwich : Method::certified;
        options.samples = any_of(random, std::array<std::uint64_t, 4>{1, 100, 1000, 20'000});
        options.epsilon = 0.3;
        options.delta = 1e-4;
        RC_ASSERT(instance.claims_hold(solve(instance.offering.strategy, options, {.threads = 1})));
    });
}

TEST_CASE("every claim of a campaign holds when most samples are clipped") {
    int with_clips = 0;
    check_property(300, [&](Random& random) {
        Instance instance = any_campaign(random);
        const ClippedSolve clipped = solve_with_tiny_quotas(instance, random);
        with_clips += clipped.has_clips ? 1 : 0;
        RC_ASSERT(instance.claims_hold(clipped.solution));
    });
    CHECK(with_clips > 30);
}

TEST_CASE("a campaign's ceilings hold on the pool itself for every plan within the budget") {
    int tight = 0;
    check_property(300, [&](Random& random) {
        const Instance instance = any_campaign(random);
        const Problem problem(instance.offering.strategy, instance.options);
        Sampling sampling(instance.offering.strategy.graph(), instance.options.model,
                          problem.sample_kind(), 1, instance.options.campaign);
        Pool pool(sampling.run, sampling.source, Purpose::selection,
                  any_of(random, std::array<Bulk, 3>{1, 3, no_quota}));
        pool.grow_to(60);
        double best = 0;
        instance.for_each_plan([&](const Plan& plan) {
            best = std::max(best, pool_sum(pool, Quantity::activity, instance.h_of(plan)));
        });
        const Probes probes(sampling.run, sampling.source, pool, nullptr, 8);
        const Selection selection =
            sampling.select(problem.lattice, problem.quantities(), pool, probes);
        RC_ASSERT(selection.ceiling >= best - 1e-9);
        const PoolIndex poor(sampling.run, problem.lattice, pool, probes, {2});
        for (const PoolIndex* index : {&std::as_const(*selection.index), &poor}) {
            const TunedCuts tuning =
                tune_multipliers(sampling.run, *index, selection.plans[0].steps, 20);
            const double ceiling = certify(sampling.run, *index, tuning.multipliers).ceiling;
            RC_ASSERT(ceiling >= best - 1e-9);
            tight += ceiling < 1.1 * best ? 1 : 0;
        }
    });
    CHECK(tight > 150);
}

TEST_CASE("with prices and a given plan each step is the best that still fits") {
    check_property(100, [](Random& random) {
        const Instance instance(random, any_of(random, kinds), Model::ic, costs | given);
        const Problem problem(instance.offering.strategy, instance.options);
        const Lattice& lattice = problem.lattice;
        Sampling sampling(instance.offering.strategy.graph(), Model::ic, SampleKind::arc);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(200);
        std::vector<ActionId> all(lattice.strategy().action_count());
        std::iota(all.begin(), all.end(), 0);
        const PoolIndex index(sampling.run, lattice, pool, no_probes, all);
        const Quantity quantity = any_of(random, std::array{Quantity::activity, Quantity::upper});
        const Greedy greedy(sampling.run, index, quantity);
        StepList steps;
        for (const ActionId chosen : greedy.state().steps()) {
            const double before = pool_sum(pool, quantity, instance.h_of(plan_on(lattice, steps)));
            std::vector<double> offers;
            for (const ActionId action : all) {
                std::vector<std::string> order{lattice.strategy().name(action)};
                for (const ActionId step : steps) {
                    order.push_back(lattice.strategy().name(step));
                }
                const Plan plan = plan_of(order, lattice.step());
                const double gain = pool_sum(pool, quantity, instance.h_of(plan)) - before;
                offers.push_back(instance.allows(plan) ? gain / lattice.prices()[action] : -1);
            }
            RC_ASSERT(offers[chosen] >= std::ranges::max(offers) - 1e-3);
            steps.push_back(chosen);
        }
    });
}

TEST_CASE("a dear action wins where cheap ones would leave too little for it") {
    // By gain over cost the pairs come first, and then the star, worth 60, no longer fits.
    const Strategy strategy = Strategy::seeds(star_and_pairs(60, 3));
    SolveOptions options{.budget = 10};
    for (NodeId node = 0; node < strategy.graph().node_count(); ++node) {
        options.campaign.costs.push_back(
            {strategy.graph().label(node), node >= 1 && node <= 3 ? 0.01 : 10});
    }
    for (const Objective objective : {Objective::activity, Objective::influence}) {
        options.objective = objective;
        const Solution solution = solve(strategy, options);
        CHECK(solution.order == std::vector<std::string>{"0"});
        CHECK(solution.spent == 10);
        CHECK(solution.guarantee.ratio > 0.9);
    }
}

TEST_CASE("a campaign that can buy or gain nothing is refused with the cause") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1}, {2, 1, 1}}));
    const auto refusal = [&](SolveOptions options, Campaign campaign) -> std::string {
        options.campaign = std::move(campaign);
        try {
            return "spent " + std::to_string(solve(strategy, options).spent);
        } catch (const InputError& error) {
            return error.what();
        }
    };
    const std::vector<ActionCost> dear{{"0", 5}, {"1", 3}, {"2", 4}};
    CHECK(refusal({.budget = 2}, {.costs = dear})
              .starts_with("the budget 2 buys nothing: the cheapest step, 1 on '1', costs 3"));
    CHECK(refusal({}, {.costs = {{"0", 1e-300}}}).find("a unit of money") != std::string::npos);
    CHECK(refusal({.budget = 0.5}, {.costs = {{"0", 0.25}}}) == "spent 0.250000");
    CHECK(refusal({.method = Method::sandwich}, {.costs = dear}).find("--costs") !=
          std::string::npos);
    CHECK(refusal({}, {.given = Plan{{"0", 1}, {"1", 0.5}, {"2", 1}}}).find("the given plan") !=
          std::string::npos);
    CHECK(refusal({}, {.audience = std::vector<AudienceMember>{{0}, {2}}})
              .starts_with("the audience leaves nothing to gain"));
}

TEST_CASE("the baselines keep to a campaign's budget and caps and spend what they can") {
    check_property(200, [](Random& random) {
        const Instance instance = any_campaign(random);
        const auto baseline =
            static_cast<Baseline>(random.below(static_cast<unsigned>(Baseline::voterank) + 1));
        const Plan plan = baseline_plan(instance.offering.strategy, baseline, instance.options);
        RC_ASSERT(instance.allows(plan));
        for (const std::string& action : instance.offering.names) {
            Plan more = plan;
            const auto found = std::ranges::find(more, action, &Plan::value_type::action);
            (found != more.end() ? *found : more.emplace_back(action, 0)).amount +=
                instance.offering.step;
            RC_ASSERT(!instance.allows(more));
        }
    });
    const Strategy strategy = Strategy::seeds(star_and_pairs(5, 2));
    const auto leader = [&](Campaign campaign) {
        return baseline_plan(strategy, Baseline::degree,
                             {.budget = 1, .campaign = std::move(campaign)})[0]
            .action;
    };
    CHECK(leader({}) == "0");
    CHECK(leader({.costs = {{"2", 0.1}}}) == "2");
    CHECK(leader({.given = Plan{{"0", 1}}}) == "1");
    CHECK(leader({.audience = std::vector<AudienceMember>{{*strategy.graph().find("101")}}}) ==
          "2");
}

TEST_CASE("seeds priced by degree are proved although thousands are nearly as good a buy") {
    std::stringstream text;
    generate_graph({.nodes = 40'000, .arcs = 200'000}, text);
    oracle::Arcs arcs;
    std::vector<unsigned> degrees(40'000);
    for (std::string line; std::getline(text, line);) {
        if (oracle::Arc arc{}; std::istringstream(line) >> arc.tail >> arc.head) {
            arcs.push_back(arc);
            ++degrees[arc.tail];
        }
    }
    SolveOptions options{.budget = 20, .samples = 500'000};
    for (std::size_t node = 0; node < degrees.size(); ++node) {
        if (degrees[node] > 0) {
            options.campaign.costs.push_back({std::to_string(node), 1 + degrees[node] / 5.0});
        }
    }
    // A tuning whose slivers of all those nodes overspend the budget proves under a half.
    CHECK(solve(Strategy::seeds(graph_of(arcs, "wc")), options).guarantee.ratio > 0.65);
}

TEST_CASE("a campaign has the same answer on any number of threads") {
    const Strategy strategy = Strategy::personal(example_graph({.probability = "0.1"}));
    SolveOptions options{.budget = 4, .epsilon = 0.3};
    std::vector<AudienceMember> members;
    for (NodeId node = 0; node < strategy.graph().node_count(); node += 2) {
        members.push_back({node, 1.0 + node % 5});
        options.campaign.costs.push_back({strategy.graph().label(node), 0.5 + node % 7 / 3.0});
    }
    options.campaign.audience = members;
    options.campaign.given = baseline_plan(strategy, Baseline::degree, {.budget = 1.4});
    options.campaign.rounds = 4;
    CHECK(answer_of(solve(strategy, options, {.threads = 1})) ==
          answer_of(solve(strategy, options, {.threads = 5})));
}

} // namespace actimax::test
