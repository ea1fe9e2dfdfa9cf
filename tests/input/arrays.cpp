// Graphs from arrays with labels, lone nodes and columns, and the ends of a table in memory.

#include <actimax/error.hpp>
#include <actimax/load.hpp>

#include <doctest/doctest.h>

#include <array>

namespace actimax::test {

using Ids = std::vector<std::uint64_t>;
using Words = std::vector<std::string>;

TEST_CASE("arrays keep nodes without arcs, and number labelled nodes by their labels") {
    const Ids tails{0, 1};
    const Ids heads{1, 0};
    const Ids lone{7, ~std::uint64_t{0}, 1};
    const Graph plain = build_graph({.tails = tails, .heads = heads, .nodes = lone});
    CHECK(plain.node_count() == 4);
    CHECK(plain.label(3) == "18446744073709551615");

    const Words labels{"bob", "10", "ann", "9"};
    const Graph named = build_graph({.tails = tails, .heads = heads, .labels = labels});
    CHECK(Words{named.label(0), named.label(1), named.label(2), named.label(3)} ==
          Words{"9", "10", "ann", "bob"});
    CHECK(named.arc_count() == 2);
}

TEST_CASE("arrays may have a matrix's nodes, and a direction for each arc") {
    const Ids tails{0, 1};
    const Ids heads{1, 2};
    const std::array both_ways{false, true};
    const Graph graph =
        build_graph({.tails = tails, .heads = heads, .nodes_below = 5, .both_ways = both_ways});
    CHECK(graph.node_count() == 5);
    CHECK(graph.arcs_into(0).empty());
    CHECK(graph.arcs_into(1).size() == 2);
    CHECK_THROWS_AS(build_graph({.tails = tails, .heads = heads, .nodes_below = 1U << 28U}, {},
                                {.max_memory = 200U << 20U}),
                    LimitError);
}

TEST_CASE("arrays refuse an id without a label, and a label that comes twice") {
    const Ids tails{0, 2};
    const Ids heads{1, 0};
    const auto build = [&](const Words& labels) {
        return build_graph({.tails = tails, .heads = heads, .labels = labels, .source = "mine"});
    };
    CHECK_THROWS_WITH_AS(build({"a", "b"}), doctest::Contains("mine, arc 2: the id 2 has no label"),
                         InputError);
    CHECK_THROWS_WITH_AS(build({"a", "b", "a"}), doctest::Contains("the same label"), InputError);
}

TEST_CASE("the columns of arrays serve the rules, by name or by number") {
    const Ids tails{1, 2, 2};
    const Ids heads{3, 3, 3};
    const std::vector<double> calls{2, 1, 5};
    const std::vector<double> unused{-1, -1, -1};
    const std::vector<ArcColumn> columns{{"unused", unused}, {"calls", calls}};
    const Graph shared = build_graph({.tails = tails, .heads = heads, .columns = columns},
                                     {.probability = "share:calls", .activity = "column:4"});
    const Ids merged_tails{1, 2};
    const Ids merged_heads{3, 3};
    const std::vector<double> probabilities{0.25, 0.75};
    const std::vector<double> strengths{2, 6};
    CHECK(shared.info().fingerprint ==
          build_graph({merged_tails, merged_heads, probabilities, strengths}).info().fingerprint);
    CHECK_THROWS_AS(build_graph({.tails = merged_tails, .heads = merged_heads, .columns = columns}),
                    InputError);
}

TEST_CASE("a table in memory has the ends that it would have in a file") {
    const Words names{"weight", "to", "from"};
    const std::vector<Words> rows{{"0.5", "a", "b"}};
    const TableEnds found = find_table_ends("table", names, rows);
    CHECK(std::pair(found.tail, found.head) == std::pair<std::size_t, std::size_t>(2, 1));
    CHECK(find_table_ends("table", names, rows, "to,3").tail == 1);
    CHECK_THROWS_AS(find_table_ends("table", names, rows, "to,4"), InputError);
    CHECK_THROWS_AS(find_table_ends("table", Words{"a", "b"}, rows), InputError);
}

} // namespace actimax::test
