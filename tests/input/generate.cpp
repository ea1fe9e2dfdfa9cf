#include "core/graph/graph_data.hpp"
#include "tests/input/support.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

namespace actimax::test {
namespace {

std::string generated(const GenerateOptions& options, unsigned threads = 2) {
    std::ostringstream out;
    generate_graph(options, out, {.threads = threads});
    return out.str();
}

void check_counts(const GenerateOptions& options) {
    CAPTURE(options.nodes);
    CAPTURE(options.arcs);
    const Graph graph = load(generated(options));
    CHECK_EQ(graph.arc_count(), options.arcs);
    CHECK_EQ(graph.node_count(),
             std::min(options.nodes, options.arcs * (options.undirected ? 1 : 2)));
    CHECK_EQ(graph.info().undirected, options.undirected);
    CHECK_EQ(graph.info().self_loops_dropped + graph.info().repeats_merged, 0);
    CHECK_NE(notices(graph), Holds{"header"});
    CHECK_NE(notices(graph), Holds{"--size-line"});
}

/// Hill's estimate of the exponent, from the degrees of 20 and more.
double tail_exponent(const Graph& graph) {
    double count = 0;
    double logs = 0;
    for (NodeId node = 0; node < graph.node_count(); ++node) {
        if (const NodeId degree = graph.data().in_degree(node); degree >= 20) {
            count += 1;
            logs += std::log(degree / 19.5);
        }
    }
    return 1 + count / logs;
}

} // namespace

TEST_CASE("a generated graph has exactly its counts from sparse to complete") {
    for (const std::uint64_t nodes : {2, 3, 4, 7}) {
        for (std::uint64_t count = 1; count <= nodes * (nodes - 1); ++count) {
            check_counts({.nodes = nodes, .arcs = count, .seed = count});
            check_counts(
                {.nodes = nodes, .arcs = count + count % 2, .undirected = true, .seed = count});
        }
    }
    for (const double exponent : {1.01, 2.0, 2.5, 50.0}) {
        check_counts({.nodes = 1001, .arcs = 9000, .exponent = exponent});
        check_counts({.nodes = 101, .arcs = 10000, .undirected = true, .exponent = exponent});
    }
}

TEST_CASE("generated degrees follow the power law over scrambled ids") {
    for (const double exponent : {2.5, 3.0}) {
        const GenerateOptions options{.nodes = 50000, .arcs = 300000, .exponent = exponent};
        const std::string text = generated(options, 1);
        CHECK(text == generated(options, 7));
        for (const bool reverse : {false, true}) {
            const Graph graph = load(text, {.reverse = reverse});
            CHECK_LT(std::abs(tail_exponent(graph) - exponent), 0.25);
            const Buffer<ArcId>& offsets = graph.data().in_offsets;
            std::vector<ArcId> degrees(offsets.size());
            std::adjacent_difference(offsets.begin(), offsets.end(), degrees.begin());
            CHECK_GT(std::ranges::max(degrees), 200);
            CHECK_LT(std::ranges::max(degrees), 1500);
            CHECK_LT(std::abs(static_cast<double>(offsets[25000]) / 300000 - 0.5), 0.06);
        }
    }
    CHECK(arcs(load(generated({.nodes = 50, .arcs = 200}))) !=
          arcs(load(generated({.nodes = 50, .arcs = 200, .seed = 2}))));
}

TEST_CASE("an impossible graph is not generated") {
    for (const GenerateOptions& options : std::vector<GenerateOptions>{
             {.nodes = 1, .arcs = 1},
             {.nodes = 5, .arcs = 0},
             {.nodes = 5, .arcs = 21},
             {.nodes = 5, .arcs = 7, .undirected = true},
             {.nodes = 5, .arcs = 5, .exponent = 1},
             {.nodes = 5, .arcs = 5, .exponent = NAN},
             {.nodes = std::uint64_t{1} << 40U, .arcs = 5},
         }) {
        CHECK_THROWS_AS(generated(options), InputError);
    }
}

TEST_CASE("the example takes the options of any graph") {
    CHECK_EQ(example_graph().node_count(), 2000);
    CHECK_EQ(example_graph({.activity = "2"}).total_activity(), 24000);
    CHECK_EQ(notices(example_graph()), "");
    CHECK_EQ(refusal_of([] { example_graph({.activity = "column:3"}); }),
             Holds{"example: --activity"});
}

} // namespace actimax::test
