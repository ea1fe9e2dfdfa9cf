// Which columns of an audience, a plan, costs or a strategy hold the names, and which the numbers.

#include "tests/input/support.hpp"

#include <actimax/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace actimax::test {
namespace {

using namespace std::string_view_literals;

/// Row numbers and small weights are nodes too, so a wrong column would pass.
Graph numbered() {
    return load("0 1\n2 3\n3 101\n101 103\n", {.size_line = SizeLine::no});
}

/// Such as "101=2 103=3", and then what was said.
std::string audience_in(std::string_view text, const Graph& graph = numbered(),
                        const TableReading& reading = {}) {
    std::vector<std::string> said;
    std::vector<std::string> parts;
    for (const auto [node, weight] : load_audience(TempFile(text).path(), graph, &said, reading)) {
        parts.push_back(fmt::format("{}={}", graph.label(node), weight));
    }
    parts.insert(parts.end(), said.begin(), said.end());
    return fmt::format("{}", fmt::join(parts, " "));
}

} // namespace

TEST_CASE("an index or a record's number is never taken for the people") {
    for (const std::string text :
         {",node\n0,101\n1,103\n", ",user_id\n3,101\n2,103\n", "index;Customer\n0;101\n1;103\n",
          "id,node\n1,101\n2,103\n", "\"\",\"node\"\n\"1\",101\n\"2\",103\n",
          "\"node\"\n\"1\" 101\n\"2\" 103\n", ",Unnamed: 0,node\n0,2,101\n1,3,103\n",
          "\tseed\n0\t101.0\n1\t103.0\n", "user_id\n101\n103\n", "Ours, spring\n101\n103\n",
          "node,\n101,0\n103,1\n", "Our people\n,node\n0,101\n1,103\n"}) {
        CAPTURE(text);
        CHECK_EQ(audience_in(text), "101=1 103=1");
    }
}

TEST_CASE("either heading tells the names from the numbers") {
    for (const std::string text :
         {"worth,node\n2,101\n3,103\n", "weight,kunde\n2,101\n3,103\n",
          "score user\n2 101\n3 103\n", ",weight\n101,2\n103,3\n",
          ",value,customer_id\n0,2,101\n1,3,103\n", ",weight,kunde\n0,2,101\n1,3,103\n",
          "Spring\nprice,user\n2,101\n3,103\n", "id,node,age,weight\n1,101,3,2\n2,103,2,3\n",
          "index,weight\n101,2\n103,3\n", "sep=;\nworth;kunde\n2;101\n3;103\n",
          "1.01e+02 2\n1.030000000000000000e+02 3\n"}) {
        CAPTURE(text);
        CHECK_EQ(audience_in(text), "101=2 103=3");
    }
    const std::vector<ActionCost> costs =
        load_costs(TempFile("price,node\n2,101\n").path(), Strategy::seeds(numbered()));
    CHECK((costs.size() == 1 && costs[0].action == "101" && costs[0].cost == 2));
}

TEST_CASE("a heading is known behind any marks") {
    for (const std::string& marks : {std::string("("), std::string(200, '@')}) {
        CAPTURE(marks);
        CHECK_EQ(audience_in(fmt::format("{0}weight),{0}node)\n2,101\n3,103\n", marks)),
                 "101=2 103=3");
        CHECK_EQ(audience_in(fmt::format("{}node)\n101\n103\n", marks)), "101=1 103=1");
    }
}

TEST_CASE("where the headings leave a choice, a notice names it") {
    for (const Case& each : std::vector<Case>{
             {",0\n0,101\n1,103\n",
              "101=1 103=1 in the audience, the column '0' was taken as the node"},
             {",0\n0,3\n1,3\n", "0=3 1=3 in the audience, the column '0' was taken as the weight"},
             {",weight\n0,3\n1,2\n",
              "0=3 1=2 in the audience, the unnamed column was taken as the node"},
             {"wert,kunde\n2,101\n",
              "2=101 in the audience, the column 'kunde' was taken as the weight"},
             {"rank,node\n2,101\n",
              "101=2 in the audience, the column 'rank' was taken as the weight"},
             {"node,is_customer\n101,0\n103,1\n",
              "101=0 103=1 in the audience, the column 'is_customer'"},
             {"user,label\n101,2\n",
              "101=2 in the audience, the column 'label' was taken as the weight"},
             {"id,customer\n1,101\n",
              "101=1 in the audience, the column 'customer' was taken as the node"},
             {"id,user_id,weight\n1,101,2\n", "101=2 in the audience, the column 'user_id' was"},
             {"id,name,weight\n101,Ann,2\n", "101=2 in the audience, the column 'id' was"},
             {"0,1\n103,2\n101,3\n", "'0,1' was read as a row"}}) {
        CHECK_EQ(audience_in(each.text), Holds{each.expected});
    }
    CHECK_EQ(audience_in("node,pagerank\n101,0.5\n"), "101=0.5");
    CHECK_EQ(audience_in("0,1\n101,3\n103,2\n"), "0=1 101=3 103=2");
    CHECK_EQ(audience_in("0,1\nann,3\n", load("ann bob\n")), "ann=3");
    CHECK_EQ(audience_in(",0\nann,3\n", load("ann bob\n")), "ann=3");
}

TEST_CASE("a header that leaves too much open is refused") {
    for (const Case& each : std::vector<Case>{
             {"kunde,alter,weight\n101,3,2\n", "line 1: the header has no column 'node'"},
             {"weight\n3\n2\n", "line 1: 'weight' is an unknown node"},
             {"node,weight,weight\n101,3,2\n", "two columns are named 'weight'"},
             {",user,weight\n0,77,2\n1,78,3\n", "line 2: '77' is an unknown node"},
             {"101,2\nnode,weight\n103,3\n", "line 2: "}}) {
        CHECK_EQ(refusal_of([&] { audience_in(each.text); }), Holds{each.expected});
    }
    const TempFile list(",node\n0,101\n");
    CHECK_EQ(refusal_of([&] { load_costs(list.path(), Strategy::seeds(numbered())); }),
             Holds{"no column 'cost'"});
    const TempFile offers("action,node,curve,rate,rate\ntv,101,linear,1,2\n");
    CHECK_EQ(refusal_of([&] { load_strategy(offers.path(), numbered()); }),
             Holds{"two columns are named 'rate'"});
}

TEST_CASE("a whole number finds its node however the two were saved") {
    const Graph saved = load("2.000000000000000000e+00 3.000000000000000000e+00\n");
    CHECK_EQ(audience_in("2\n", saved), "2.000000000000000000e+00=1");
    CHECK_EQ(audience_in("[2, 3]", load("2.0 3.0\n")), "2.0=1 3.0=1");
    CHECK_EQ(audience_in("7.0\n", load("7 7.0\n")), "7.0=1");
    const TempFile offers("action,node,curve,rate\ntv,101.0,linear,1\n");
    CHECK_EQ(load_strategy(offers.path(), numbered()).targets("tv").at(0).node, 4);
    for (const std::string text : {"1.000\n", "01\n", "1.2E+05\n"}) {
        CHECK_EQ(refusal_of([&] { audience_in(text, load("1 120000\n")); }), Holds{"unknown"});
    }
}

TEST_CASE("an unknown name is shown beside the label that it looks like") {
    const Graph graph = load("Ann Lee,Bob\u200B\n");
    for (const Case& each : std::vector<Case>{
             {"Ann\u00A0Lee,1\n", "(it is spelled 'Ann<U+00A0>Lee'), but the graph has 'Ann Lee'"},
             {"Bob,1\n", "but the graph has 'Bob<U+200B>'"},
             {"ANN LEE,1\n", "unknown node, but the graph has 'Ann Lee'"}}) {
        CHECK_EQ(refusal_of([&] { audience_in(each.text, graph); }), Holds{each.expected});
    }
    const TempFile plan("action,amount\nAnn\u00A0Lee,1\n");
    CHECK_EQ(refusal_of([&] { load_plan(plan.path(), Strategy::seeds(graph)); }),
             Holds{"<U+00A0>"});
    const TempFile offers("action,node,curve,rate\ntv,Ann\u00A0Lee,linear,1\n");
    CHECK_EQ(refusal_of([&] { load_strategy(offers.path(), graph); }), Holds{"<U+00A0>"});
}

TEST_CASE("an encoding is for the tables that are not UTF-8") {
    const Graph graph = load("Ян,b\n");
    CHECK_EQ(audience_in("\xDF\xED,2\n", graph, {.encoding = "cp1251"}), "Ян=2");
    CHECK_EQ(audience_in("Ян,2\n", graph, {.encoding = "cp1251"}), "Ян=2");
    CHECK_EQ(audience_in("/\4=\4,\0"
                         "2\0"sv,
                         graph, {.encoding = "utf-16-le"}),
             "Ян=2");
    CHECK_EQ(arcs(load(converted("Ян,b\n"), {.encoding = "cp1251"})), "Ян>b");
}

TEST_CASE("a table in memory has a header for certain") {
    CHECK_EQ(audience_in("", load("a b\n"), {.csv = "a\nb\n"}), "b=1");
}

} // namespace actimax::test
