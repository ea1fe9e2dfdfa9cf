// Prints answers that take all the vector code, to their last bit, and fails unless every
// instruction set of this processor gives the same. .ci/run compares what different builds print.

#include "tests/engine/fixtures.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>

namespace actimax::test {
namespace {

constexpr NodeId node_count = 600;

std::string evaluation_of(const Strategy& strategy, const Plan& plan, EvaluateOptions options) {
    options.runs = 100;
    options.nodes = true;
    const Evaluation found = evaluate(strategy, plan, options);
    std::string text =
        fmt::format("\nevaluated: {} [{} {}] {} {}\n", found.value.estimate, found.value.low,
                    found.value.high, found.spread.estimate, found.spent);
    for (const auto& [round, spread, value] : found.by_round) {
        text += fmt::format("round {}: {} {}\n", round, spread, value);
    }
    for (const auto& [node, seeded, active, round] : found.nodes) {
        text += fmt::format("node {}: {} {} {}\n", node, seeded, active, round);
    }
    return text;
}

std::string solve_and_evaluate(const Strategy& strategy, const SolveOptions& options) {
    const Solution solution = solve(strategy, options);
    return answer_of(solution) + evaluation_of(strategy, solution.plan,
                                               {.model = options.model,
                                                .objective = options.objective,
                                                .campaign = options.campaign});
}

/// By way of a file, for the parser's sake.
Graph generated(DegreeLaw degrees, const LoadOptions& options) {
    const std::filesystem::path path =
        std::filesystem::temp_directory_path() / fmt::format("actimax-answers-{}.txt", getpid());
    std::ofstream file(path);
    generate_graph({.nodes = node_count, .arcs = 3000, .degrees = degrees}, file);
    file.close();
    Graph graph = load_graph(path, options);
    std::filesystem::remove(path);
    return graph;
}

/// Twenty segments at unequal prices, in a graph of unequal probabilities.
std::string campaign_answers(Model model) {
    Random random(7);
    std::vector<Action> actions(20);
    SolveOptions options{.budget = 3, .model = model, .samples = 2000, .campaign = {.rounds = 4}};
    for (NodeId number = 0; number < actions.size(); ++number) {
        actions[number] = {.name = std::to_string(number), .cap = 2};
        for (NodeId node = number; node < 100; node += 17) {
            actions[number].targets.push_back({node, Curve::geometric, random.unit() / 2});
        }
        options.campaign.costs.push_back({actions[number].name, 0.3 + random.unit()});
    }
    const Graph graph = graph_of(random_arcs(random, node_count, 3000, model));
    return solve_and_evaluate(Strategy::independent(graph, actions), options);
}

std::string all_answers() {
    const Strategy plain = Strategy::personal(generated(DegreeLaw::power, {}));
    // Its cascades die out, which calls for the pair cut.
    const Strategy weak = Strategy::personal(generated(DegreeLaw::power, {.probability = "0.01"}));
    const Strategy seeds = Strategy::seeds(generated(
        DegreeLaw::lognormal, {.direction = Direction::undirected, .probability = "trivalency"}));
    std::string text;
    text += solve_and_evaluate(plain, {.budget = 2, .samples = 3000});
    text += solve_and_evaluate(plain, {.budget = 2, .model = Model::lt, .samples = 3000});
    text += solve_and_evaluate(
        plain, {.budget = 2, .method = Method::sandwich, .epsilon = 0.5, .samples = 1000});
    text += solve_and_evaluate(weak, {.budget = 2, .samples = 10'000});
    text += solve_and_evaluate(seeds,
                               {.budget = 20, .objective = Objective::influence, .epsilon = 0.5});
    for (const Model model : models) {
        text += campaign_answers(model);
    }
    return text;
}

} // namespace
} // namespace actimax::test

int main() try {
    std::set<std::string> distinct;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        const std::string answers = actimax::test::all_answers();
        fmt::print(stderr, "solved with {}\n", hwy::TargetName(target));
        if (distinct.insert(answers).second) {
            fmt::print("{}", answers);
        }
    }
    return distinct.size() == 1 ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
