// An audience, costs, a given plan and a deadline, through the program.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace actimax::test {
namespace {

using Json = nlohmann::json;

/// Every arc is live, so each answer can be counted by hand: a reaches 4 nodes in one round, b 3 in
/// one, and c 5 along a path.
struct Campaigns : Sandbox {
    Campaigns() {
        write("g.txt", "a a1\na a2\na a3\nb b1\nb b2\nc c1\nc1 c2\nc2 c3\nc3 =c4\n");
        write("who.csv", "node,weight\nb1,10\na1,1\n=c4,2\nc,0\n");
        write("fees.csv", "action,cost\nc,3\nc1,3\na,0.5\nb,0.5\n");
        write("c.txt", "c\n");
    }

    [[nodiscard]] Json json(const std::string& arguments) const {
        return Json::parse(succeed(arguments + " --json"));
    }

    static std::string on_graph(const std::string& command, const std::string& options) {
        return command + " g.txt --strategy seeds --objective influence " + options;
    }

    [[nodiscard]] std::string plan(const std::string& options) const {
        return succeed(on_graph("solve", options + " -o -")).substr(std::size("action,amount"));
    }
};

bool holds(const Json& interval, double value) {
    return interval.at("low") <= value && value <= interval.at("high");
}

TEST_CASE_FIXTURE(Campaigns, "each part of a campaign changes the plan as it should") {
    CHECK(plan("-k 1") == "c,1\n");
    CHECK(plan("-k 1 --rounds 1") == "a,1\n");
    CHECK(plan("-k 1 --given c.txt") == "a,1\n");
    CHECK(plan("-k 1 --costs fees.csv") == "a,1\nb,1\n");
    CHECK(plan("-k 1 --audience who.csv --rounds 0") == "b1,1\n");
}

TEST_CASE_FIXTURE(Campaigns, "solve tells its steps, and what the given plan is worth") {
    const std::string command = on_graph("solve", "-k 1 --costs fees.csv --given c.txt --rounds 2");
    const Json solved = json(command);
    CHECK(holds(solved["given"], 3));
    CHECK(holds(solved["value"], 10));
    REQUIRE(solved["steps"].size() == 2);
    CHECK(solved["steps"][0]["action"] == "a");
    CHECK(solved["steps"][0]["spent"] == 0.5);
    CHECK(solved["steps"][1] ==
          Json{{"action", "b"}, {"spent", 1}, {"value", solved["value"]["estimate"]}});
    const Json& settings = solved["settings"];
    CHECK(Json{settings["audience"], settings["costs"], settings["given"], settings["rounds"]}
              .dump() == R"([null,{"actions":4},{"actions":1},2])");

    const std::string text = succeed(command);
    CHECK(contains(
        text, "Campaign   costs for 4 actions, 1 action already funded, a deadline of 2 rounds\n"));
    CHECK(contains(text, "alone ("));
    CHECK(json(on_graph("solve", "-k 1")).at("given").is_null());
}

TEST_CASE_FIXTURE(Campaigns, "evaluate tells whom a plan reaches, and when") {
    write("b.json", R"({"plan": [{"action": "b", "amount": 1}]})");
    const std::string command =
        on_graph("evaluate", "--plan c.txt --given b.json --audience who.csv --costs fees.csv");
    const Json scored = json(command + " --nodes n.csv");
    CHECK(scored["spent"] == 3);
    CHECK(scored["settings"]["audience"]["nodes"] == 3);
    REQUIRE(scored["by_round"].size() == 5);
    CHECK(scored["by_round"][1] == Json{{"round", 1}, {"spread", 5}, {"value", 10}});
    CHECK(scored["by_round"][4] == Json{{"round", 4}, {"spread", 8}, {"value", 12}});
    const std::string nodes = read("n.csv");
    CHECK(nodes.starts_with("node,seeded,active,round\n"));
    CHECK(lines_of(nodes).size() == 9);
    CHECK(contains(nodes, "\nb,1,1,0\n"));
    CHECK(contains(nodes, "\n'=c4,0,1,4\n"));
    CHECK(succeed(command + " --gamma 0.1 --nodes -") == nodes);
    CHECK(contains(succeed(command + " --rounds 3"), "10.00 expected audience weight reached"));
}

TEST_CASE_FIXTURE(Campaigns, "compare holds every algorithm to the campaign") {
    const Outcome outcome = run(
        on_graph("compare",
                 "--budgets 1 --algorithms all --costs fees.csv --given c.txt --rounds 2 --json"));
    REQUIRE(outcome.status == 0);
    CHECK(contains(outcome.err, "the sandwich is left out: "));
    const Json rows = Json::parse(outcome.out)["rows"];
    REQUIRE(rows.size() == 9);
    for (const Json& row : rows) {
        INFO(row.dump());
        CHECK(row["value"] >= (row["algorithm"] == "random" ? 3 : 10));
        CHECK(row["value"] <= 10);
    }
    CHECK(json(on_graph("compare",
                        "--budgets 1 --method sandwich --rounds 1"))["rows"][1]["value"] == 4);
    expect_failure(on_graph("solve", "--method sandwich --costs fees.csv"), 2, "--costs");
}

TEST_CASE_FIXTURE(Campaigns, "a budget that buys nothing says so") {
    write("dear.csv", "a,9\nb,9\n");
    write("pair.txt", "a b\n");
    expect_failure("solve pair.txt -k 1 --costs dear.csv", 2, "the budget 1 buys nothing");
}

TEST_CASE_FIXTURE(Campaigns, "a wrong campaign is refused with its cause") {
    write("free.csv", "a,1\nb,0\n");
    write("eve.txt", "a\neve\n");
    for (const auto& [options, words] :
         {std::pair("--costs free.csv", "free.csv, line 2: 'b' has the cost 0"),
          {"--audience eve.txt", "eve.txt, line 2: 'eve' is an unknown node"},
          {"--given eve.txt", "eve.txt, line 2: 'eve' is an unknown node"},
          {"--audience who.csv", "leaves nothing to gain"},
          {"--audience none.csv", "--audience none.csv: No such file"},
          {"--audience - --given -", "only one input"},
          {"--costs fees.csv --report fees.csv", "would be overwritten"},
          {"--rounds -1", "--rounds cannot be '-1'"}}) {
        for (const std::string command : {"solve", "compare", "scale", "evaluate --plan c.txt"}) {
            expect_failure(fmt::format("{} g.txt {}", command, options), 2, words);
        }
    }
    const std::string evaluate = "evaluate g.txt --plan c.txt ";
    expect_failure(evaluate + "--given c.txt", 2, "cap");
    expect_failure(evaluate + "--nodes c.txt", 2, "would be overwritten");
    expect_failure(evaluate + "--nodes - --json", 2, "--nodes");
}

TEST_CASE_FIXTURE(Campaigns,
                  "a whole campaign has one answer, whatever the threads or the rows' order") {
    succeed("generate --nodes 200 --arcs 1200 -o net.txt");
    std::string forwards;
    std::string backwards;
    for (int node = 1; node < 150; ++node) {
        const std::string row = fmt::format("{},{}\n", node, 0.3 + node % 7 * 0.1);
        forwards += row;
        backwards.insert(0, row);
    }
    write("1.csv", forwards);
    write("3.csv", backwards);
    write("given.csv", "7,0.3\n160,1\n");
    for (const std::string problem : {"--model ic", "--model lt --objective influence"}) {
        const auto answers = [&](int threads) {
            const std::string options = fmt::format(" net.txt {0} --threads {1} --audience {1}.csv "
                                                    "--costs {1}.csv --given given.csv --rounds 2",
                                                    problem, threads);
            std::string all;
            for (const std::string command :
                 {"solve -k 2 --epsilon 0.3 -o plan.csv",
                  "compare --budgets 1 --samples 999 --runs 99",
                  "evaluate --plan plan.csv --runs 300 --nodes n.csv --report r.html"}) {
                Json document = json(command + options);
                document.erase("run");
                for (Json& row : document["rows"]) {
                    row.erase("seconds");
                }
                all += document.dump();
            }
            return all + read("n.csv") + read("r.html");
        };
        CHECK(answers(1) == answers(3));
    }
}

/// Takes the numbers out of a line.
std::vector<double> take_numbers(std::string& line) {
    std::erase(line, ',');
    std::vector<double> numbers;
    constexpr std::string_view digits = "0123456789";
    for (std::size_t at = line.find_first_of(digits); at < line.size();
         at = line.find_first_of(digits)) {
        std::size_t length = 0;
        numbers.push_back(std::stod(line.substr(at), &length));
        line.erase(at, length);
    }
    return numbers;
}

TEST_CASE_FIXTURE(Sandbox, "the manual's worked campaign runs, and prints about what it shows") {
    const std::map<std::string, std::string> blocks = blocks_of("planning.md");
    write("page.sh", "actimax() { '" ACTIMAX_PROGRAM "' \"$@\"; }\n" + blocks.at("sh"));
    const std::vector<std::string> printed = lines_of(succeed("--version", "sh -e page.sh &&"));
    for (std::string shown : lines_of(blocks.at("text"))) {
        INFO(shown);
        const std::vector<double> figures = take_numbers(shown);
        const auto is_like = [&](std::string line) {
            const auto near = [](double a, double b) { return std::abs(a - b) <= 0.15 * b; };
            return std::ranges::equal(take_numbers(line), figures, near) && line == shown;
        };
        CHECK(std::ranges::any_of(printed, is_like));
    }
    CHECK(contains(read("first.csv"), "\n5,0.4\n"));
    CHECK_FALSE(contains(read("first.csv"), "\n1664,"));
    const std::vector<std::string> joined = lines_of(read("joined.txt"));
    for (const std::string& row : lines_of(read("second.csv"))) {
        CHECK(std::ranges::count(joined, row.substr(0, row.find(','))) == 0);
    }
    CHECK(lines_of(read("reach.csv")).size() > joined.size());
    CHECK(contains(read("first.html"), "given alone"));
    CHECK(contains(read("reach.html"), "Reach by round"));
}

} // namespace
} // namespace actimax::test
