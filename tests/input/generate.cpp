#include "core/graph/graph_data.hpp"
#include "tests/input/support.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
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

std::vector<double> in_degrees(const Graph& graph) {
    std::vector<double> degrees(graph.node_count());
    for (NodeId node = 0; node < graph.node_count(); ++node) {
        degrees[node] = graph.data().in_degree(node);
    }
    return degrees;
}

double normal_share_below(double z) {
    return std::erfc(-z / std::numbers::sqrt2) / 2;
}

/// Friendster's law. With this mu, the degrees up to the largest have a mean of 55.
struct CutLogNormal {
    double mu = 2.8937;
    double sigma = 1.5;
    double largest = 5214;

    [[nodiscard]] double share_below(double degree) const {
        return normal_share_below((std::log(degree) - mu) / sigma);
    }

    [[nodiscard]] double moment(double power) const {
        return std::exp(power * (mu + power * sigma * sigma / 2)) *
               share_below(largest * std::exp(-power * sigma * sigma)) / share_below(largest);
    }
};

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

TEST_CASE("either law has exactly its counts under any largest degree") {
    for (const DegreeLaw law : {DegreeLaw::power, DegreeLaw::lognormal}) {
        for (const std::uint64_t nodes : {2, 5, 6}) {
            for (std::uint64_t count = 2; count <= nodes * (nodes - 1); count += 2) {
                const std::uint64_t least = (count + nodes - 1) / nodes;
                for (const std::uint64_t most : {least, least + 1, ~std::uint64_t{0}}) {
                    for (const bool undirected : {false, true}) {
                        check_counts({.nodes = nodes,
                                      .arcs = count,
                                      .undirected = undirected,
                                      .seed = count,
                                      .degrees = law,
                                      .max_degree = most});
                    }
                }
            }
        }
    }
    for (const double sigma : {1e-9, 1.5, 4.0}) {
        for (const std::uint64_t count : {300, 9000, 10100}) {
            check_counts(
                {.nodes = 101, .arcs = count, .degrees = DegreeLaw::lognormal, .sigma = sigma});
        }
    }
}

TEST_CASE("the power law's bytes stay as they were") {
    CHECK_EQ(example_graph().info().fingerprint, "bbdb78fef4e3f845");
    CHECK_EQ(load(generated({.nodes = 500, .arcs = 4000, .undirected = true})).info().fingerprint,
             "cd012689080b1232");
}

TEST_CASE("log-normal degrees have the law's tail, and its neighbours' degree") {
    constexpr double nodes = 100000;
    const CutLogNormal law;
    REQUIRE_LT(std::abs(law.moment(1) - 55), 0.05);
    const double neighbour = law.moment(2) / law.moment(1);
    REQUIRE_LT(std::abs(neighbour - 420), 5);
    // The degrees are scaled to their sum, so the estimate is 55 mean(d^2) / mean(d)^2.
    const double variance = law.moment(4) - 4 * neighbour * law.moment(3) +
                            4 * neighbour * neighbour * law.moment(2) -
                            law.moment(2) * law.moment(2);
    const double standard_error = std::sqrt(variance / nodes) / law.moment(1);

    for (const bool undirected : {true, false}) {
        const GenerateOptions options{.nodes = 100000,
                                      .arcs = 5500000,
                                      .undirected = undirected,
                                      .degrees = DegreeLaw::lognormal,
                                      .max_degree = 5214};
        const std::string text = generated(options, 1);
        CHECK(text == generated(options, 7));
        for (const bool reverse : {false, true}) {
            const std::vector<double> degrees = in_degrees(load(text, {.reverse = reverse}));
            const double squares =
                std::inner_product(degrees.begin(), degrees.end(), degrees.begin(), 0.0);
            CHECK_LT(std::abs(squares / (55 * nodes) - neighbour), 5 * standard_error);
            for (const double degree : {100.5, 1000.5}) {
                const double expected =
                    nodes * (1 - law.share_below(degree) / law.share_below(law.largest));
                const auto above =
                    std::ranges::count_if(degrees, [&](double each) { return each > degree; });
                CHECK_LT(std::abs(static_cast<double>(above) - expected), 5 * std::sqrt(expected));
            }
        }
    }
}

TEST_CASE("degrees pass the largest by no more than their scatter, and out-degrees not at all") {
    constexpr double largest = 400;
    for (const DegreeLaw law : {DegreeLaw::power, DegreeLaw::lognormal}) {
        for (const bool undirected : {false, true}) {
            const std::string text = generated({.nodes = 20000,
                                                .arcs = 600000,
                                                .undirected = undirected,
                                                .degrees = law,
                                                .max_degree = 400});
            const double most = std::ranges::max(in_degrees(load(text)));
            CHECK_LT(std::abs(most - largest), 5 * std::sqrt(largest));
            if (!undirected) {
                CHECK_LE(std::ranges::max(in_degrees(load(text, {.reverse = true}))), largest);
            }
        }
    }
}

TEST_CASE("a largest degree at the mean leaves only the scatter of the draws") {
    constexpr double nodes = 20000;
    constexpr double mean = 30;
    for (const DegreeLaw law : {DegreeLaw::power, DegreeLaw::lognormal}) {
        const Graph graph = load(generated(
            {.nodes = 20000, .arcs = 600000, .degrees = law, .sigma = 4, .max_degree = 30}));
        double variance = 0;
        for (const double degree : in_degrees(graph)) {
            variance += (degree - mean) * (degree - mean) / nodes;
        }
        // That of a Poisson count, whose estimate has a variance of about 2 mean^2 / nodes.
        CHECK_LT(std::abs(variance - mean), 5 * mean * std::sqrt(2 / nodes));
    }
}

TEST_CASE("an impossible graph is not generated") {
    for (const GenerateOptions& options : std::vector<GenerateOptions>{
             {.nodes = 1, .arcs = 1},
             {.nodes = 5, .arcs = 0},
             {.nodes = 5, .arcs = 21},
             {.nodes = 5, .arcs = 7, .undirected = true},
             {.nodes = 5, .arcs = 5, .exponent = 1},
             {.nodes = 5, .arcs = 5, .exponent = NAN},
             {.nodes = 5, .arcs = 5, .degrees = DegreeLaw::lognormal, .sigma = 0},
             {.nodes = 5, .arcs = 5, .degrees = DegreeLaw::lognormal, .sigma = 4.5},
             {.nodes = 5, .arcs = 5, .degrees = DegreeLaw::lognormal, .sigma = NAN},
             {.nodes = 5, .arcs = 5, .max_degree = 0},
             {.nodes = 5, .arcs = 11, .max_degree = 2},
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
