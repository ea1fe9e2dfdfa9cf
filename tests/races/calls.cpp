// Whole calls of the library on plain threads. Each must give what it gives on one thread, and the
// `races` preset has ThreadSanitizer watch.

#include "parallel/solvers/methods.hpp"
#include "tests/large_paths.hpp"

#include <actimax/actimax.hpp>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <future>
#include <sstream>

namespace actimax::test {
namespace {

const Control alone{.threads = 1};
const Control together{};

std::string generated(const GenerateOptions& options, const Control& control) {
    std::ostringstream text;
    generate_graph(options, text, control);
    return text.str();
}

struct File {
    File(const std::string& name, const std::string& content)
        : path(std::filesystem::temp_directory_path() /
               fmt::format("races-{}-{}", getpid(), name)) {
        std::ofstream(path, std::ios::binary) << content;
    }
    ~File() { unlink(path.c_str()); }
    File(const File&) = delete;
    File& operator=(const File&) = delete;

    std::string path;
};

Graph small_graph(const LoadOptions& options = {}) {
    return load_graph(File("small", generated({.nodes = 300, .arcs = 1500}, alone)).path, options);
}

/// Overlapping audiences.
std::vector<Action> segments(const Graph& graph) {
    std::vector<Action> actions(12);
    for (NodeId action = 0; action < actions.size(); ++action) {
        actions[action].name = fmt::format("segment {}", action);
        for (NodeId node = action; node < graph.node_count(); node += 5 + action) {
            actions[action].targets.push_back({node, Curve::geometric, 0.1});
        }
    }
    return actions;
}

void check_solve(const Strategy& strategy, const SolveOptions& options, const Tuning& tuning = {}) {
    const Solution expected = solve(strategy, options, alone, tuning);
    const Solution solution = solve(strategy, options, together, tuning);
    CHECK(solution.threads == 9); // or these are not the plain threads
    CHECK_FALSE(solution.plan.empty());
    CHECK(solution.plan == expected.plan);
    CHECK(solution.value.estimate == expected.value.estimate);
    CHECK(solution.guarantee.ratio == expected.guarantee.ratio);
}

TEST_CASE("on plain threads: the certified method") {
    check_solve(Strategy::personal(small_graph()), {.budget = 2, .epsilon = 0.3});
    check_solve(
        Strategy::seeds(small_graph()),
        {.budget = 5, .model = Model::lt, .objective = Objective::influence, .epsilon = 0.3});
}

TEST_CASE("on plain threads: large samples and unequal probabilities") {
    check_solve(Strategy::personal(small_graph({.probability = "0.4"})),
                {.budget = 1, .samples = 3000});
    check_solve(Strategy::seeds(small_graph({.probability = "trivalency"})),
                {.budget = 5, .samples = 20'000});
}

TEST_CASE("on plain threads: clipped samples, their probes, and a ratio") {
    const Strategy strategy = Strategy::personal(small_graph({.probability = "0.5"}));
    check_solve(strategy, {.budget = 2, .epsilon = 0.3, .ratio = 0.85});
    const Plan plan{{strategy.graph().label(0), 1}};
    CHECK(evaluate(strategy, plan, {.gamma = 0.1}, together).value.estimate ==
          evaluate(strategy, plan, {.gamma = 0.1}, alone).value.estimate);
}

TEST_CASE("on plain threads: long plans, and the other paths for large inputs") {
    const Graph graph = small_graph();
    check_solve(Strategy::personal(graph), {.budget = 90, .samples = 5000});
    for (const Strategy& strategy : {Strategy::personal(graph), Strategy::seeds(graph),
                                     Strategy::independent(graph, segments(graph))}) {
        check_solve(strategy, {.budget = 4, .samples = 1000}, large_paths());
    }
    // Pairs of seeds, for the exchanges and for gains that rise.
    check_solve(Strategy::seeds(small_graph({.probability = "0.001"})),
                {.budget = 12, .samples = 1000}, large_paths());
}

TEST_CASE("on plain threads: the sandwich") {
    check_solve(Strategy::personal(small_graph()),
                {.budget = 2, .step = 0.5, .method = Method::sandwich, .epsilon = 0.5});
}

TEST_CASE("on plain threads: actions of many nodes, and a caller's own function") {
    const Graph graph = small_graph();
    const SolveOptions options{.budget = 2, .step = 0.5, .samples = 10'000};
    check_solve(Strategy::independent(graph, segments(graph)), options);

    std::uint64_t calls = 0; // unguarded, as it is promised one thread at a time
    const auto h = [&calls](NodeId node, std::span<const double> amounts) {
        ++calls;
        return node % 5 == 0 ? 1 - std::exp(-amounts[0]) : 0;
    };
    check_solve(Strategy::custom(graph, segments(graph), h), options);
    CHECK(calls > 0);
}

TEST_CASE("on plain threads: evaluations") {
    const Strategy strategy = Strategy::personal(small_graph());
    const Plan plan = baseline_plan(strategy, Baseline::degree, {.budget = 5});
    for (const EvaluateOptions& options :
         {EvaluateOptions{}, {.model = Model::lt}, {.gamma = 0.1}}) {
        CHECK(evaluate(strategy, plan, options, together).value.estimate ==
              evaluate(strategy, plan, options, alone).value.estimate);
    }
}

TEST_CASE("on plain threads: rankings and tuned baselines") {
    const Graph graph = small_graph();
    CHECK(rank(graph, {.runs = 40}, together).nodes[0].spread ==
          rank(graph, {.runs = 40}, alone).nodes[0].spread);
    const Strategy strategy = Strategy::personal(graph);
    for (const Baseline baseline : {Baseline::pagerank, Baseline::k_shell}) {
        const SolveOptions options{.budget = 1, .step = 0.5};
        CHECK(baseline_plan(strategy, baseline, options, together) ==
              baseline_plan(strategy, baseline, options, alone));
    }
}

TEST_CASE("on plain threads: calls that share a strategy, and that limits end") {
    const Strategy strategy = Strategy::personal(small_graph());
    const SolveOptions endless{.budget = 1, .epsilon = 0.0001};
    const auto ending = [&](const Control& control) {
        try {
            return solve(strategy, endless, control).stopped_by;
        } catch (const LimitError&) { // it came before a first plan
            return control.cancel != nullptr ? StoppedBy::interrupt : StoppedBy::memory;
        }
    };
    std::future<StoppedBy> pressed =
        std::async(std::launch::async, ending, Control{.max_memory = std::uint64_t{32} << 20U});

    std::atomic<bool> stop{false};
    int reports = 0; // unguarded, likewise
    const auto count = [&](const Progress&) { stop = ++reports >= 5; };
    CHECK(ending({.on_progress = count, .cancel = &stop}) == StoppedBy::interrupt);
    CHECK(pressed.get() == StoppedBy::memory);
}

TEST_CASE("on plain threads: generating, loading and converting") {
    const GenerateOptions shape{.nodes = 70'000, .arcs = 200'000};
    const std::string ids = generated(shape, together);
    CHECK(ids == generated(shape, alone));

    std::string names = "from,to,weight\n";
    for (std::uint64_t row = 0; row < 100'000; ++row) {
        names += fmt::format("n{},n{},0.{}\n", row * row % 30'011, row * 7 % 70'001, 1 + row % 9);
    }
    const LoadOptions weighted{
        .direction = Direction::undirected, .probability = "share:3", .activity = "column:3"};
    for (const auto& [text, options] : {std::pair(ids, LoadOptions{}), {names, weighted}}) {
        const File source("text", text);
        const std::string expected = load_graph(source.path, options, alone).info().fingerprint;
        std::ostringstream bytes;
        CHECK(convert_graph(source.path, bytes, options, together).info().fingerprint == expected);
        const File binary("binary", bytes.str());
        CHECK(load_graph(binary.path, options, together).info().fingerprint == expected);
    }
}

} // namespace
} // namespace actimax::test
