// Every node's spread, and the degrees.

#include "fixtures.hpp"
#include "tests/real_graphs.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <fstream>
#include <set>
#include <sstream>

namespace actimax::test {
namespace {

constexpr unsigned no_rounds = ~0U;

Ranking rank_of(const Graph& graph, Model model, std::uint64_t runs, unsigned rounds = no_rounds,
                unsigned threads = 1) {
    return rank(graph, {model, runs, 1, rounds == no_rounds ? std::nullopt : std::optional(rounds)},
                {.threads = threads});
}

oracle::Arcs both_ways(const oracle::Arcs& arcs, double probability) {
    std::set<std::pair<unsigned, unsigned>> ends;
    for (const oracle::Arc& arc : arcs) {
        ends.insert({{arc.tail, arc.head}, {arc.head, arc.tail}});
    }
    oracle::Arcs all;
    for (const auto& [tail, head] : ends) {
        all.push_back({tail, head, probability});
    }
    return all;
}

/// `rule` must give the graph the arcs' probabilities.
void check_against_enumeration(const oracle::Arcs& arcs, const std::string& rule, Model model,
                               unsigned rounds) {
    constexpr double runs = 4000;
    const oracle::Exact exact(arcs, model == Model::lt, {.rounds = rounds});
    const Ranking ranking = rank_of(graph_of(arcs, rule), model, runs, rounds);
    const unsigned nodes = exact.node_count();
    REQUIRE(ranking.nodes.size() == nodes);
    CHECK(std::ranges::is_sorted(ranking.nodes, std::greater{}, &NodeSpread::spread));
    for (const NodeSpread& row : ranking.nodes) {
        std::vector<double> h(nodes);
        h[row.node] = 1;
        const double mean = exact.at(h).spread;
        // No spread between 1 and all nodes varies more than one that is always at an end.
        const double share = std::clamp((mean - 1) / (nodes - 1), 0.0, 1.0);
        CHECK(std::abs(row.spread - mean) <= (nodes - 1) * frequency_tolerance(share, runs) + 1e-9);
    }
}

/// The nodes within so many arcs of one, by a plain search.
double reach_of(const std::vector<std::vector<unsigned>>& heads, unsigned seed, unsigned rounds) {
    std::vector<unsigned> distances(heads.size(), no_rounds);
    std::vector<unsigned> queue{seed};
    distances[seed] = 0;
    for (std::size_t next = 0; next < queue.size() && distances[queue[next]] < rounds; ++next) {
        for (const unsigned head : heads[queue[next]]) {
            if (distances[head] == no_rounds) {
                distances[head] = distances[queue[next]] + 1;
                queue.push_back(head);
            }
        }
    }
    return static_cast<double>(queue.size());
}

std::string answer_of(const Ranking& ranking, const Graph& graph) {
    std::ostringstream text;
    write_ranking(ranking.nodes, graph, text);
    return text.str();
}

} // namespace

TEST_CASE("every node's spread is the enumerated one") {
    Random random(27);
    for (const unsigned rounds : {no_rounds, no_rounds, no_rounds, 0U, 1U, 2U}) {
        for (const Model model : models) {
            INFO("rounds ", rounds, ", model ", static_cast<int>(model));
            oracle::Arcs arcs = random_arcs(random, 6, 10, model);
            check_against_enumeration(arcs, "", model, rounds);
            for (oracle::Arc& arc : arcs) {
                arc.probability = 1.0 / static_cast<double>(
                                            std::ranges::count(arcs, arc.head, &oracle::Arc::head));
            }
            check_against_enumeration(arcs, "wc", model, rounds);
            const bool is_cascade = model == Model::ic;
            check_against_enumeration(
                both_ways(random_arcs(random, 5, 5, model), is_cascade ? 0.5 : 0.25),
                is_cascade ? "0.5" : "0.25", model, rounds);
        }
    }
}

TEST_CASE("with sure arcs every node's spread is what a plain search finds") {
    Random random(28);
    constexpr unsigned nodes = 600;
    // From a few small components to a giant one, and then without any cycle.
    for (const unsigned count : {620U, 800U, 1300U, 1301U}) {
        oracle::Arcs arcs = random_arcs(random, nodes, count, Model::ic);
        for (oracle::Arc& arc : arcs) {
            if (count == 1301 && arc.tail > arc.head) {
                std::swap(arc.tail, arc.head);
            }
        }
        for (const oracle::Arcs& shape : {arcs, both_ways(arcs, 1)}) {
            std::vector<std::vector<unsigned>> heads(nodes);
            for (const oracle::Arc& arc : shape) {
                heads[arc.tail].push_back(arc.head);
            }
            for (const unsigned rounds : {no_rounds, 4U}) {
                const Ranking ranking = rank_of(graph_of(shape, "1"), Model::ic, 2, rounds);
                CHECK(std::ranges::count_if(ranking.nodes, [&](const NodeSpread& row) {
                          return row.spread == reach_of(heads, row.node, rounds) &&
                                 row.standard_error == 0;
                      }) == nodes);
            }
        }
    }
}

TEST_CASE("a spread's standard error is that of its runs") {
    constexpr double runs = 500;
    for (const oracle::Arcs& arcs : {oracle::Arcs{{0, 1, 0.3}}, both_ways({{0, 1, 0}}, 0.3)}) {
        const NodeSpread row = rank_of(graph_of(arcs, "0.3"), Model::ic, runs).nodes.front();
        const double share = row.spread - 1;
        REQUIRE(share > 0);
        CHECK(std::abs(row.standard_error - std::sqrt(share * (1 - share) / (runs - 1))) < 1e-9);
    }
    for (const NodeSpread& row :
         rank_of(graph_of(both_ways({{0, 1, 0}}, 0), "0"), Model::ic, 9).nodes) {
        CHECK(row.spread == 1);
    }
}

TEST_CASE("a ranking is the same on 1 and 2 and 7 threads and changes with the seed") {
    Random random(29);
    const oracle::Arcs arcs = hub_arcs(random, 700, 0.5);
    for (const Graph& graph : {graph_of(arcs, "wc"), graph_of(arcs, "trivalency"),
                               graph_of(both_ways(arcs, 0.3), "0.3")}) {
        for (const unsigned rounds : {no_rounds, 2U}) {
            const std::string alone = answer_of(rank_of(graph, Model::ic, 40, rounds), graph);
            CHECK(answer_of(rank_of(graph, Model::ic, 40, rounds, 2), graph) == alone);
            CHECK(answer_of(rank_of(graph, Model::ic, 40, rounds, 7), graph) == alone);
        }
        CHECK(answer_of(rank(graph, {.runs = 40, .seed = 2}), graph) !=
              answer_of(rank(graph, {.runs = 40}), graph));
    }
}

TEST_CASE("a ranking that is cancelled has the runs that were complete") {
    const Graph graph = example_graph();
    std::atomic<bool> stop = false;
    const Control control{.threads = 1,
                          .on_progress = [&](const Progress& now) { stop = now.done > 0; },
                          .cancel = &stop};
    const Ranking early = rank(graph, {.runs = 1'000'000'000}, control);
    CHECK(early.stopped_by == StoppedBy::interrupt);
    CHECK(answer_of(early, graph) == answer_of(rank(graph, {.runs = early.runs}), graph));
    CHECK_THROWS_AS(rank(graph, {}, control), LimitError);
    CHECK_THROWS_AS(rank(graph, {}, {.max_memory = 1000}), LimitError);
    CHECK_THROWS_AS(rank(graph, {.runs = 0}), InputError);
    CHECK_THROWS_AS(rank(example_graph({.probability = "0.9"}), {.model = Model::lt}), InputError);
}

TEST_CASE("every node's spread on ca-GrQc is the outbreak that NDlib's SIR gave") {
    const std::optional<std::string> folder = real_graphs();
    if (!folder) {
        return;
    }
    constexpr double our_runs = 10'000;
    constexpr double their_runs = 1000;
    const Graph graph = load_graph(*folder + "data/ca-GrQc.txt", {.probability = "0.063"});
    Ranking ranking = rank_of(graph, Model::ic, our_runs);
    std::ranges::sort(ranking.nodes, {}, &NodeSpread::node);
    std::ifstream table(*folder + "data/ca-GrQc-sir.csv");
    std::string line;
    std::getline(table, line);
    double rows = 0;
    double far_off = 0;
    double difference = 0;
    double our_errors = 0;
    double their_variances = 0;
    for (; std::getline(table, line); ++rows) {
        const std::size_t comma = line.find(',');
        const NodeSpread& ours = ranking.nodes.at(graph.find(line.substr(0, comma)).value());
        const double gap = std::stod(line.substr(comma + 1)) * graph.node_count() - ours.spread;
        const double their_error = ours.standard_error * std::sqrt(our_runs / their_runs);
        const double rounding = 0.5e-6 * graph.node_count();
        far_off += std::abs(gap) > 5 * std::hypot(ours.standard_error, their_error) + rounding;
        difference += gap;
        our_errors += ours.standard_error;
        their_variances += their_error * their_error;
    }
    CHECK(rows > 5200);
    // A node that starts one large outbreak in thousands of runs is far from normal.
    CHECK(far_off <= rows / 100);
    // Their runs are independent from node to node, and ours are not.
    CHECK(std::abs(difference) <= 5 * std::hypot(our_errors, std::sqrt(their_variances)));
}

TEST_CASE("the degrees and the epidemic threshold") {
    const oracle::Arcs star{{0, 1, 1}, {0, 2, 1}, {0, 3, 1}};
    CHECK_FALSE(degrees_of(graph_of(star)).epidemic_threshold);
    // Degrees 3, 1, 1 and 1.
    CHECK(degrees_of(graph_of(both_ways(star, 1))).epidemic_threshold == 6.0 / (12 - 6));
    oracle::Arcs arcs = star;
    arcs.insert(arcs.end(), {{1, 0, 1}, {2, 1, 1}});
    const Degrees degrees = degrees_of(graph_of(arcs));
    CHECK(degrees.mean == 1.25);
    CHECK(degrees.largest_in == 2);
    CHECK(degrees.largest_out == 3);
    CHECK(std::abs(*degrees.epidemic_threshold - 5.0 / (1 * 3 + 2 * 1 + 1 * 1)) < 1e-9);
    // Every node has as many arcs in as out, and yet none has its reverse.
    CHECK(degrees_of(graph_of({{0, 1, 1}, {1, 2, 1}, {2, 0, 1}})).epidemic_threshold == 1);
}

} // namespace actimax::test
