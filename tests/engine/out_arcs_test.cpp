// Turning a graph round: the sort, each form of the out-arcs, and what happens when none fits.

#include "fixtures.hpp"
#include "parallel/measure/simulator.hpp"
#include "parallel/runtime/counting_sort.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <set>

namespace actimax::test {
namespace {

using Ends = std::pair<NodeId, NodeId>;

Graph graph_with(const oracle::Arcs& arcs, const LoadOptions& options) {
    std::vector<std::uint64_t> tails;
    std::vector<std::uint64_t> heads;
    std::vector<double> chances;
    for (const oracle::Arc& arc : arcs) {
        tails.push_back(arc.tail);
        heads.push_back(arc.head);
        chances.push_back(arc.probability);
    }
    chances.resize(options.probability.empty() ? chances.size() : 0);
    return build_graph({tails, heads, chances}, options);
}

/// Holds the frequency of every arc, and what is listed, to the graph's in-arcs. Returns them.
auto check_out_arcs(const GraphData& graph, Model model, const LiveArcs& out_arcs, Picks& picks) {
    constexpr std::uint64_t draws = 5000;
    std::map<Ends, double> seen;
    std::vector<Waiting> everyone(graph.node_count);
    std::uint64_t rivals = 0;
    for (std::uint64_t draw = 0; draw < draws; ++draw) {
        for (NodeId node = 0; node < graph.node_count; ++node) {
            everyone[node] = {Luck(41, draw), node, node};
        }
        out_arcs.draw(everyone, picks);
        std::set<Ends> live;
        std::set<NodeId> heads;
        for (const Pick pick : picks.all()) {
            seen[{pick.tag, pick.node}] += live.emplace(pick.tag, pick.node).second ? 1 : 0;
            rivals += heads.insert(pick.node).second ? 0 : 1;
        }
    }
    CHECK((model == Model::ic || rivals == 0));
    std::array<std::set<Ends>, 2> listed;
    for (NodeId node = 0; node < graph.node_count; ++node) {
        for (const bool certain : {false, true}) {
            out_arcs.list(node, certain, [&](NodeId head) { listed[certain].emplace(node, head); });
        }
    }
    for (NodeId head = 0; head < graph.node_count; ++head) {
        for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
            const Ends ends{graph.tails[arc], head};
            const double chance = graph.probability(model, head, arc);
            CHECK(std::abs(seen[ends] / draws - chance) <= frequency_tolerance(chance, draws));
            CHECK(listed[0].contains(ends) == (chance > 0));
            CHECK((chance == 1 || !listed[1].contains(ends)));
        }
    }
    CHECK(seen.size() == graph.arc_count());
    return std::pair(seen, listed);
}

/// Node 0 reaches one other, and the rest are a dense graph apart.
Graph rare_corner(Direction direction) {
    oracle::Arcs arcs{{0, 1, 0}};
    for (unsigned arc = 0; arc < 200'000; ++arc) {
        arcs.push_back({2 + arc % 1000, 2 + (arc % 1000 + 1 + arc / 1000) % 1000, 0});
    }
    return graph_with(arcs, {.direction = direction});
}

/// One thread, and so much memory beyond what a call holds at its start.
Control with_room(const Strategy& strategy, std::uint64_t bytes) {
    const Control free;
    const Run run(free, strategy.graph().data().bytes() + strategy.data().bytes());
    return {.threads = 1, .max_memory = run.memory.used() + bytes};
}

} // namespace

TEST_CASE("the counting sort is stable for few keys and many - on any threads") {
    for (const std::size_t keys : {1, 700, 40'000, 300'000}) {
        // A third of the items share a key, and the first sources have none.
        const auto list = [keys](Range range, auto emit) {
            for (std::size_t item = std::max<std::size_t>(range.first, 50'000); item < range.last;
                 ++item) {
                emit(item % 3 == 0 ? keys - 1 : mix(item) % keys, item);
            }
        };
        for (const unsigned threads : {1, 5}) {
            const Control control{.threads = threads};
            Run run(control, 0);
            const auto sorted = sort_into_buckets<std::size_t>(run, keys, 250'000, 200'000, list);
            std::vector<std::uint64_t> next(sorted.offsets.begin(), sorted.offsets.end() - 1);
            std::size_t wrong = 0;
            list(Range{0, 0, 250'000}, [&](std::size_t key, std::size_t item) {
                wrong += sorted.items[next[key]++] != item ? 1 : 0;
            });
            CHECK(wrong == 0);
            CHECK(std::ranges::equal(next, sorted.offsets.slice(1, keys + 1)));
        }
    }
}

TEST_CASE("the counting sort takes no more memory on more threads") {
    const auto peak_on = [](unsigned threads) {
        constexpr std::size_t keys = 200'000;
        const Control control{.threads = threads};
        Run run(control, 0);
        const std::uint64_t before = run.memory.used();
        const auto sorted =
            sort_into_buckets<NodeId>(run, keys, 16, 16 * keys, [](Range range, auto emit) {
                for (std::size_t item = range.first * keys; item < range.last * keys; ++item) {
                    emit(item % keys, NodeId{});
                }
            });
        return run.memory.peak() - before - footprint(sorted.items.bytes()) -
               footprint(sorted.offsets.bytes());
    };
    CHECK(peak_on(1) < 6 * mebibyte);
    CHECK(peak_on(8) < 6 * mebibyte);
}

TEST_CASE("out-arcs are live as often as they should be - and the same whatever the memory") {
    Random random(41);
    for (const Model model : models) {
        oracle::Arcs arcs = random_arcs(random, 8, 22, Model::ic);
        for (oracle::Arc& arc : arcs) {
            arc.probability /= model == Model::lt ? 8 : 1;
        }
        for (const char* probability : {"", "wc", "0.125", "trivalency"}) {
            for (const Direction direction : {Direction::directed, Direction::undirected}) {
                const Graph graph =
                    graph_with(arcs, {.direction = direction, .probability = probability});
                INFO(probability, " model ", static_cast<int>(model));
                const Control control{.threads = 1};
                Run run(control, 0);
                const OutArcs ample(run, graph.data(), model, 0);
                const OutArcs sparing(run, graph.data(), model,
                                      run.memory.limit() - run.memory.used() - 200);
                Picks picks(run.memory);
                CHECK(check_out_arcs(graph.data(), model, ample.live(), picks) ==
                      check_out_arcs(graph.data(), model, sparing.live(), picks));
            }
        }
    }
}

TEST_CASE("arcs whose coins tie with their marks are live as often as they should be") {
    constexpr unsigned leaves = 20'000;
    constexpr unsigned draws = 5000;
    // Node 0 has only ties to go by, and node 1 has them for a third of its live arcs.
    constexpr std::array chances{0.25 / 65536, 1.5 / 65536};
    oracle::Arcs arcs;
    for (unsigned leaf = 2; leaf < 2 + leaves; ++leaf) {
        arcs.push_back({0, leaf, chances[0]});
        arcs.push_back({1, leaf, chances[1]});
    }
    const Graph graph = graph_of(arcs);
    for (const Model model : models) {
        const Control control{.threads = 1};
        Run run(control, 0);
        const OutArcs out_arcs(run, graph.data(), model, 0);
        Picks picks(run.memory);
        for (const NodeId tail : {0U, 1U}) {
            double live = 0;
            for (unsigned draw = 0; draw < draws; ++draw) {
                out_arcs.live().draw(std::array{Waiting{Luck(43, draw), tail, 0}}, picks);
                live += static_cast<double>(picks.size);
            }
            constexpr double trials = double{leaves} * draws;
            CHECK(std::abs(live / trials - chances[tail]) <=
                  frequency_tolerance(chances[tail], trials));
        }
    }
}

TEST_CASE("the coins of long lists are independent - within a list and between neighbours") {
    constexpr unsigned leaves = 75;
    constexpr unsigned draws = 4000;
    oracle::Arcs arcs;
    for (unsigned arc = 0; arc < 2 * leaves; ++arc) {
        arcs.push_back({arc % 2, 2 + arc / 2, 0});
    }
    const Graph graph = graph_with(arcs, {.probability = "wc"});
    const Control control{.threads = 1};
    Run run(control, 0);
    const OutArcs out_arcs(run, graph.data(), Model::ic, 0);
    Picks picks(run.memory);
    std::vector<std::array<unsigned, std::size_t{2} * leaves>> together(arcs.size());
    for (unsigned draw = 0; draw < draws; ++draw) {
        const Luck luck(47, draw);
        out_arcs.live().draw(std::array{Waiting{luck, 0, 0}, Waiting{luck, 1, leaves}}, picks);
        for (const Pick one : picks.all()) {
            for (const Pick other : picks.all()) {
                ++together[one.tag + one.node - 2][other.tag + other.node - 2];
            }
        }
    }
    unsigned wrong = 0;
    for (std::size_t one = 0; one < arcs.size(); ++one) {
        for (std::size_t other = 0; other <= one; ++other) {
            const double chance = one == other ? 0.5 : 0.25;
            const double found = static_cast<double>(together[one][other]) / draws;
            wrong += std::abs(found - chance) > frequency_tolerance(chance, draws) ? 1 : 0;
        }
    }
    CHECK(wrong == 0);
}

TEST_CASE("an undirected graph is simulated in less memory than a copy of its arcs") {
    const Strategy strategy = Strategy::seeds(rare_corner(Direction::undirected));
    const std::uint64_t copy = strategy.graph().data().tails.bytes();
    for (const Model model : models) {
        const Evaluation found = evaluate(strategy, {{"0", 1}}, {.model = model, .runs = 64},
                                          with_room(strategy, copy - 1));
        CHECK(found.stopped_by == StoppedBy::converged);
        CHECK(found.value.estimate == 2);
    }
}

TEST_CASE("the gamma-delta rule goes on backwards where the out-arcs do not fit") {
    const Strategy strategy = Strategy::seeds(rare_corner(Direction::directed));
    const EvaluateOptions options{.objective = Objective::influence, .gamma = 0.2, .delta = 0.01};
    const Control tight = with_room(strategy, 3 * mebibyte / 2);
    CHECK_THROWS_AS(evaluate(strategy, {{"0", 1}}, {}, tight), LimitError);
    const Evaluation found = evaluate(strategy, {{"0", 1}}, options, tight);
    CHECK(found.stopped_by == StoppedBy::memory);
    CHECK(found.value.high < 1.5 * found.value.low);
    CHECK(found.value.low <= 2);
    CHECK(found.value.high >= 2);
    // With room, forward runs take over and find that the value cannot vary.
    CHECK(found.value.low < evaluate(strategy, {{"0", 1}}, options).value.low);
}

TEST_CASE("a hub's arcs are drawn in space that the threads share") {
    constexpr unsigned leaves = 60'000;
    oracle::Arcs arcs;
    for (unsigned leaf = 1; leaf <= leaves; ++leaf) {
        arcs.push_back({0, leaf, 0});
    }
    const Graph graph = graph_with(arcs, {.probability = "0.9"});
    const Scope scope(graph.data());
    const auto peak_on = [&](unsigned threads) {
        const Control control{.threads = threads};
        Run run(control, 0);
        Simulator simulator(run, scope, {.objective = Objective::influence});
        Simulated simulated;
        simulator.extend(simulated, std::array{Seed{0, 1}}, 128);
        CHECK(std::abs(simulated.spread.draws.mean() - 1 - 0.9 * leaves) <
              5 * std::sqrt(0.09 * leaves / 128));
        return run.memory.peak();
    };
    CHECK(peak_on(4) - peak_on(1) < 3 * mebibyte);
}

TEST_CASE("every phase of a simulation answers a cancellation") {
    const Graph graph = example_graph();
    const Scope scope(graph.data());
    const std::array seeds{Seed{0, 1}};
    std::atomic<bool> stop = false;
    const Control control{.cancel = &stop};
    Run run(control, 0);
    Simulator ranging(run, scope, {});
    Simulator running(run, scope, {});
    Simulated simulated;
    stop = true;
    CHECK_THROWS_AS(Simulator(run, scope, {}), Stopped);
    CHECK_THROWS_AS(ranging.range(seeds), Stopped);
    CHECK_THROWS_AS(running.extend(simulated, seeds, 1), Stopped);
}

} // namespace actimax::test
