#include "core/graph/graph_data.hpp"
#include "tests/input/support.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace actimax::test {

TEST_CASE("self-loops are dropped and repeats merge") {
    const std::string text = "1 2 0.5\n9 9 1\n1 2 0.25\n3 2 0.125\n9 9 1\n";
    const Graph graph = load(text, {.probability = "column:3", .activity = "column:3"});
    CHECK_EQ(labels(graph), "1|2|3|9");
    CHECK_EQ(graph.info().self_loops_dropped, 2);
    CHECK_EQ(graph.info().repeats_merged, 1);
    CHECK_EQ(strengths(graph), "1>2=0.75 3>2=0.125");
    CHECK_EQ(graph.total_activity(), 0.875);
    CHECK_EQ(probabilities(graph, Model::ic), "1>2=0.625 3>2=0.125");
    CHECK_EQ(probabilities(graph, Model::lt), "1>2=0.75 3>2=0.125");

    const Graph constants = load(text, {.probability = "0.1", .activity = "3"});
    CHECK_EQ(probabilities(constants, Model::lt), "1>2=0.1 3>2=0.1");
    CHECK_EQ(constants.total_activity(), 6);
    CHECK_EQ(probabilities(load(text)), "1>2=0.5 3>2=0.5");
}

TEST_CASE("a share is the column over its sum into the head") {
    CHECK_EQ(probabilities(load("1 2 1\n1 2 2\n3 2 1\n2 3 0\n", {.probability = "share:3"})),
             "1>2=0.75 2>3=0 3>2=0.25");
}

TEST_CASE("undirected adds a reverse only where the file lacks one") {
    const Graph graph = load("a b 1\nb a 2\nb c 3\nb c 4\n",
                             {.direction = Direction::undirected, .activity = "column:3"});
    CHECK_EQ(strengths(graph), "a>b=1 b>a=2 b>c=7 c>b=7");
    CHECK_EQ(graph.info().repeats_merged, 1);
    CHECK(graph.info().undirected);
    CHECK_EQ(notices(graph), Holds{"edge of 'a' and 'b' is listed both ways with unequal weights"});
}

TEST_CASE("only an edge whose two listings differ in a value that is used earns a warning") {
    const LoadOptions by_weight{.activity = "column:Weight"};
    const auto gephi = [](const std::string& weight) {
        return "Source,Target,Type,Weight\na,b,Undirected,0.1\na,b,Undirected,0.2\nb,a,"
               "Undirected," +
               weight + "\n";
    };
    CHECK_EQ(notices(load(gephi("3"), by_weight)), Holds{"unequal weights"});
    CHECK_EQ(notices(load(gephi("0.3"), by_weight)), "");
    CHECK_NE(notices(load(gephi("3"))), Holds{"unequal weights"});
}

TEST_CASE("reverse turns the arcs before they are weighed") {
    CHECK_EQ(probabilities(load("a b\na c\n", {.reverse = true})), "b>a=0.5 c>a=0.5");
}

TEST_CASE("trivalency is keyed by seed and arc") {
    std::string forward;
    std::string backward;
    for (int i = 0; i < 3000; ++i) {
        const std::string line = fmt::format("{} {}\n", i % 50, 50 + i / 50);
        forward += line;
        backward.insert(0, line + line);
    }
    const Graph graph = load(forward, {.probability = "trivalency"});
    CHECK(probabilities(graph) == probabilities(load(backward, {.probability = "trivalency"})));
    CHECK(probabilities(graph) !=
          probabilities(load(forward, {.probability = "trivalency", .seed = 2})));
    std::map<double, int> counts;
    for (ArcId arc = 0; arc < graph.arc_count(); ++arc) {
        const double probability = graph.data().probabilities[arc];
        ++counts[probability];
    }
    for (const double level : {0.1, 0.01, 0.001}) {
        CHECK_LT(std::abs(counts[level] - 1000), 110); // Four standard deviations.
    }
    CHECK_EQ(counts.size(), 3);
}

TEST_CASE("the fingerprint follows the graph and not its spelling") {
    const auto print = [](const char* text, const LoadOptions& options = {}) {
        return load(text, options).info().fingerprint;
    };
    CHECK_EQ(print("7 8\n8 9\n"), print("to,from\n9,8\n8,7\n8,7\n"));
    CHECK_EQ(print("7 8 2\n8 9 2\n", {.activity = "column:3"}),
             print("7 8\n8 9\n", {.activity = "2"}));
    const std::set<std::string> prints{print("7 8\n8 9\n"),
                                       print("7 8\n9 8\n"),
                                       print("7 8\n8 10\n"),
                                       print("7 8\n8 x\n"),
                                       print("7 8\n8 9\n", {.probability = "0.5"}),
                                       print("7 8\n8 9\n", {.activity = "2"}),
                                       print("7 8 1\n8 9 2\n", {.activity = "column:3"}),
                                       print("7 8 2\n8 9 1\n", {.activity = "column:3"})};
    CHECK_EQ(prints.size(), 8);
}

TEST_CASE("values that cannot be used are refused with their line") {
    check_refusals(
        {{"1 2 0.5\n2 3 1.5\n3\n", "line 2: the probability in column 3 is 1.5, outside [0, 1]"},
         {"1 2 -0.1\n", "line 1: the probability in column 3 is -0.1"},
         {"1 2 nan\n", "line 1: the probability in column 3 is nan"}},
        {.probability = "column:3"});
    check_refusals(
        {{"1 2 1\n2 3 -1\n", "line 2: the strength in column 3 is -1, which is negative"},
         {"1 2 1e999\n", "not finite"},
         {"1 2 1\n2 3 n/a\n", "line 2: the strength in column 3 is 'n/a'"},
         {"1 2 1\n2 3\n", "line 2: the strength in column 3 is missing"},
         {"1 2\n2 3 1\n", "line 1: the strength in column 3 is missing"},
         {"1,2,\"1,200\"\n", "could be thousands"},
         {"1;2;0,5\n2;3;1.200\n", "could be thousands"},
         {"1 2 0\n2 3 0\n", "every arc has strength 0"},
         {"1 2 1e308\n2 3 1e308\n", "add up to more than"},
         {"1 2 1e308\n1 2 1e308\n", "add up to more than"},
         {"1 2\n", "no such column"}},
        {.activity = "column:3"});
    check_refusals({{"from,to,a,b\n1,2,3,4\n", "choose among 3 (a), 4 (b)"},
                    {"from,to,w,w\n1,2,3,4\n", "several have that name"}},
                   {.activity = "column:w"});
    CHECK_EQ(refusal("1 2 1e308\n3 2 1e308\n", {.probability = "share:3"}),
             Holds{"add up to more"});
    for (const char* wrong : {"1.5", "-1", "nan", "column:", "WC", ""}) {
        CHECK_EQ(refusal("1 2\n", {.probability = wrong}), Holds{"--probability cannot be"});
    }
    for (const char* wrong : {"0", "-1", "inf", "share:3"}) {
        CHECK_EQ(refusal("1 2\n", {.activity = wrong}), Holds{"--activity cannot be"});
    }
}

TEST_CASE("arrays give the graph that their text gives") {
    const std::vector<std::uint64_t> tails{5, 18446744073709551615U, 5};
    const std::vector<std::uint64_t> heads{7, 5, 7};
    const std::vector<double> chances{0.5, 1, 0.5};
    const std::vector<double> amounts{1, 2, 4};
    const Graph graph = build_graph({tails, heads, chances, amounts});
    CHECK_EQ(strengths(graph), "5>7=5 18446744073709551615>5=2");
    CHECK_EQ(graph.info().fingerprint, load("5 7 .5 1\n18446744073709551615 5 1 2\n5 7 .5 4\n",
                                            {.probability = "column:3", .activity = "column:4"})
                                           .info()
                                           .fingerprint);
    CHECK_EQ(build_graph({tails, heads}, {.direction = Direction::undirected}).arc_count(), 4);
    CHECK_EQ(refusal_of([&] { build_graph({tails, heads, amounts}); }),
             Holds{"arc 2: the probability"});
    CHECK_EQ(refusal_of([&] { build_graph({tails, std::span(heads).first(2)}); }),
             Holds{"one length"});
    CHECK_EQ(refusal_of([] { build_graph({}); }), Holds{"no arcs"});
}

} // namespace actimax::test
