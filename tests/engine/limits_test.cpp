// What limits on time and memory may change, and how soon there is a first plan.

#include "fixtures.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/player.hpp"

#include <doctest/doctest.h>

#include <map>
#include <numeric>

namespace actimax::test {
namespace {

/// The nodes that the first epoch's walks reach.
std::uint64_t visits_for_a_first_plan(const Strategy& strategy, const SolveOptions& options) {
    const Problem problem(strategy, options);
    Sampling sampling(strategy.graph(), options.model, problem.sample_kind());
    const Tuning& tuning = sampling.run.tuning;
    Scoreboard board(sampling.run, problem, sampling.source, 1);
    Stock stock(false);
    Player(sampling.run, problem, sampling.source, board, stock)
        .play(first_epoch(first_sample_work(sampling.source, problem.lattice, tuning),
                          problem.goal(tuning), {}, tuning));
    CHECK(board.solution({}).spent == options.budget);
    return sampling.run.sample_entries;
}

oracle::Arcs path_of(unsigned nodes, double probability) {
    oracle::Arcs arcs;
    for (unsigned tail = 0; tail + 1 < nodes; ++tail) {
        arcs.push_back({tail, tail + 1, probability});
    }
    return arcs;
}

} // namespace

TEST_CASE("a solve that has converged under a limit has the answer of one without") {
    const Strategy strategy = Strategy::personal(example_graph());
    const SolveOptions options{.budget = 4, .epsilon = 0.15};
    const std::string free = answer_of(solve(strategy, options));
    std::map<StoppedBy, int> endings;
    const auto check = [&](const Control& control) {
        try {
            const Solution solution = solve(strategy, options, control);
            ++endings[solution.stopped_by];
            CHECK((solution.stopped_by != StoppedBy::converged || answer_of(solution) == free));
        } catch (const LimitError&) {
            ++endings[control.max_memory > 0 ? StoppedBy::memory : StoppedBy::time];
        }
    };
    for (const std::uint64_t mebibytes : {24, 28, 32, 40, 56, 100}) {
        check({.threads = 2, .max_memory = mebibytes * mebibyte});
    }
    CHECK(endings[StoppedBy::memory] > 0);
    CHECK(endings[StoppedBy::converged] > 0);
    for (const double seconds : {0.02, 0.05, 0.1, 0.2, 0.5, 0.99, 1000.0}) {
        check({.time_limit = seconds});
    }
}

TEST_CASE("a solve that the clock ends has used half of its time") {
    const Strategy strategy = Strategy::personal(example_graph({.probability = "0.2"}));
    std::optional<Solution> timed;
    double seconds = 0.25;
    while (!timed) {
        try {
            timed =
                solve(strategy, {.budget = 0.4, .epsilon = 0.002}, {.time_limit = seconds *= 2});
        } catch (const LimitError&) {
            REQUIRE(seconds < 100); // A slow machine gets more time for a first result.
        }
    }
    CHECK(timed->stopped_by == StoppedBy::time);
    CHECK(timed->seconds.total >= seconds / 2);
}

TEST_CASE("a pool whose time is up stops short with the first of its samples") {
    Sampling sampling(example_graph(), Model::ic, SampleKind::arc);
    Pool hurried(sampling.run, sampling.source, Purpose::selection);
    hurried.grow_to(100'000, 0);
    const std::uint64_t drawn = hurried.size();
    CHECK(drawn > 0);
    CHECK(drawn < 100'000);
    hurried.grow_to(5000, 1e9);
    Pool calm(sampling.run, sampling.source, Purpose::selection);
    calm.grow_to(5000);
    const std::vector<double> h(sampling.graph.node_count(), 0.01);
    CHECK(hurried.entry_count() == calm.entry_count());
    CHECK(pool_sum(hurried, Quantity::activity, h) == pool_sum(calm, Quantity::activity, h));
}

TEST_CASE("a certificate that is short of time skips to its last pass and stays true") {
    Random random(91);
    const Graph graph = graph_of(hub_arcs(random, 14, 0.5));
    Tuning tuning;
    tuning.limits.passes_to_finish = 1e18;
    for (const Kind kind : kinds) {
        Sampling sampling(graph, Model::ic, SampleKind::arc, 1, {}, tuning);
        sampling.control.time_limit = 1e6;
        const Offering offering = random_offering(random, graph, kind, 6);
        const Lattice lattice(offering.strategy.data(), 2 * offering.step, offering.step);
        Pool pool(sampling.run, sampling.source, Purpose::selection);
        pool.grow_to(300);
        double best = 0;
        oracle::for_each_plan(offering.capacities, 2, [&](const std::vector<unsigned>& plan) {
            best = std::max(best, pool_sum(pool, Quantity::activity, offering.h_of_steps(plan)));
        });
        std::vector<ActionId> all(offering.names.size());
        std::iota(all.begin(), all.end(), 0);
        const PoolIndex index(sampling.run, lattice, pool, no_probes, all);
        const TunedCuts cuts = tune_multipliers(sampling.run, index, {0, 1}, 1'000'000'000 / 4);
        CHECK(sampling.run.held_by == StoppedBy::time);
        CHECK(certify(sampling.run, index, cuts.multipliers).ceiling >= best);
    }
}

TEST_CASE("a call that is cut short falls back on its best plan and its insurance") {
    const Strategy strategy = Strategy::seeds(graph_of({{0, 1, 1}, {2, 3, 0}}));
    const Problem problem(strategy, {.budget = 1});
    Sampling sampling(strategy.graph(), Model::ic, SampleKind::arc);
    Scoreboard board(sampling.run, problem, sampling.source, 1);
    for (const ActionId action : {0, 2, 3}) {
        board.validate({board.contender(Quantity::activity, {action})}, 10'000, {});
    }
    board.insure({5000, 10'000});
    CHECK(board.solution({}).plan == Plan{{"3", 1}});
    CHECK(board.solution({}).guarantee.optimum_at_most == 2);
    board.fall_back();
    CHECK(board.solution({}).plan == Plan{{"0", 1}});
    CHECK(board.solution({}).guarantee.ratio > 0.9);
}

TEST_CASE("an evaluation has the same answer under any limit on memory and any threads") {
    for (const auto& [model, probability] :
         {std::pair(Model::ic, "wc"), {Model::ic, "trivalency"}, {Model::lt, "wc"}}) {
        const Strategy strategy = Strategy::seeds(example_graph({.probability = probability}));
        const Plan plan = baseline_plan(strategy, Baseline::degree);
        const EvaluateOptions options{.model = model, .runs = 64};
        const double free = evaluate(strategy, plan, options).value.estimate;
        int answers = 0;
        for (const unsigned threads : {1, 3}) {
            const Control unlimited;
            const std::uint64_t least =
                Run(unlimited, strategy.graph().data().bytes()).memory.used() + threads * mebibyte;
            for (std::uint64_t more = 0; more < mebibyte / 2; more += mebibyte / 32) {
                try {
                    const Evaluation found = evaluate(
                        strategy, plan, options, {.threads = threads, .max_memory = least + more});
                    answers += found.stopped_by == StoppedBy::converged ? 1 : 0;
                    CHECK(found.value.estimate == free);
                } catch (const LimitError&) {
                    CHECK(more < mebibyte / 4);
                }
            }
        }
        CHECK(answers >= 16);
    }
}

TEST_CASE("the first plan on a long path takes a bounded walk") {
    // Each of 4,096 samples would walk a third of the path, which is 270 million nodes.
    const Strategy strategy = Strategy::personal(graph_of(path_of(200'000, 1), "wc"));
    CHECK(visits_for_a_first_plan(strategy, {.budget = 10}) < 30'000'000);
}

TEST_CASE("the first plan for one action on many nodes asks about each only a few times") {
    constexpr NodeId nodes = 50'000;
    const Graph graph = graph_of(path_of(nodes, 0.1));
    Action everyone{.name = "all", .cap = 1000};
    for (NodeId node = 0; node < nodes; ++node) {
        everyone.targets.push_back({node});
    }
    std::uint64_t calls = 0;
    const Strategy strategy =
        Strategy::custom(graph, {everyone}, [&](NodeId, std::span<const double> amounts) {
            ++calls;
            return 1e-8 * amounts[0];
        });
    visits_for_a_first_plan(strategy, {.budget = 500, .step = 1});
    // Three runs of greedy would ask twice about every node for each of 500 steps.
    CHECK(calls < 3 * 2 * 500 * nodes / 10);
}

} // namespace actimax::test
