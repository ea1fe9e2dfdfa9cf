#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <future>

namespace actimax::test {
namespace {

constexpr std::array methods{Method::certified, Method::sandwich};

/// Holds a solution's claims against forward simulation.
void check_against_simulation(const Strategy& strategy, const Solution& solution,
                              std::uint64_t runs = 2000) {
    const Estimate simulated = evaluate(strategy, solution.plan, {.runs = runs, .seed = 99}).value;
    CHECK(simulated.high >= solution.value.low);
    CHECK(simulated.low <= solution.value.high);
    CHECK(simulated.low <= solution.guarantee.optimum_at_most);
    // No plan is worth more than the ceiling, so the ratio of this one to any other is proved too.
    const Plan rival = baseline_plan(strategy, Baseline::degree,
                                     {.budget = solution.spent, .step = solution.step});
    CHECK(solution.guarantee.ratio *
              evaluate(strategy, rival, {.runs = runs, .seed = 98}).value.low <=
          simulated.high);
}

Strategy small_strategy(double probability) {
    Random random(51);
    return Strategy::personal(graph_of(hub_arcs(random, 150, 1), std::to_string(probability)));
}

} // namespace

TEST_CASE("the same seed gives the same answer on 1 and 2 and 7 threads") {
    Random random(52);
    const Graph graph = example_graph({.probability = "trivalency"});
    for (const Kind kind : {Kind::personal, Kind::segments}) {
        const Strategy strategy = random_offering(random, graph, kind, 30).strategy;
        for (const Method method : methods) {
            SolveOptions options{.budget = 4, .method = method, .epsilon = 0.5, .samples = 20'000};
            const Solution first = solve(strategy, options, {.threads = 1});
            const double value = evaluate(strategy, first.plan, {}, {.threads = 1}).value.estimate;
            for (const unsigned threads : {2U, 7U}) {
                CHECK(answer_of(solve(strategy, options, {.threads = threads})) ==
                      answer_of(first));
                CHECK(evaluate(strategy, first.plan, {}, {.threads = threads}).value.estimate ==
                      value);
            }
            options.seed = 2;
            CHECK(answer_of(solve(strategy, options)) != answer_of(first));
        }
    }
}

TEST_CASE("two solves can run at once") {
    const Strategy strategy = Strategy::personal(example_graph());
    const auto answer = [&](Model model) {
        return answer_of(solve(strategy, {.model = model, .epsilon = 0.3}, {.threads = 2}));
    };
    std::future<std::string> cascade = std::async(std::launch::async, answer, Model::ic);
    const std::string threshold = answer(Model::lt);
    CHECK(cascade.get() == answer(Model::ic));
    CHECK(threshold == answer(Model::lt));
}

TEST_CASE("multiplying all strengths by a constant changes no plan") {
    for (const Method method : methods) {
        const auto solve_with = [&](double factor) {
            Random random(53);
            oracle::Arcs arcs = hub_arcs(random, 60, 0.6);
            for (oracle::Arc& arc : arcs) {
                arc.strength *= factor;
            }
            return solve(Strategy::personal(graph_of(arcs)),
                         {.budget = 3, .method = method, .epsilon = 0.4});
        };
        const Solution plain = solve_with(1);
        for (const double factor : {1e-200, 1e200}) {
            const Solution scaled = solve_with(factor);
            CHECK(scaled.plan == plain.plan);
            CHECK(std::abs(scaled.value.estimate / factor / plain.value.estimate - 1) < 1e-9);
        }
    }
}

TEST_CASE("a smaller epsilon buys a tighter ratio") {
    const Strategy strategy = small_strategy(0.2);
    const Solution rough = solve(strategy, {.epsilon = 0.4});
    const Solution fine = solve(strategy, {.epsilon = 0.05});
    CHECK(fine.guarantee.ratio > rough.guarantee.ratio);
    CHECK(fine.samples_drawn > 4 * rough.samples_drawn);
}

TEST_CASE("cascades that die at once") {
    // Activity needs both ends seeded, and a clique of four has the most of it.
    oracle::Arcs arcs;
    for (unsigned tail = 0; tail < 200; ++tail) {
        arcs.push_back({tail, tail + 1, 1e-4});
        for (unsigned head = 300; tail < 4 && head < 304; ++head) {
            arcs.push_back({300 + tail, head, 1e-4});
        }
    }
    const Solution solution = solve(Strategy::seeds(graph_of(arcs)), {.budget = 4});
    CHECK(solution.plan == Plan{{"300", 1}, {"301", 1}, {"302", 1}, {"303", 1}});
    CHECK(solution.stopped_by == StoppedBy::converged);
    CHECK(solution.guarantee.ratio > 0.8);
}

TEST_CASE("a problem in which no plan is worth anything ends") {
    for (const Method method : methods) {
        const Solution solution = solve(Strategy::seeds(graph_of({{0, 1, 0}, {1, 2, 0}})),
                                        {.budget = 1, .method = method, .epsilon = 0.5});
        CHECK(solution.value.estimate == 0);
        CHECK(solution.guarantee.ratio == 0);
        CHECK(solution.stopped_by == StoppedBy::samples);
        CHECK(solution.notices.size() == 1);
    }
}

TEST_CASE("cascades that flood the graph") {
    for (const char* probability : {"0.3", "1"}) {
        const Strategy strategy = Strategy::personal(example_graph({.probability = probability}));
        const Solution solution = solve(strategy, {.budget = 3, .epsilon = 0.2});
        CHECK(solution.stopped_by == StoppedBy::converged);
        CHECK(solution.guarantee.ratio > 0.6);
        check_against_simulation(strategy, solution, 200);
    }
}

TEST_CASE("one step of budget and thousands of steps") {
    const Strategy strategy = small_strategy(0.2);
    for (const Method method : methods) {
        const Solution one = solve(strategy, {.budget = 0.2, .method = method, .epsilon = 0.3});
        CHECK(one.plan.size() == 1);
        CHECK(one.order.size() == 1);
        check_against_simulation(strategy, one, 20'000);
    }
    const Solution many = solve(strategy, {.budget = 30, .step = 0.01, .epsilon = 0.3});
    CHECK(many.order.size() == 3000);
    CHECK(many.guarantee.ratio > 0.6);
    check_against_simulation(strategy, many);
}

TEST_CASE("extreme but valid settings give a result") {
    const Graph graph = graph_of({{0, 1, 0.5}, {1, 2, 0.5}, {2, 0, 0.5}});
    const Strategy faint = Strategy::independent(
        graph, {{"faint", {{0, Curve::linear, 1e-310}}}, {"plain", {{1, Curve::linear, 0.5}}}});
    CHECK(solve(faint, {.budget = 0.4}).plan == Plan{{"plain", 0.4}});

    const Strategy strategy = Strategy::personal(graph);
    const Control control{.threads = 2, .max_memory = 100U << 20U};
    const Solution tiny_epsilon = solve(strategy, {.budget = 1, .epsilon = 1e-200}, control);
    CHECK(tiny_epsilon.samples_drawn > 100'000);
    check_against_simulation(strategy, tiny_epsilon);

    // Greedy's own memory is then most of what sizing holds.
    const SolveOptions fine{.budget = 1, .method = Method::sandwich, .epsilon = 0.004};
    CHECK(solve(Strategy::personal(graph_of({{0, 1, 0.5}})), fine).stopped_by ==
          StoppedBy::converged);
}

TEST_CASE("cancelling or running out of time leaves the best plan so far with true claims") {
    const Strategy strategy = small_strategy(0.2);
    for (const Method method : methods) {
        // This would take very long.
        const SolveOptions options{.method = method, .epsilon = 0.01};
        std::atomic<bool> cancel = false;
        const auto on_progress = [&](const Progress& progress) {
            // Only a later epoch is this large.
            cancel = cancel || progress.total > 200'000;
        };
        const Solution cancelled =
            solve(strategy, options, {.on_progress = on_progress, .cancel = &cancel});
        CHECK(cancelled.stopped_by == StoppedBy::interrupt);
        CHECK(cancelled.spent == 10);
        check_against_simulation(strategy, cancelled);
        CHECK_THROWS_AS(solve(strategy, options, {.cancel = &cancel}), LimitError);
    }
    // A slow machine gets more time for a first result.
    std::optional<Solution> timed;
    for (int tenths = 4; !timed && tenths < 1000; tenths *= 2) {
        try {
            timed = solve(strategy, {.epsilon = 0.001}, {.time_limit = tenths / 10.0});
        } catch (const LimitError& error) {
            CHECK(std::string_view(error.what()).ends_with("--time-limit"));
        }
    }
    REQUIRE(timed);
    CHECK(timed->stopped_by == StoppedBy::time);
    check_against_simulation(strategy, *timed);
}

TEST_CASE("a memory limit leaves a result where one is possible") {
    const Strategy strategy = small_strategy(0.2);
    const Control control{.threads = 2, .max_memory = 64U << 20U};
    const Solution solution = solve(strategy, {.epsilon = 0.005}, control);
    CHECK(solution.stopped_by == StoppedBy::memory);
    CHECK(solution.guarantee.ratio > 0.5);
    check_against_simulation(strategy, solution);
    CHECK_THROWS_WITH_AS(solve(strategy, {.method = Method::sandwich, .epsilon = 0.005}, control),
                         doctest::Contains("but 64.0 MiB is available; use --method certified"),
                         LimitError);
    CHECK_THROWS_WITH_AS(solve(strategy, {}, {.max_memory = 1024}),
                         doctest::Contains("but 1.0 KiB is available"), LimitError);
}

} // namespace actimax::test
