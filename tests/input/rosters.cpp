// Who is active, what is ruled out or required, and the table of people.

#include "tests/input/support.hpp"

#include <actimax/tables.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace actimax::test {
namespace {

/// Its nodes are 0, 1, 2, 7, #tag, New York, Zoë, ann and bob, in that order.
Graph town() {
    return load("ann,bob\nbob,New York\nZoë,7\n\"#tag\",ann\n0,1\n1,2\n");
}

/// What was read, such as "ann|7", and the notices.
struct Heard {
    std::string names;
    std::string notices;
};

Heard active_in(const std::string& text, bool is_frame = false) {
    const Graph graph = town();
    std::vector<std::string> notices;
    std::vector<std::string> names;
    for (const NodeId node : load_active(TempFile(text, "joined.csv").path(), graph, &notices,
                                         {.csv = is_frame ? std::optional(text) : std::nullopt})) {
        names.push_back(graph.label(node));
    }
    return {fmt::to_string(fmt::join(names, "|")), fmt::to_string(fmt::join(notices, "\n"))};
}

/// Such as "ann=Ann/Oslo|", for the nodes that have a name or a group.
Heard people_in(const std::string& text, const std::string& group_by = "city") {
    const Graph graph = town();
    std::vector<std::string> notices;
    const People people =
        load_people(TempFile(text, "people.csv").path(), graph, group_by, &notices);
    std::string rows;
    for (NodeId node = 0; node < graph.node_count(); ++node) {
        const std::string name = people.names.empty() ? "" : people.names.at(node);
        const std::string group =
            people.groups.empty() ? "" : people.groups.at(people.group_of.at(node));
        if (!name.empty() || !group.empty()) {
            rows += fmt::format("{}={}/{}|", graph.label(node), name, group);
        }
    }
    return {rows, fmt::to_string(fmt::join(notices, "\n"))};
}

} // namespace

TEST_CASE("active nodes are read from lists, and from tables that say yes or no") {
    for (const std::string text : {
             "New York\n7\n",
             "New York\n7\nNew York\n",
             "active\r\nNew York\r\n# note\r\n7.0",
             "Has joined\nNew York\n7\n",
             "node\nNew York\n7\n",
             "Week one, final\nNew York\n7\n",
             "['New York', 7]",
             "New York,7\n",
             ",0\n0,New York\n1,7\n",
             "node,active\nNew York,1\nann,0\n7,1.0\neve,0\n",
             "\uFEFFWeek one\r\n\r\nJoined;Age;User\r\nYes;30;New York\r\n;;\r\nno;1;bob\r\nx;2;7",
             "who\tis_active\nann\tFALSE\nNew York\tTRUE\nbob\t\n7\tTrue\n",
             "id joined\n\"New York\" 2025-03-01\nann no\n7 1/3/25\n",
             ",active\nNew York,True\nann,False\n7,True\n",
             "\"node\" \"active\"\n\"1\" \"New York\" 1\n\"2\" \"ann\" 0\n\"3\" \"7\" 1\n",
             "node,seeded,active,round\nNew York,0.36,1,0\n7,0,1,2\n",
         }) {
        CAPTURE(text);
        const Heard heard = active_in(text);
        CHECK_EQ(heard.names, "New York|7");
        CHECK_EQ(heard.notices, "");
    }
    CHECK_EQ(active_in("#tag\n2 \n").names, "#tag|2");
    CHECK_EQ(active_in("7 2\n").names, "7|2");
    CHECK_EQ(active_in("7 2 1\n").names, "7|2|1");
    CHECK_EQ(active_in("0\n7\n2\n", true).names, "7|2");
    CHECK_EQ(active_in("id,joined\n7,False\n2,True\n", true).names, "2");
}

TEST_CASE("nobody may be active") {
    for (const std::string text :
         {"", "\n\n", "# none yet\n", "node\n", "active\n", "[]", "node,active\n",
          "node,active\nann,0\n", "node,week\n", ",0\n"}) {
        CAPTURE(text);
        const Heard heard = active_in(text);
        CHECK_EQ(heard.names, "");
        CHECK_EQ(heard.notices, "the active list is empty");
    }
}

TEST_CASE("a column that is not used to tell who is active gets a notice") {
    for (const Case& each : std::vector<Case>{
             {"node,status\n7,joined\n2,declined\n", "whatever stands in column 'status'"},
             {"node,gender,year\n7,0,2008\n2,1,2004\n", "columns 'gender', 'year'"},
             {"node,gender,city\n7,1,X\n2,0,Y\n", "columns 'gender', 'city'"},
             {"7,3\n2,5\n", "whatever stands in column 2"},
             {"action,amount\n7,1\n2,1\n", "column 'amount'"},
         }) {
        const Heard heard = active_in(each.text);
        CHECK_EQ(heard.names, "7|2");
        CHECK_EQ(heard.notices, Holds{each.expected});
    }
    CHECK_EQ(active_in("7,0\n").notices, Holds{"'0' was read as a second node"});
}

TEST_CASE("active nodes that could be misread are refused with their line") {
    for (const Case& each : std::vector<Case>{
             {"ann\neve\n", "joined.csv, line 2: 'eve' is an unknown node"},
             {"eve,may\n", "line 1: 'eve' is an unknown node"},
             {"['eve', 'may']", "line 1: 'eve' is an unknown node"},
             {"user,joined\nann,1\neve,1\n", "line 3: 'eve' is an unknown node"},
             {"user,joined\neve,1\nmay,0\n", "line 2: 'eve' is an unknown node"},
             {"node,seeded,active,round\nann,1,1,0\nbob,0,0.25,1\n",
              "line 3: 'bob' has '0.25' under 'active', which is a chance"},
             {"node,joined\nann,maybe\n", "line 2: 'ann' has 'maybe' under 'joined'"},
             {"node,active\nann,1\nann,0\n", "line 3: 'ann' has the opposite answer on line 2"},
             {"node,flag\nann,1\nbob,0\n", "line 3: column 'flag' says no here"},
             {"node,city,signed_up\nann,X,TRUE\nbob,Y,FALSE\n",
              "line 3: column 'signed_up' says no here"},
             {"node,signed_on\nann,2025-03-01\nbob,\n",
              "line 3: column 'signed_on' says no here, or nothing"},
             {"user 7\n", "line 1: 'user' is an unknown node"},
             {"node,99\n", "line 1: 'node' is an unknown node"},
             {"Customer ann\n", "line 1: 'Customer' is an unknown node"},
             {"user 7\nuser 2\n", "'user' is an unknown node"},
             {"New Yrok\nann\n", "line 1: 'New Yrok' is an unknown node"},
             {"ann,yes\nbob,no\n", "line 2: column 2 says no here"},
             {"node,active,joined\nann,1,0\n", "line 1: both 'active' and 'joined'"},
             {"active\n0\n1\n1\n0\n", "line 4: these look like answers of 0 and 1"},
             {"node,active\nann,1,2\n", "line 2: the row has 3 fields, not 2"},
         }) {
        CAPTURE(each.text);
        CHECK_EQ(refusal_of([&] { active_in(each.text); }), Holds{each.expected});
    }
}

TEST_CASE("excluded actions are those of the strategy") {
    const Strategy offers = Strategy::independent(
        town(), {{.name = "tv at 8", .targets = {{.node = 0}}}, {"radio", {{.node = 1}}}});
    const auto excluded = [&](const char* text) {
        return fmt::to_string(fmt::join(load_excluded(TempFile(text).path(), offers), "|"));
    };
    CHECK_EQ(excluded("tv at 8\nradio\ntv at 8\n"), "tv at 8|radio");
    CHECK_EQ(excluded("action,Opted out\ntv at 8,no\nradio,yes\n"), "radio");
    CHECK_EQ(excluded(""), "");
    CHECK_EQ(refusal_of([&] { excluded("radio\nann\n"); }),
             Holds{"line 2: 'ann' is a node, but no"});
}

TEST_CASE("an included plan is held against the rest of the campaign") {
    const Strategy strategy = Strategy::personal(town());
    const SolveOptions options{.budget = 1.2,
                               .campaign = {.costs = {{"bob", 3}},
                                            .given = Plan{{"2", 0.8}},
                                            .active = {*strategy.graph().find("7")},
                                            .excluded = {"Zoë"}}};
    const auto included = [&](const std::string& text) {
        return load_included(TempFile(text, "must.csv").path(), strategy, options);
    };
    CHECK(included("bob,0.2\nann,0.4\n2,0.2\nZoë,0\n") ==
          Plan{{"bob", 0.2}, {"ann", 0.4}, {"2", 0.2}, {"Zoë", 0}});
    for (const Case& each : std::vector<Case>{
             {"ann\nZoë\n", "must.csv, line 2: 'Zoë' is required, but also ruled out by --exclude"},
             {"ann,0.2\n7,0.2\n",
              "line 2: '7' is required, but everyone whom it targets is active"},
             {"2,0.4\n", "line 1: '2' is required, but 0.4 on top of the 0.8 in --given passes"},
             {"ann,0.2\nbob,0.4\n1,1\n", "line 2: with 'bob', the required actions cost more than "
                                         "the budget of 1.2; they cost 2.4 in all"},
         }) {
        CHECK_EQ(refusal_of([&] { included(each.text); }), Holds{each.expected});
    }
}

TEST_CASE("the table of people is read in every dialect") {
    for (const std::string text : {
             "node,name,city\n7,\"Lee, Sam\",Oslo\nZoë,Zoë B,São Paulo\n",
             "\uFEFFStaff, 2025\r\n;;\r\nCity;Name;ID\r\nOslo;Lee, Sam;7\r\nSão Paulo;Zoë B;Zoë",
             "# note\rlabel\tname\tcity\r7.0\tLee, Sam\tOslo\rZo\xEB\tZo\xEB B\tS\xE3o Paulo",
             ",user_id,name,city\n0,7,\"Lee, Sam\",Oslo\n1,Zoe\u0308,Zoë B,São Paulo\n",
             ",name,city\n7,\"Lee, Sam\",Oslo\nZoë,Zoë B,São Paulo\n",
             "kunde name city\n7 \"Lee, Sam\" Oslo\nZoë \"Zoë B\" \"São Paulo\"\n",
             "node,name,city\n7,\"Lee, Sam\",Oslo\nZoë,Zoë B,São Paulo\n7,\"Lee, Sam\",Oslo\n",
         }) {
        CAPTURE(text);
        const Heard heard = people_in(text);
        CHECK_EQ(heard.names, "7=Lee, Sam/Oslo|Zoë=Zoë B/São Paulo|");
        CHECK_EQ(heard.notices,
                 "the table of people has no row for 7 of the graph's 9 nodes, such as '0'");
    }
    CHECK_EQ(people_in("name,city\nann,Oslo\n").names, "ann=/Oslo|");
    CHECK_EQ(people_in("node,name\nann,Ann\n", "").names, "ann=Ann/|");
    CHECK_EQ(people_in("node,age\nann,3\n", "").notices, Holds{"adds nothing"});
    CHECK_EQ(people_in("id,user,city\n1,ann,Oslo\n2,bob,Rome\n").notices,
             Holds{"the column 'user' was taken as the node"});
}

TEST_CASE("groups are in order, and hold every node of the graph and nobody else") {
    const Graph graph = town();
    std::vector<std::string> notices;
    const People people =
        load_people(TempFile("node,year\neve,9\nann,10\nbob,9\n7,\n2,10\nmay,8\n1,new\n").path(),
                    graph, "Year", &notices);
    CHECK_EQ(notices.at(0), Holds{"2 rows for nobody in the graph, such as 'eve' on line 2"});
    const std::vector<NodeReach> nodes{{.node = *graph.find("ann"), .active = 1},
                                       {.node = *graph.find("2"), .active = 0.5},
                                       {.node = *graph.find("0"), .active = 0.25},
                                       {.node = *graph.find("7"), .active = 1}};
    std::string groups;
    for (const auto& [group, size, active, share] : reach_by_group(people, nodes)) {
        groups += fmt::format("{}:{},{},{}|", group, size, active, share);
    }
    CHECK_EQ(groups, "9:1,0,0|10:2,1.5,0.75|new:1,0,0|:5,1.25,0.25|");
    CHECK_THROWS_AS(reach_by_group(people, std::vector<NodeReach>{{.node = 9}}), InputError);
}

TEST_CASE("a wrong table of people is refused with its line") {
    for (const Case& each : std::vector<Case>{
             {"node,name,town\nann,Ann,Oslo\n",
              "people.csv, line 1: there is no column 'city'; give --group-by one of 'node', "
              "'name', 'town'"},
             {"ann,Oslo\nbob,Rome\n", "line 1: the table of people has no header"},
             {"", "has no header"},
             {"node,city,city\nann,a,b\n", "line 1: two columns are named 'city'"},
             {"node,city\neve,Oslo\n", "line 1: column 'node' holds no node of the graph"},
             {"node,city\nann,Oslo\nann,Rome\n",
              "line 3: 'ann' is repeated from line 2 with another 'city'"},
             {"node,name,city\nann,Lee, Ann,Oslo\n", "line 2: the row has 4 fields, not 3"},
             {"node age city\nann 3 Oslo\nbob Rome\n", "line 3: the row has 2 fields, not 3"},
             {"node,city\nann,Oslo\nbob,\"Rome\n", "line 3: "},
         }) {
        CAPTURE(each.text);
        CHECK_EQ(refusal_of([&] { people_in(each.text); }), Holds{each.expected});
    }
}

TEST_CASE("a graph with another probability is the one that loading would give") {
    const std::string text = "a b 0.5 2\nb c 0.25 3\na c 1 4\na b 0.5 1\nc d 0.1 1\n";
    for (const char* activity : {"1", "2.5", "column:4"}) {
        LoadOptions options{.probability = "column:3", .activity = activity, .seed = 5};
        const Strategy offers = Strategy::independent(
            load(text, options), {{.name = "tv", .targets = {{.node = 1}, {.node = 2}}, .cap = 3}});
        for (const char* rule : {"wc", "0.03", "trivalency"}) {
            options.probability = rule;
            const Graph loaded = load(text, options);
            const Strategy other = with_probability(offers, rule, 5);
            CHECK_EQ(other.graph().info().fingerprint, loaded.info().fingerprint);
            CHECK_EQ(probabilities(other.graph(), Model::lt), probabilities(loaded, Model::lt));
            CHECK_EQ(strengths(other.graph()), strengths(loaded));
            CHECK_EQ(other.graph().info().repeats_merged, 1);
            CHECK_EQ(other.cap("tv"), 3);
        }
    }
    const Strategy seeds = Strategy::seeds(load(text));
    CHECK_EQ(with_probability(seeds, "1").default_step(), 1);
    CHECK_EQ(refusal_of([&] { with_probability(seeds, "column:3"); }), Holds{"keeps no columns"});
    CHECK_THROWS_AS(with_probability(seeds, "wc", 1, {.max_memory = 1}), LimitError);
}

} // namespace actimax::test
