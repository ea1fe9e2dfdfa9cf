// Groups of runs against a plain twin, which follows one run at a time along the same live arcs.

#include "fixtures.hpp"
#include "parallel/measure/simulator.hpp"

#include <doctest/doctest.h>
#include <hwy/targets.h>

namespace actimax::test {
namespace {

constexpr std::uint64_t run_stream = 17;
constexpr std::uint64_t group_runs = 70;
constexpr std::uint32_t unreached = no_deadline;

/// Lists of every length up to a few vectors, and a hub whose list is longer than a batch.
Graph uneven_graph(const LoadOptions& options) {
    constexpr std::uint64_t nodes = 6000;
    Random random(5);
    std::vector<std::uint64_t> tails;
    std::vector<std::uint64_t> heads;
    for (std::uint64_t node = 1; node < nodes; ++node) {
        tails.push_back(node);
        heads.push_back(node % 3 == 0 ? 0 : node - 1);
        for (std::uint64_t arc = 0; arc < (node % 16 == 0 ? node % 101 : 1); ++arc) {
            tails.insert(tails.end(), {node, random.below(nodes)});
            heads.insert(heads.end(), {random.below(nodes), node});
        }
    }
    return build_graph({tails, heads}, options);
}

std::vector<std::uint32_t> rounds_of(const GraphData& graph, const LiveArcs& out_arcs,
                                     std::span<const Seed> seeds, Luck luck, Picks& picks) {
    std::vector<std::uint32_t> rounds(graph.node_count, unreached);
    std::vector<NodeId> queue;
    for (const Seed& seed : seeds) {
        if (luck.of_seed(seed.node) < seed.chance) {
            rounds[seed.node] = 0;
            queue.push_back(seed.node);
        }
    }
    for (std::size_t next = 0; next < queue.size(); ++next) {
        out_arcs.draw(std::array{Waiting{luck, queue[next], 0}}, picks);
        for (const Pick pick : picks.all()) {
            if (rounds[pick.node] == unreached) {
                rounds[pick.node] = rounds[queue[next]] + 1;
                queue.push_back(pick.node);
            }
        }
    }
    return rounds;
}

Simulated run_plainly(const GraphData& graph, Model model, std::span<const Seed> seeds) {
    const Control control{.threads = 1};
    Run run(control, 0);
    const OutArcs out_arcs(run, graph, model, 0);
    Picks picks(run.memory);
    Simulated all;
    for (std::uint64_t index = 0; index < group_runs; ++index) {
        const auto rounds =
            rounds_of(graph, out_arcs.live(), seeds, Luck(run_stream, index), picks);
        const auto count = [](Observations& outcomes, std::uint32_t round) {
            if (round == unreached) {
                return 0;
            }
            outcomes.by_round.resize(std::max<std::size_t>(outcomes.by_round.size(), round + 1));
            ++outcomes.by_round[round];
            return 1;
        };
        double nodes = 0;
        double arcs = 0;
        for (NodeId head = 0; head < graph.node_count; ++head) {
            nodes += count(all.spread, rounds[head]);
            for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
                arcs += count(all.value, std::max(rounds[head], rounds[graph.tails[arc]]));
            }
        }
        all.spread.draws.add(nodes);
        all.value.draws.add(arcs);
    }
    return all;
}

void check_outcomes(const Observations& found, const Observations& plain, bool timed) {
    CHECK(found.draws.mean() == plain.draws.mean());
    CHECK(found.draws.variance() == plain.draws.variance());
    CHECK(found.by_round == (timed ? plain.by_round : std::vector<double>()));
}

void check_plan(const GraphData& graph, Model model, std::span<const Seed> seeds) {
    const Scope scope(graph);
    const Simulated plain = run_plainly(graph, model, seeds);
    const auto work_on = [&](unsigned threads, bool timed) {
        const Control control{.threads = threads};
        Run run(control, 0);
        Simulator simulator(run, scope, {.model = model, .stream = run_stream, .timed = timed});
        Simulated found;
        simulator.extend(found, seeds, group_runs);
        check_outcomes(found.spread, plain.spread, timed);
        check_outcomes(found.value, plain.value, timed);
        return found.work;
    };
    const std::uint64_t work = work_on(1, false);
    // Five threads share the rounds of three groups.
    CHECK(work_on(5, true) == work);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        CHECK(work_on(1, true) == work);
    }
    hwy::SetSupportedTargetsForTest(0);
}

} // namespace

TEST_CASE("a group of runs finds what plain runs do - on any threads and any instruction set") {
    const std::vector<Seed> narrow{{16, 0.7}, {5999, 0.5}};
    std::vector<Seed> wide;
    for (NodeId node = 0; node < 6000; node += 40) {
        wide.push_back({node, 0.9});
    }
    for (const Direction direction : {Direction::directed, Direction::undirected}) {
        for (const auto& [model, probability] :
             {std::pair{Model::ic, "wc"}, std::pair{Model::lt, "wc"}, std::pair{Model::ic, "0.2"},
              std::pair{Model::ic, "trivalency"}}) {
            INFO(probability, " model ", static_cast<int>(model));
            const Graph graph = uneven_graph({.direction = direction, .probability = probability});
            check_plan(graph.data(), model, narrow);
            check_plan(graph.data(), model, wide);
        }
    }
}

} // namespace actimax::test
