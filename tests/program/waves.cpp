// Targets, active nodes, actions ruled out or required, outcomes, groups and scenarios. The graphs
// are small enough for each number to be worked out by hand.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace actimax::test {
namespace {

/// In g.txt every arc is live: a reaches 4 nodes, b 3, and c 5 along a path. In fan.txt a hub has
/// three arcs, each live half of the time.
struct Waves : Sandbox {
    using Document = nlohmann::json;

    Waves() {
        write("g.txt", "a a1\na a2\na a3\nb b1\nb b2\nc c1\nc1 c2\nc2 c3\nc3 c4\n");
        write("fan.txt", "hub x\nhub y\nhub z\n");
        write("people.csv", "node,name,team\na,Ann,red\na1,,red\nb,Bob,blue\nb1,,red\nc,Cy,\n"
                            "hub,Hub,red\nx,,red\ny,,blue\nz,,blue\n");
        for (const char* node : {"a", "b", "c", "c1", "hub"}) {
            write(fmt::format("{}.txt", node), fmt::format("{}\n", node));
        }
    }

    static std::string seeded(const std::string& command) {
        return command + " --strategy seeds --objective influence";
    }

    [[nodiscard]] Document result(const std::string& command) const {
        return Document::parse(succeed(seeded(command) + " --json"));
    }

    /// The funded actions, such as "a c".
    static std::string funded(const Document& document) {
        std::string actions;
        for (const Document& allocation : document.at("plan")) {
            actions += (actions.empty() ? "" : " ") + allocation.at("action").get<std::string>();
        }
        return actions;
    }

    static bool covers(const Document& interval, double value) {
        return interval.at("low") <= value && value <= interval.at("high");
    }

    static bool is_near(const Document& number, double value, double error) {
        return std::abs(number.get<double>() - value) <= error;
    }
};

TEST_CASE_FIXTURE(Waves, "active nodes count, but get nothing and pass nothing on") {
    for (const char* model : {"ic", "lt"}) {
        write("joined.txt", "c3\nc4\n");
        const Document solved =
            result(fmt::format("solve g.txt -k 1 --active joined.txt --model {}", model));
        CHECK(funded(solved) == "a");
        CHECK(solved["already"] == 2);
        CHECK(solved["total"] == 12);
        CHECK(covers(solved["value"], 6));
        CHECK(covers(solved["added"], 4));
        const double ceiling = solved["guarantee"]["optimum_at_most"];
        CHECK(is_near(solved["added"]["ratio"],
                      solved["added"]["low"].get<double>() / (ceiling - 2), 1e-9));
        CHECK(solved["settings"]["active"]["nodes"] == 2);
    }
    const std::string stopped = "evaluate g.txt --plan c.txt --active c1.txt";
    CHECK(result(stopped)["value"]["estimate"] == 2);
    CHECK(result(stopped)["added"]["estimate"] == 1);
    CHECK(contains(succeed(seeded(stopped)), "beyond the 1.000 of those already active"));
    CHECK(contains(succeed(seeded("solve g.txt -k 1 --active c1.txt")), "the best plan adds"));

    write("nobody.txt", "");
    const Document fresh = result("solve g.txt -k 1 --active nobody.txt --exclude nobody.txt");
    CHECK(funded(fresh) == "c");
    CHECK(fresh["already"] == 0);
}

TEST_CASE_FIXTURE(Waves, "actions are ruled out and required, in every command that chooses") {
    write("no.txt", "c\nc1\n");
    CHECK(funded(result("solve g.txt -k 1 --exclude no.txt")) == "a");
    CHECK(funded(result("solve g.txt -k 1 --include b.txt")) == "b");
    const Document solved = result("solve g.txt -k 2 --include b.txt --exclude no.txt -o plan.csv");
    CHECK(solved["spent"] == 2);
    CHECK(covers(solved["value"], 7));
    CHECK(read("plan.csv") == "action,amount\na,1\nb,1\n");

    write("joined.txt", "a1\n");
    const std::string campaign = " g.txt -k 2 --include b.txt --exclude no.txt --active joined.txt";
    const Document rows = result("compare --algorithms all" + campaign)["rows"];
    REQUIRE(rows.size() == 10);
    for (const Document& row : rows) {
        INFO(row.dump());
        const std::string actions = " " + funded(row) + " ";
        CHECK(contains(actions, " b "));
        CHECK_FALSE((contains(actions, " c ") || contains(actions, " c1 ")));
        CHECK_FALSE(contains(actions, " a1 "));
        CHECK(row["value"] >= (row["algorithm"] == "certified" ? 7 : 4));
    }
    const std::string notices = run(seeded("compare --plan mine=c.txt" + campaign)).err;
    CHECK(contains(notices, "mine: the plan funds 'c', which --exclude rules out"));
    CHECK(contains(notices, "mine: the plan gives 'b' less than --include requires"));
    const Document scaled = result("scale --threads 1,2 --repeats 1" + campaign);
    CHECK(scaled["identical"] == true);
    CHECK(scaled["settings"]["include"]["actions"] == 1);
}

TEST_CASE_FIXTURE(Waves, "a target gets the least budget that reaches it") {
    // One seed is worth 5 at most, two 9, and three all 12.
    for (const char* target : {"8", "65%"}) {
        const Document solved = result(fmt::format("solve g.txt --target {}", target));
        CHECK(funded(solved) == "a c");
        CHECK(solved["target"]["reached"] == true);
        CHECK(is_near(solved["target"]["value"], 7.9, 0.11));
        CHECK(solved["target"]["budget_at_least"] > 1);
        CHECK(solved["target"]["budget_at_least"] <= 2);
        CHECK(solved["target"]["share_reaching"] == 1);
        CHECK(solved["outcomes"]["p5"] == 9);
        CHECK(solved["settings"]["budget"].is_null());
    }
    const Outcome beyond = run(seeded("solve g.txt -k 1 --target 8 --json"));
    CHECK(beyond.status == 0);
    CHECK(contains(beyond.err, "target"));
    const Document best = Document::parse(beyond.out);
    CHECK(funded(best) == "c");
    CHECK(best["target"]["reached"] == false);
    CHECK(best["target"]["share_reaching"] == 0);
    CHECK(contains(succeed(seeded("solve g.txt --target 8 -k 1")),
                   "is not reached; no budget below 2 can reach it, and none was found that does"));
    CHECK(contains(succeed(seeded("solve g.txt --target 8")), "no budget below 2 can reach it"));

    const std::string met = "solve g.txt --target 0.5 --active c1.txt --people people.csv "
                            "--group-by team --report r.html";
    CHECK(result(met)["plan"].empty());
    CHECK(contains(succeed(seeded(met)), "0 spent on 0 actions"));
}

TEST_CASE_FIXTURE(Sandbox, "money that is spent only to prove a target gets a notice") {
    const std::string command = "solve example --objective influence --target ";
    const std::string notice = "the rest is needed only to prove it";
    CHECK(contains(run(command + "100%").err, notice));
    CHECK_FALSE(contains(run(command + "30%").err, notice));
}

TEST_CASE_FIXTURE(Waves, "all the options of a campaign work together") {
    write("who.csv", "a1,4\na2,1\nb1,2\nb2,1\nc1,6\nc2,3\nc4,9\n");
    write("fees.csv", "c,5\nc1,2\nc3,4\nc4,4\n");
    write("joined.txt", "a2\n");
    // a2, b and a bring 1 + 3 + 4. Without c1, only c2 adds 3 for as little as 1.
    const Document solved =
        result("solve g.txt --target 10 --audience who.csv --costs fees.csv --given a.txt "
               "--include b.txt --exclude c1.txt --active joined.txt --rounds 1 "
               "--people people.csv --group-by team");
    CHECK(funded(solved) == "b c2");
    CHECK(solved["spent"] == 2);
    CHECK(covers(solved["value"], 11));
    CHECK(covers(solved["added"], 10));
    CHECK(solved["outcomes"]["p50"] == 11);
    CHECK(solved["spread"]["estimate"] == 9);
    CHECK(solved["groups"] == Document::parse(R"([
        {"group": "blue", "size": 1, "active": 1, "share": 1},
        {"group": "red", "size": 3, "active": 3, "share": 1},
        {"group": "", "size": 8, "active": 5, "share": 0.625}])"));
}

TEST_CASE_FIXTURE(Waves, "a plan shows its people's names and contributions") {
    const std::string command = "solve g.txt -k 2 --people people.csv";
    const Document solved = result(command + " -o plan.csv");
    REQUIRE(funded(solved) == "a c");
    CHECK(solved["plan"][0]["name"] == "Ann");
    CHECK(is_near(solved["plan"][0]["contribution"], 4, 0.4));
    CHECK(is_near(solved["plan"][1]["contribution"], 5, 0.4));
    CHECK(solved["outcomes"].is_null());
    CHECK(read("plan.csv") == "action,amount\na,1\nc,1\n");
    CHECK(
        contains(succeed(seeded(command)), "  action  name  amount  contribution\n  a       Ann"));
    CHECK(contains(succeed("evaluate g.txt --plan b.txt --people people.csv"), "  b       Bob"));
}

TEST_CASE_FIXTURE(Waves, "outcomes and groups are those of the exact distribution") {
    // The hub wins 0 to 3 others, with the chances 1/8, 3/8, 3/8 and 1/8.
    const std::string options =
        " fan.txt --probability 0.5 --people people.csv --group-by team --runs 10000";
    const Document solved = result("solve --target 2.2" + options);
    CHECK(funded(solved) == "hub");
    CHECK(is_near(solved["target"]["share_reaching"], 0.5, 0.025));
    for (const Document& document : {solved, result("evaluate --plan hub.txt" + options)}) {
        CHECK(document["runs"] == 10000);
        const Document& outcomes = document["outcomes"];
        CHECK(Document{outcomes["p5"], outcomes["p25"], outcomes["p75"], outcomes["p95"]} ==
              Document{1, 2, 3, 4});
        CHECK(is_near(outcomes["p50"], 2.5, 0.5));
        REQUIRE(document["groups"].size() == 2);
        CHECK(is_near(document["groups"][0]["active"], 1, 0.036));
        CHECK(is_near(document["groups"][1]["share"], 0.75, 0.013));
    }
    const std::string text = succeed(seeded("solve --target 2.2" + options));
    CHECK(contains(text, "9 in 10 single campaigns end between 1.000 and 4.000"));
    CHECK(contains(text, "of 10,000 simulated campaigns reach the target"));
    CHECK(contains(text, "  team  size  active  share\n  blue     2"));

    const std::string proved = "evaluate fan.txt --plan hub.txt --gamma 0.2";
    CHECK(result(proved)["outcomes"].is_null());
    CHECK(result(proved + " --people people.csv --group-by team")["groups"][0]["active"] == 2);
}

TEST_CASE_FIXTURE(Waves, "each probability's plan is scored under all of them") {
    // At 1 the path from c is worth 5 and the fan from a 4. At 0.5 they are worth 1.9375 and 2.5.
    const std::string options = " -k 1 --probabilities 1,0.5 --runs 10000";
    const Document found = result("compare g.txt --plan mine=b.txt -o table.csv" + options);
    const std::vector<std::tuple<std::string, std::string, double, double>> expected{
        {"1", "1", 5, 1},       {"1", "0.5", 1.9375, 0.775}, {"0.5", "1", 4, 0.8},
        {"0.5", "0.5", 2.5, 1}, {"mine", "1", 3, 0.6},       {"mine", "0.5", 2, 0.8}};
    REQUIRE(found["scenarios"].size() == expected.size());
    for (std::size_t index = 0; index < expected.size(); ++index) {
        const Document& cell = found["scenarios"][index];
        const auto& [planned_for, scored_under, value, share] = expected[index];
        INFO(cell.dump());
        CHECK(cell["planned_for"] == planned_for);
        CHECK(cell["scored_under"] == scored_under);
        CHECK(is_near(cell["value"], value, 0.06));
        CHECK(is_near(cell["share_of_own"], share, 0.03));
    }
    CHECK(found["safest"] == "0.5");
    CHECK(funded(found["plans"][0]) == "c");
    CHECK(read("table.csv")
              .starts_with("planned_for,scored_under,value,share_of_own,low,high,without_plan,"
                           "objective,graph,model,seed,standard_error\n1,1,5,1,"));
    CHECK(contains(succeed(seeded("compare g.txt" + options)),
                   "Safest     the plan for 0.5, which at its worst keeps 80.0%"));
    const Document bound = result("compare g.txt --exclude a.txt --active c1.txt" + options);
    CHECK(funded(bound["plans"][0]) == "b");
    CHECK(bound["scenarios"][0]["value"] == 4);
}

TEST_CASE_FIXTURE(Waves, "a scenario's share is of the value that a plan adds") {
    // At 1, the path from c adds 5 and the fan from a 4, to b alone or to b with its fans.
    for (const auto& [start, value] : {std::pair("--active b.txt", 1), {"--given b.txt", 3}}) {
        const Document cell = result(
            fmt::format("compare g.txt -k 1 --probabilities 1,0.5 {}", start))["scenarios"][2];
        CHECK(cell["without_plan"] == value);
        CHECK(cell["value"] == value + 4);
        CHECK(cell["share_of_own"] == 0.8);
    }
    const std::string rows =
        "compare g.txt -k 1 --algorithms degree --probability 1 --active b.txt";
    CHECK(result(rows)["already"] == 1);
    CHECK(contains(succeed(seeded(rows)), "added"));
}

TEST_CASE_FIXTURE(Waves, "a plan that breaks the rules or the budget is not the safest") {
    write("ab.txt", "a\nb\n");
    const auto found =
        run(seeded("compare g.txt -k 1 --probabilities 1,0.9 --exclude c.txt --plan barred=c.txt "
                   "--plan dear=ab.txt --json"));
    CHECK(Document::parse(found.out)["safest"] == "1");
    CHECK(contains(found.err, "barred: the plan cannot be the safest, since it breaks"));
    CHECK(contains(found.err, "dear: the plan cannot be the safest, since it spends more"));
}

TEST_CASE_FIXTURE(Waves, "scenarios are what solve and evaluate give, however the graph comes") {
    write("w.txt", "a b 0.9 1\nb c 0.2 3\na c 0.5 2\nc d 0.7 1\nd a 0.1 5\n");
    write("offers.csv", "action,node,curve,rate,cap\ntv,a,linear,0.5,2\ntv,d,linear,0.2,2\n"
                        "mail,b,quadratic,1,1\n");
    succeed("convert w.txt -o w.amx");
    const std::string problem = " --strategy offers.csv --activity column:4 --seed 3 --json";
    const auto scenarios = [&](const std::string& graph, const std::string& rules) {
        return fmt::format("compare {} -k 1 --probabilities {}{}", graph, rules, problem);
    };
    const std::string rules = "trivalency,column:3,wc";
    const Document cells = Document::parse(succeed(scenarios("w.txt", rules + ",share:4")));
    REQUIRE(cells["scenarios"].size() == 16);
    for (const Document& cell : cells["scenarios"]) {
        succeed(fmt::format("solve w.txt -k 1 -o plan.csv --probability {}{}",
                            cell["planned_for"].get<std::string>(), problem));
        CHECK(
            Document::parse(succeed(fmt::format("evaluate w.txt --plan plan.csv --probability {}{}",
                                                cell["scored_under"].get<std::string>(),
                                                problem)))["value"]["estimate"] == cell["value"]);
    }
    CHECK(Document::parse(succeed(scenarios("w.amx", rules) + " --threads 1"))["scenarios"] ==
          Document::parse(succeed(scenarios("-", rules), "cat w.txt |"))["scenarios"]);
    expect_failure(scenarios("-", rules + ",share:4"), 2, "cannot from a pipe", "cat w.txt |");
}

TEST_CASE_FIXTURE(Waves, "a plan's JSON remembers who was active, ruled out and required") {
    write("plan.json", succeed("solve g.txt -k 2 --active c1.txt --exclude a.txt --json"));
    const std::string notices = run("evaluate g.txt --plan plan.json").err;
    CHECK(contains(notices, "made with --active of 1 node, but is scored without --active"));
    CHECK_FALSE(contains(notices, "--exclude"));
    CHECK_FALSE(contains(run("evaluate g.txt --plan plan.json --active c1.txt").err, "was made"));
    const std::string rivals =
        run("compare g.txt -k 2 --algorithms degree --plan p=plan.json --include b.txt").err;
    CHECK(contains(rivals, "made with --exclude of 1 action"));
    CHECK(contains(rivals, "made without --include"));
}

TEST_CASE_FIXTURE(Waves, "options that contradict each other are refused with their cause") {
    write("both.txt", "a\nb\n");
    for (const auto& [options, words] :
         {std::pair("--include both.txt --exclude b.txt", "both.txt, line 2: 'b' is required"),
          {"--include both.txt --active b.txt", "both.txt, line 2: 'b' is required"},
          {"--include both.txt -k 1", "both.txt, line 2: with 'b', the required actions cost more"},
          {"--active hub.txt", "hub.txt, line 1: 'hub' is an unknown node"},
          {"--exclude none.txt", "--exclude none.txt: No such file"},
          {"--active - --exclude -", "only one input"},
          {"--include a.txt -o a.txt", "would be overwritten"}}) {
        for (const char* command : {"solve", "compare", "scale"}) {
            expect_failure(fmt::format("{} g.txt {}", command, options), 2, words);
        }
    }
    for (const auto& [command, words] :
         {std::pair("solve --target 101%", "--target cannot be '101%'"),
          {"solve --target 0", "--target cannot be '0'"},
          {"solve --target %", "--target cannot be '%'"},
          {"solve --target 5 --method sandwich", "--target"},
          {"solve --group-by team", "give that table with --people"},
          {"solve --people people.csv --group-by city", "one of 'node', 'name', 'team'"},
          {"compare --probabilities 0.1,1.5", "--probabilities cannot be '1.5'"},
          {"compare --probabilities 0.1,wc -k 1,2", "at one budget"},
          {"compare --probabilities 0.1,wc --repeats 2", "or --repeats, not both"},
          {"compare --probabilities 0.1,wc --probability 0.2", "or --probability, not both"},
          {"compare --probabilities 0.1,wc --plan wc=a.txt", "cannot be named 'wc'"}}) {
        expect_failure(fmt::format("{} g.txt", command), 2, words);
    }
}

} // namespace
} // namespace actimax::test
