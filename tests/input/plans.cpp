#include "core/strategy/strategy_data.hpp"
#include "tests/input/support.hpp"

#include <fmt/format.h>

#include <sstream>

namespace actimax::test {
namespace {

Graph listed_people() {
    return load("ann,bob\nbob,New York\nZoë,7\n\"#tag\",ann\n");
}

Plan plan_of(std::string_view text, const Strategy& strategy) {
    return load_plan(TempFile(text, "plan.csv").path(), strategy);
}

Strategy strategy_of(std::string_view text) {
    return load_strategy(TempFile(text, "strategy.csv").path(), listed_people());
}

std::string describe(const Strategy& strategy) {
    std::string text;
    for (const Action& action : strategy.data().actions) {
        text += fmt::format("[{} cap {}", action.name, action.cap);
        for (const Target& target : action.targets) {
            text += fmt::format(", {} {} {}", strategy.graph().label(target.node),
                                "LQG"[static_cast<int>(target.curve)], target.rate);
        }
        text += "]";
    }
    return text;
}

} // namespace

TEST_CASE("a plan is read in every dialect") {
    const Strategy strategy = Strategy::personal(listed_people());
    for (const std::string text : {
             "action,amount\nZoë,0.4\nNew York,1\n",
             "\uFEFFMy plan\r\n\r\nAmount;Note;Node\r\n0,4;x;Zoë\r\n;;\r\n1;y;\"New York\"",
             "# note\rZo\xEB\t.4\rNew York\t1",
             "user,discount\nZoë, 0.4\nNew York, 1\n",
             "Zoë 0.4\n\"New York\" 1\n",
             R"({"format": 1, "plan": [{"action": "Zo\u00eb", "amount": 0.4},
                                       {"action": "New York", "amount": 1}]})",
         }) {
        CAPTURE(text);
        CHECK(plan_of(text, strategy) == Plan{{"Zoë", 0.4}, {"New York", 1}});
    }
    CHECK(plan_of("node\nNew York\n# note\n#tag\n\"7\"\n", strategy) ==
          Plan{{"New York", 1}, {"#tag", 1}, {"7", 1}});
    CHECK(plan_of("action,amount\n", strategy).empty());
}

TEST_CASE("seeds are read as other tools print them") {
    const Strategy numbered = Strategy::seeds(load("101 103\n105 2\n"));
    for (const std::string text :
         {"101 103 105\n", "101,103,105", "101\t103\t105\r\n", "[101, 103, 105]\n",
          "[\n 101,\n 103,\n 105\n]", "[101 103\n 105]", "{101, 103, 105}", "c(101, 103, 105)",
          "[np.int64(101), np.int64(103), np.int64(105)]", "3\n101\n103\n105\n", "3\n101 103 105\n",
          "0\n101\n103\n105\n", ",0\n0,101\n1,103\n2,105\n",
          "\"\",\"x\"\n\"1\",101\n\"2\",103\n\"3\",105\n"}) {
        CAPTURE(text);
        CHECK(plan_of(text, numbered) == Plan{{"101", 1}, {"103", 1}, {"105", 1}});
    }
    for (const std::string text :
         {"['New York', 'ann']", R"(["New York", "ann"])", "New York, ann"}) {
        CHECK(plan_of(text, Strategy::seeds(listed_people())) == Plan{{"New York", 1}, {"ann", 1}});
    }
    for (const Case& each : std::vector<Case>{{"4\n101\n103\n", "'4' is an unknown node"},
                                              {"[101, 104]", "'104' is an unknown node"},
                                              {"101 103 101", "'101' is repeated"},
                                              {"101,2", "over its cap"}}) {
        CHECK_EQ(refusal_of([&] { plan_of(each.text, numbered); }), Holds{each.expected});
    }
    std::vector<std::string> notices;
    CHECK_EQ(load_plan_with_notices(TempFile("2\n101\n103\n").path(), numbered, notices).size(), 3);
    CHECK_EQ(notices.at(0), Holds{"if it is a count"});
}

TEST_CASE("a written plan is formula-safe and reads back") {
    const std::vector<std::string> names{
        "=1+1", "@ann",   "+1",     "-5", "'",     "'=1+1",     "''x", "'tis",  "tis",  "#tag",
        "%x",   "a,b",    "a;b",    "\"", "x\ny",  "\r",        "\tx", " pad ", " =x",  "{\"a\"",
        "007",  "action", "amount", "é",  "sep=;", "\xC2\xA0x", "0,5", ",",     "1.200"};
    std::vector<Action> actions;
    Plan plan;
    for (const std::string& name : names) {
        actions.push_back({.name = name, .targets = {{.node = 0}}});
        plan.push_back(
            {name, plan.size() % 2 == 0 ? 1.125 : 0.1 * static_cast<double>(plan.size())});
    }
    const Strategy strategy = Strategy::independent(listed_people(), actions);
    std::ostringstream out;
    write_plan(plan, out);
    CHECK_EQ(out.str(), Holds{"action,amount\n'=1+1,1.125\n'@ann,0.1\n'+1,"});
    CHECK(plan_of(out.str(), strategy) == plan);
}

TEST_CASE("a wrong plan is refused with its line") {
    const Strategy personal = Strategy::personal(listed_people());
    for (const Case& each : std::vector<Case>{
             {"action,amount\nann,1\neve,1\n", "plan.csv, line 3: 'eve' is an unknown node"},
             {"ann\n07\n", "line 2: '07' is an unknown node"},
             {"ann,-1\n", "line 1: 'ann' has the amount -1"},
             {"ann,inf\n", "line 1: 'ann' has the amount inf"},
             {"ann,1.2\n", "over its cap of 1"},
             {"ann,much\n", "line 1: the amount is 'much'"},
             {"eve,much\nann,1,1\n", "line 2: the row has 3 fields"},
             {"ann,1\n\nann,0\n", "line 3: 'ann' is repeated"},
             {"ann,1\nbob\n", "line 2: the row has no amount"},
             {"\n", "the plan is empty"},
             {"{\"plan\": [\n{\"action\": \"ann\"", "line 2: the JSON is malformed"},
             {R"({"plan": [{"action": "eve", "amount": 1}]})", "entry 1 of the plan: 'eve'"},
             {R"({"plan": [3]})", "not an allocation"},
             {R"({"graph": {}})", "no \"plan\" array"},
             {"{\"a\":" + std::string(1000, '['), "limit of 100"},
         }) {
        CHECK_EQ(refusal_of([&] { plan_of(each.text, personal); }), Holds{each.expected});
    }
    const Strategy open_ended = strategy_of("action,node,curve,rate\ntv,ann,geometric,0.5\n");
    CHECK_EQ(refusal_of([&] { plan_of("tv\n", open_ended); }), Holds{"has no cap"});
}

TEST_CASE("a strategy file is read in every dialect") {
    const std::string expected = "[tv cap 3, Zoë L 0.5, ann Q 1][web cap inf, bob G 0.25]";
    CHECK_EQ(describe(strategy_of("action,node,curve,rate,cap\ntv,Zoë,linear,0.5,3\n"
                                  "tv,ann,quadratic,,\nweb,bob,geometric,0.25\n")),
             expected);
    CHECK_EQ(describe(strategy_of("Ads\rCap;Rate;Curve;Node;Action\r;0,25;Geometric;bob;web\r"
                                  "# note\r3;1;QUADRATIC;ann;tv\r3,0;0,5;linear;Zo\xEB;\"tv\"")),
             expected);
}

TEST_CASE("a wrong strategy file is refused with its line") {
    for (const Case& each : std::vector<Case>{
             {"tv,eve,linear,1", "strategy.csv, line 3: the node 'eve' is unknown"},
             {"tv,bob,cubic,1", "line 3: the curve 'cubic' is unknown"},
             {"tv,bob,linear,-1", "line 3: the rate is -1"},
             {"tv,bob,linear,inf", "line 3: the rate is inf"},
             {"tv,bob,linear,fast", "line 3: the rate is 'fast'"},
             {"tv,bob,geometric,1.5", "line 3: the rate is 1.5"},
             {"tv,ann,quadratic,1", "line 3: action 'tv' with node 'ann' is repeated from line 2"},
             {"tv,bob,linear,1,3",
              "line 3: the cap 3 of action 'tv' conflicts with the cap 2 on line 2"},
             {"web,bob,linear,1,-1", "line 3: the cap is -1"},
             {",bob,linear,1", "line 3: the action's name is empty"},
             {"tv,bob,linear,0,5,2", "line 3: the row has 6 fields"},
         }) {
        const std::string text = "action,node,curve,rate,cap\ntv,ann,linear,1,2\n" + each.text;
        CHECK_EQ(refusal_of([&] { strategy_of(text); }), Holds{each.expected});
    }
    CHECK_EQ(refusal_of([] { strategy_of("tv,ann,linear,1\n"); }), Holds{"header is missing"});
    CHECK_EQ(refusal_of([] { strategy_of("action,node,curve,rate\n"); }), Holds{"no actions"});
}

} // namespace actimax::test
