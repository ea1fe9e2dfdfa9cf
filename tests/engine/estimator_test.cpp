#include "fixtures.hpp"
#include "parallel/measure/validation.hpp"

#include <doctest/doctest.h>

namespace actimax::test {
namespace {

constexpr std::uint64_t many_draws = 150'000;

Score score(const Graph& graph, Model model, SampleKind kind, const std::vector<double>& h,
            Scoring scoring = Scoring::whole, Bulk quota = no_quota) {
    Sampling sampling(graph, model, kind);
    const std::array plans{seeds_of(h)};
    return Validator(sampling.run, sampling.source)
        .validate(plans, many_draws, Risk::of(1e-6), {quota}, {}, Way{scoring})
        .scores[0];
}

/// A variable in [0, total] has at most the variance of a coin with the same mean.
void check_mean(double mean, double exact, double total) {
    const double share = std::min(exact / total, 1.0);
    CHECK(std::abs(mean - exact) <= total * (frequency_tolerance(share, many_draws) + 1e-9));
}

/// Holds every estimator and the simulator to the oracle, and returns the oracle's values.
oracle::Values check_all(const oracle::Arcs& arcs, Model model, const std::vector<double>& h,
                         const std::string& probability = {}) {
    const oracle::Values exact = oracle::Exact(arcs, model == Model::lt).at(h);
    const Graph graph = graph_of(arcs, probability);
    const double total = graph.total_activity();
    const double nodes = graph.node_count();

    const Score by_arcs = score(graph, model, SampleKind::arc, h);
    check_mean(total * by_arcs.lower_bound, exact.lower, total);
    check_mean(total * by_arcs.estimate, exact.activity, total);
    check_mean(total * by_arcs.upper_bound, exact.upper, total);
    check_mean(total * score(graph, model, SampleKind::weighted_node, h).estimate, exact.upper,
               total);
    check_mean(nodes * score(graph, model, SampleKind::uniform_node, h).estimate, exact.spread,
               nodes);

    Plan plan;
    for (NodeId node = 0; node < h.size(); ++node) {
        plan.push_back({graph.label(node), h[node]});
    }
    const Evaluation simulated =
        evaluate(Strategy::seeds(graph), plan, {.model = model, .runs = many_draws});
    check_mean(simulated.value.estimate, exact.activity, total);
    check_mean(simulated.spread.estimate, exact.spread, nodes);
    return exact;
}

} // namespace

TEST_CASE("the estimators and the simulator agree with the oracle on random graphs") {
    Random random(21);
    for (const Model model : models) {
        for (int instance = 0; instance < 8; ++instance) {
            std::vector<double> h(6);
            for (double& chance : h) {
                chance = std::clamp(1.6 * random.unit() - 0.55, 0.0, 1.0);
            }
            const oracle::Values exact = check_all(random_arcs(random, 6, 10, model), model, h);
            CHECK(exact.lower <= exact.activity);
            CHECK(exact.activity <= exact.upper);
        }
    }
}

TEST_CASE("each way to validate agrees with the oracle when most samples are clipped") {
    Random random(23);
    int overstated = 0;
    for (const Model model : models) {
        for (const double strength : {0.15, 1.6}) {
            const oracle::Arcs arcs = random_arcs(random, 6, 11, model);
            std::vector<double> h(6);
            h[random.below(6)] = strength * 0.6;
            h[random.below(6)] = std::min(1.0, strength);
            const oracle::Values exact = oracle::Exact(arcs, model == Model::lt).at(h);
            const Graph graph = graph_of(arcs);
            for (const auto& [kind, share] :
                 {std::pair(SampleKind::arc, exact.activity / graph.total_activity()),
                  {SampleKind::uniform_node, exact.spread / 6}}) {
                for (const Scoring scoring : {Scoring::first_seed, Scoring::two_levels}) {
                    const Score found = score(graph, model, kind, h, scoring, 1);
                    CHECK(found.limits.low <= share);
                    CHECK(found.limits.high >= share);
                    CHECK(found.limits.high - found.limits.low < 0.15);
                    overstated += found.draws.mean() > found.limits.high ? 1 : 0;
                }
            }
        }
    }
    CHECK(overstated >= 4);
}

TEST_CASE("LT weights that pass 1 by rounding are scaled alike in samples and in simulation") {
    // Scaled, each of these arcs has 1/10,000. Cut off at 1, the last would never be live.
    oracle::Arcs arcs;
    for (unsigned tail = 1; tail <= 10'000; ++tail) {
        arcs.push_back(
            {tail, 0, tail % 2 == 0 ? 1.00010e-4 : 1.00008e-4, tail == 10'000 ? 1.0 : 0});
    }
    arcs.back().probability = 0.8e-4;
    arcs.front().probability += 0.2e-4;
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    constexpr std::uint64_t runs = 2'000'000;
    const double tolerance = frequency_tolerance(0.8e-4, runs);
    CHECK(
        std::abs(
            evaluate(strategy, {{"10000", 1}}, {.model = Model::lt, .runs = runs}).value.estimate -
            0.8e-4) < tolerance);
    CHECK(std::abs(
              solve(strategy, {.budget = 1, .model = Model::lt, .samples = runs}).value.estimate -
              0.8e-4) < tolerance);
}

TEST_CASE("they agree under weighted cascade and under one probability for all") {
    const std::vector<double> h{0.5, 0, 0.2, 0, 0.1};
    const oracle::Arcs cascade{{0, 1, 1. / 3}, {2, 1, 1. / 3}, {3, 1, 1. / 3}, {1, 2, 0.5},
                               {4, 2, 0.5},    {2, 3, 1},      {3, 4, 0.5},    {0, 4, 0.5}};
    oracle::Arcs constant = cascade;
    for (oracle::Arc& arc : constant) {
        arc.probability = 0.3;
    }
    for (const Model model : models) {
        check_all(cascade, model, h, "wc");
        check_all(constant, model, h, "0.3");
    }
}

TEST_CASE("the two ends of an arc are not independent") {
    for (const Model model : models) {
        CHECK(check_all({{0, 1, 1}}, model, {0.5, 0}).activity == 0.5);
    }
}

TEST_CASE("under LT a node's chance of being a seed is no extra weight into it") {
    CHECK(check_all({{0, 1, 0.5}}, Model::lt, {1, 0.5}).activity == 0.75);
}

TEST_CASE("the activity is not submodular") {
    const oracle::Arcs arcs{{0, 1, 1}, {1, 2, 0}, {3, 2, 1}};
    for (const Model model : models) {
        CHECK(check_all(arcs, model, {0, 0, 0, 0}).activity == 0);
        CHECK(check_all(arcs, model, {1, 0, 0, 0}).activity == 1);
        CHECK(check_all(arcs, model, {0, 0, 0, 1}).activity == 1);
        CHECK(check_all(arcs, model, {1, 0, 0, 1}).activity == 3);
    }
}

TEST_CASE("the activity is not supermodular") {
    const oracle::Arcs arcs{{1, 0, 1}, {1, 2, 1}, {2, 3, 1}};
    for (const Model model : models) {
        CHECK(check_all(arcs, model, {0, 1, 0, 0}).activity == 3);
        CHECK(check_all(arcs, model, {0, 0, 1, 0}).activity == 1);
        CHECK(check_all(arcs, model, {0, 1, 1, 0}).activity == 3);
    }
}

TEST_CASE("evaluate agrees with the oracle for every kind of strategy") {
    Random random(22);
    for (const Kind kind : kinds) {
        for (const Model model : models) {
            const oracle::Arcs arcs = random_arcs(random, 6, 9, model);
            const Graph graph = graph_of(arcs);
            const Offering offering = random_offering(random, graph, kind, 4);
            const Plan plan{
                {offering.names[0], 0.5}, {offering.names[2], 0.37}, {offering.names[3], 0.1}};
            const oracle::Values exact =
                oracle::Exact(arcs, model == Model::lt).at(offering.h_of(plan));
            EvaluateOptions options{.model = model, .runs = many_draws};
            check_mean(evaluate(offering.strategy, plan, options).value.estimate, exact.activity,
                       graph.total_activity());
            options.objective = Objective::influence;
            check_mean(evaluate(offering.strategy, plan, options).value.estimate, exact.spread, 6);
        }
    }
}

TEST_CASE("the gamma-delta rule keeps its promise") {
    const oracle::Arcs arcs{{0, 1, 0.2, 5}, {1, 2, 0.3, 40}, {2, 3, 0.9}, {3, 0, 0.5}};
    const double exact = oracle::Exact(arcs, false).at({0.36, 0, 0, 0}).activity;
    const Strategy strategy = Strategy::personal(graph_of(arcs));
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        const Evaluation result =
            evaluate(strategy, {{"0", 0.2}}, {.gamma = 0.1, .delta = 1e-4, .seed = seed});
        CHECK(std::abs(result.value.estimate - exact) <= 0.1 * exact);
        CHECK(result.value.low <= exact);
        CHECK(result.value.high >= exact);
        CHECK(result.stopped_by == StoppedBy::converged);
    }
}

TEST_CASE(
    "the gamma-delta rule searches backwards on a large graph and forwards for a rare value") {
    // Pairs of nodes, with one arc each.
    oracle::Arcs arcs;
    Plan tails;
    for (unsigned tail = 0; tail < 60'000; tail += 2) {
        arcs.push_back({tail, tail + 1, 0.3});
        tails.push_back({std::to_string(tail), 0.5});
    }
    const Strategy strategy = Strategy::seeds(graph_of(arcs));
    for (const std::size_t seeded : {tails.size(), std::size_t{1}}) {
        tails.resize(seeded);
        const Evaluation result = evaluate(strategy, tails, {.gamma = 0.05});
        for (const auto& [found, each] : {std::pair(result.value, 0.15), {result.spread, 0.65}}) {
            CHECK(found.low <= each * static_cast<double>(seeded));
            CHECK(found.high >= each * static_cast<double>(seeded));
            CHECK(found.high < 1.11 * found.low);
        }
        CHECK(result.runs < 200'000);
    }
}

TEST_CASE("a value that cannot vary is known at once and exactly") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 0}, {2, 3, 1, 2.5}}));
    for (const auto& [seed, value] : {std::pair("0", 0.0), std::pair("2", 2.5)}) {
        const Evaluation result = evaluate(strategy, {{seed, 1}}, {.gamma = 0.001});
        CHECK(result.value.low == value);
        CHECK(result.value.high == value);
        CHECK(result.value.standard_error == 0);
        CHECK(result.runs < 1000);
    }
}

TEST_CASE("a small variance counts beside a large value") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1, 1e7}, {0, 2, 0.5, 1}}));
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        for (const std::optional<double> gamma : {std::optional<double>(), {1e-9}}) {
            const Estimate value =
                evaluate(strategy, {{"0", 1}},
                         {.runs = 10'000, .gamma = gamma, .delta = 1e-4, .seed = seed})
                    .value;
            CHECK(value.low <= 1e7 + 0.5);
            CHECK(value.high >= 1e7 + 0.5);
            CHECK(value.standard_error > 0);
        }
    }
}

TEST_CASE("a fixed number of runs covers an event that they seldom or never see") {
    for (const double chance : {1e-6, 5e-4, 2e-3, 0.999}) {
        const Strategy strategy = Strategy::seeds(graph_of({{0, 1, chance}}));
        for (std::uint64_t seed = 1; seed <= 20; ++seed) {
            const Estimate value =
                evaluate(strategy, {{"0", 1}}, {.delta = 1e-4, .seed = seed}).value;
            CHECK(value.low <= chance);
            CHECK(value.high >= chance);
            CHECK(value.high - value.low < 0.02);
        }
    }
}

} // namespace actimax::test
