// The tables of a campaign: its audience, its costs, and the nodes that it reached.

#include "tests/input/support.hpp"

#include <actimax/tables.hpp>

#include <fmt/format.h>

#include <sstream>
#include <tuple>

namespace actimax::test {
namespace {

Graph people() {
    return load("ann,bob\nbob,New York\nZoë,7\n\"#tag\",ann\n=1+1,2\n");
}

/// Such as "ann=1|bob=2|".
std::string audience_of(std::string_view text, std::vector<std::string>* notices = nullptr) {
    const Graph graph = people();
    std::string members;
    for (const auto [node, weight] :
         load_audience(TempFile(text, "who.csv").path(), graph, notices)) {
        members += fmt::format("{}={}|", graph.label(node), weight);
    }
    return members;
}

std::string costs_of(std::string_view text,
                     const Strategy& strategy = Strategy::personal(people())) {
    std::string costs;
    for (const auto& [action, cost] : load_costs(TempFile(text, "fees.csv").path(), strategy)) {
        costs += fmt::format("{}={}|", action, cost);
    }
    return costs;
}

} // namespace

TEST_CASE("an audience and costs are read in every dialect") {
    for (const char* text : {
             "node,{}\nZoë,0.4\nNew York,1250.5\n",
             "\uFEFFSpring\r\n\r\n{};Note;Action\r\n0,4;x;Zoë\r\n;;\r\n1.250,5;y;\"New York\"",
             "# {}\rZo\xEB\t.4\rNew York\t1250.5",
             "user,score\nZoë, 0.4\nNew York, \"1,250.5\"\n",
             ",name,{}s\n0,Zoë,4e-1\n1,New York,1250.5\n",
             "Zoe\u0308,0.4\nNew York,1250.5\n",
             "Zoë 0.4\n\"New York\" 1250.5\n",
         }) {
        CAPTURE(std::string(text));
        CHECK_EQ(audience_of(fmt::format(fmt::runtime(text), "Weight")),
                 "Zoë=0.4|New York=1250.5|");
        CHECK_EQ(costs_of(fmt::format(fmt::runtime(text), "Cost")), "Zoë=0.4|New York=1250.5|");
    }
    CHECK_EQ(audience_of("ann,0\n'=1+1,2\n"), "ann=0|=1+1=2|");
    CHECK_EQ(costs_of("action,cost\n"), "");
}

TEST_CASE("bare labels are an audience of weight 1") {
    for (const std::string text :
         {"New York\n7\n", "audience\nNew York\n# note\n\"7\"", "['New York', 7]",
          "x\nNew York\n7\n", ",0\n0,New York\n1,7\n"}) {
        CAPTURE(text);
        CHECK_EQ(audience_of(text), "New York=1|7=1|");
    }
    std::vector<std::string> notices;
    CHECK_EQ(audience_of("2\nann\nbob\n", &notices), "2=1|ann=1|bob=1|");
    CHECK_EQ(audience_of("7 2\n", &notices), "7=2|");
    REQUIRE_EQ(notices.size(), 2);
    CHECK_EQ(notices[0], Holds{"the audience's first line, '2', was read as a member"});
    CHECK_EQ(notices[1], Holds{"one node and its weight"});
}

TEST_CASE("a wrong audience is refused with its line") {
    for (const Case& each : std::vector<Case>{
             {"node,weight\nann,1\neve,1\n", "who.csv, line 3: 'eve' is an unknown node"},
             {"\n['ann',\r\n 'bob',\r\n 'eve']", "line 4: 'eve' is an unknown node"},
             {"3\nann\n\nbob\nann\n", "line 5: 'ann' is repeated from line 2"},
             {"ann,1\n\nann,1\n", "line 3: 'ann' is repeated from line 1"},
             {"bob,1\nann,-1\n", "line 2: 'ann' has the weight -1"},
             {"ann,inf\n", "line 1: 'ann' has the weight inf"},
             {"ann,nan\n", "line 1: 'ann' has the weight nan"},
             {"ann,much\n", "line 1: the weight is 'much'"},
             {"ann,1\nbob\n", "line 2: the row has no weight"},
             {"ann\n7\nbob,2\n", "line 3: "},
             {"node,age,city\nann,30,Oslo\n", "line 1: the header has no column 'weight'"},
             {"ann,0\nbob,0\n", "line 2: the audience ends without a weight above 0"},
             {"node,weight\n", "leaves nothing to gain"},
             {"[]", "leaves nothing to gain"},
             {"\n", "the audience is empty"},
             {"ann,1\n" + std::string(std::size_t{2} << 20U, 'x'), "line 2: "},
         }) {
        CHECK_EQ(refusal_of([&] { audience_of(each.text); }), Holds{each.expected});
    }
}

TEST_CASE("wrong costs are refused with their line") {
    for (const Case& each : std::vector<Case>{
             {"action,cost\nann,1\neve,1\n",
              "fees.csv, line 3: 'eve' is an unknown node or action"},
             {"ann,1\nann,2\n", "line 2: 'ann' is repeated from line 1"},
             {"bob,1\nann,0\n", "line 2: 'ann' has the cost 0; a cost is finite and above 0"},
             {"ann,-1\n", "line 1: 'ann' has the cost -1"},
             {"ann,inf\n", "line 1: 'ann' has the cost inf"},
             {"ann,nan\n", "line 1: 'ann' has the cost nan"},
             {"ann,$3\n", "line 1: the cost is '$3'"},
             {"ann\nbob\n", "line 1: the row has no cost"},
             {"", "the table of costs is empty"},
         }) {
        CHECK_EQ(refusal_of([&] { costs_of(each.text); }), Holds{each.expected});
    }
    const Strategy offers =
        Strategy::independent(people(), {{.name = "tv at 8", .targets = {{.node = 0}}}});
    CHECK_EQ(costs_of("tv at 8,3\n", offers), "tv at 8=3|");
    CHECK_EQ(refusal_of([&] { costs_of("ann,3\n", offers); }),
             Holds{"'ann' is a node, but no action"});
}

TEST_CASE("written nodes keep their labels as text") {
    const Graph graph = people();
    const std::vector<NodeReach> nodes{{*graph.find("=1+1"), 1, 1, 0},
                                       {*graph.find("#tag"), 0, 0.25, 1.5}};
    std::ostringstream out;
    write_nodes(nodes, graph, out);
    CHECK_EQ(out.str(), "node,seeded,active,round\n'=1+1,1,1,0\n\"#tag\",0,0.25,1.5\n");
}

TEST_CASE("a caller can list a node's arcs and an action's targets") {
    const Graph graph = load("2 0 0.25\n1 0 0.5\n", {.probability = "column:3"});
    const std::vector<InArc> arcs = graph.arcs_into(0);
    REQUIRE_EQ(arcs.size(), 2);
    CHECK((arcs[0].tail == 1 && arcs[0].probability == 0.5));
    CHECK((arcs[1].tail == 2 && arcs[1].probability == 0.25));
    CHECK(graph.arcs_into(1).empty());
    CHECK_THROWS_AS(std::ignore = graph.arcs_into(3), InputError);

    const Strategy offers =
        Strategy::independent(graph, {{.name = "tv", .targets = {{.node = 2}, {.node = 1}}}});
    CHECK_EQ(offers.targets("tv").at(1).node, 2);
    CHECK(offers.targets("radio").empty());
    CHECK_EQ(Strategy::seeds(graph).targets("1").at(0).node, 1);
}

} // namespace actimax::test
