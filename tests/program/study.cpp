// A whole study from the command line: compare's rows, the charts, scale's warnings, and rank.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <regex>
#include <set>
#include <thread>

namespace actimax::test {
namespace {

using Json = nlohmann::json;

struct Study : Sandbox {
    Study() { succeed("generate --nodes 100 --arcs 400 -o g.txt"); }

    [[nodiscard]] Json json(const std::string& arguments) const {
        return Json::parse(succeed(arguments + " --json"));
    }

    [[nodiscard]] Json compare(const std::string& options) const {
        return json("compare g.txt --samples 500 --runs 50 " + options);
    }

    [[nodiscard]] std::set<std::string> files_in(const std::string& folder) const {
        std::set<std::string> names;
        for (const auto& file : std::filesystem::directory_iterator(path(folder))) {
            names.insert(file.path().filename());
        }
        return names;
    }
};

std::string column(const Json& rows, const std::string& name) {
    std::string cells;
    for (const Json& row : rows) {
        cells += (row[name].is_string() ? row[name].get<std::string>() : row[name].dump()) + " ";
    }
    return cells;
}

TEST_CASE_FIXTURE(Study, "compare takes its algorithms and a range of budgets") {
    CHECK(column(compare("-k 1 --algorithms all")["rows"], "algorithm") ==
          "certified sandwich influence degree random degree-tuned pagerank degree-discount "
          "k-shell voterank ");
    CHECK(column(compare("-k 1 --algorithms K-Shell,random,k-shell")["rows"], "algorithm") ==
          "k-shell random ");
    CHECK(column(compare("-k 3,0.2:0.6:0.2,1:2.5:1 --algorithms degree")["rows"], "budget") ==
          "0.2 0.4 0.6 1.0 2.0 3.0 ");
    for (const std::string range :
         {"5:50", "50:5:5", "5:5:50", "0:5:1", "1:5:0", "1:x:1", "1:inf:1"}) {
        expect_failure("compare g.txt -k " + range, 2, "FROM:TO:STEP");
    }
    expect_failure("compare g.txt -k 1:9:1e-9", 2, "at most 10000");
    expect_failure("compare g.txt --algorithms page-rank", 2, "did you mean 'pagerank'");
}

TEST_CASE_FIXTURE(Study, "compare scores the user's plans at what they spend") {
    write("a.csv", "action,amount\n1,0.4\n2,1\n");
    write("b.txt", "3\n");
    const Json rows = compare(
        R"(-k 1 --algorithms degree --plan '@a,"b=a.csv' --plan '@a,"b=b.txt' -o t.csv)")["rows"];
    CHECK(column(rows, "algorithm") == R"(degree @a,"b @a,"b )");
    CHECK(column(rows, "budget") == "1.0 1.0 1.4 ");
    CHECK(rows[2]["value"] == json("evaluate g.txt --plan a.csv --runs 50")["value"]["estimate"]);
    CHECK(rows[2]["seconds"].is_null());
    CHECK(rows[0]["seconds"] > 0);
    CHECK(rows[1]["plan"].dump() == R"([{"action":"3","amount":1.0}])");
    const std::vector<std::string> lines = lines_of(read("t.csv"));
    CHECK(lines.at(0).ends_with(",objective,probability,graph,model,seed,standard_error"));
    CHECK(lines.at(3).starts_with(R"(1.4,"'@a,""b",)"));
    CHECK(lines.at(3).ends_with(
        fmt::format(",activity,wc,g.txt,ic,1,{}", rows[2]["standard_error"].get<double>())));

    write("lt.json", succeed("solve g.txt -k 1 --samples 500 --model lt --json"));
    CHECK(contains(run("compare g.txt -k 1 --algorithms degree --plan old=lt.json").err,
                   "old: the plan was made with --model lt"));
    write("c.csv", "nobody,1\n");
    for (const auto& [options, words] : {std::pair("a.csv", "such as mine=plan.csv"),
                                         {"=a.csv", "such as mine=plan.csv"},
                                         {"degree=a.csv", "cannot be named 'degree'"},
                                         {"m=none.csv", "--plan none.csv"},
                                         {"m=a.csv --plan m=a.csv", "both spend 1.4"},
                                         {"m=a.csv -o a.csv", "overwritten"},
                                         {"m=c.csv", "c.csv"}}) {
        expect_failure(std::string("compare g.txt --plan ") + options, 2, words);
    }
}

TEST_CASE_FIXTURE(Study, "compare repeats over seeds and sums them up") {
    const std::string options = "-k 1,2 --algorithms certified,random ";
    const Json repeated = compare(options + "--seed 7 --repeats 3 --report r.html");
    const Json& rows = repeated["rows"];
    CHECK(column(rows, "seed") == "7 8 9 7 8 9 7 8 9 7 8 9 ");
    const Json single = compare(options + "--seed 8")["rows"];
    for (std::size_t row = 0; row < single.size(); ++row) {
        CHECK(rows[3 * row + 1]["plan"] == single[row]["plan"]);
        CHECK(rows[3 * row + 1]["value"] == single[row]["value"]);
    }
    const double a = rows[3]["value"];
    const double b = rows[4]["value"];
    const double c = rows[5]["value"];
    const Json& summary = repeated["summary"].at(1);
    const double squares = (a - b) * (a - b) + (b - c) * (b - c) + (c - a) * (c - a);
    CHECK(summary["mean"].get<double>() == doctest::Approx((a + b + c) / 3));
    CHECK(summary["deviation"].get<double>() == doctest::Approx(std::sqrt(squares / 6)));
    CHECK(summary["lowest"] == std::min({a, b, c}));
    CHECK(summary["highest"] == std::max({a, b, c}));
    CHECK(contains(read("r.html"), "actimax " ACTIMAX_VERSION ", seeds 7 to 9, ε 0.1"));
    CHECK(contains(read("r.html"), "<th>deviation</th>"));
}

TEST_CASE_FIXTURE(Study, "every command with a report writes its charts as files") {
    using Names = std::set<std::string>;
    succeed("solve g.txt -k 1 --samples 500 -o plan.csv --charts a/b");
    CHECK(files_in("a/b") == Names{"bounds.svg", "contributions.svg", "lead.svg", "network.svg",
                                   "outcomes.svg", "time.svg", "value-by-budget.svg"});
    succeed("evaluate g.txt --plan plan.csv --runs 50 --charts e");
    CHECK(files_in("e") == Names{"allocation.svg", "network.svg", "outcomes.svg",
                                 "reach-by-round.svg", "value-by-round.svg"});
    succeed("scale g.txt --draw 500 --threads 1,2 --repeats 1 --charts s");
    CHECK(files_in("s") == Names{"speed-up.svg", "throughput.svg"});
    CHECK(contains(read("s/speed-up.svg"), "Amdahl"));
    succeed("compare g.txt -k 1 --samples 500 --runs 50 --seed 4 --charts c");
    CHECK(files_in("c") == Names{"algorithms.svg", "certified-bounds.svg"});
    CHECK(read("c/algorithms.svg").starts_with("<svg xmlns="));
    CHECK(contains(read("c/algorithms.svg"), ", seed 4, ε 0.1"));
    expect_failure("solve g.txt --charts plan.csv", 2, "--charts plan.csv");
}

TEST_CASE_FIXTURE(Study, "lines that coincide are drawn around each other") {
    // With outright seeds there is no amount to tune.
    succeed("compare g.txt -k 1,2 --strategy seeds --algorithms degree,degree-tuned --charts c");
    const std::string svg = read("c/algorithms.svg");
    const std::regex line(R"re(<polyline points="([^"]*)"[^>]* stroke-width="([\d.]*)")re");
    auto found = std::sregex_iterator(svg.begin(), svg.end(), line);
    const std::smatch lower = *found;
    const std::smatch upper = *++found;
    CHECK(lower.str(1) == upper.str(1));
    CHECK(std::stod(lower.str(2)) > std::stod(upper.str(2)) + 3);
}

TEST_CASE_FIXTURE(Study, "scale times the drawing alone and gives Amdahl's prediction") {
    write("arc.txt", "a b\n");
    const Json drawn = json("scale arc.txt --draw 4000 --threads 1,2 --repeats 1 -o t.csv");
    CHECK(drawn["samples"].dump() == R"({"drawn":4000,"entries":8000})");
    const Json& one = drawn["rows"][0];
    CHECK(one["entries_per_second"] == 8000 / one["seconds"]["sample"].get<double>());
    CHECK(one["phases"]["select"].is_null());
    CHECK(lines_of(read("t.csv")).size() == 3);
    const double serial = one["serial_share"];
    const double used = std::min(2.0, drawn["run"]["cores"].get<double>());
    CHECK(drawn["rows"][1]["amdahl_speedup"].get<double>() ==
          doctest::Approx(1 / (serial + (1 - serial) / used)));
    expect_failure("scale g.txt --draw 9 --samples 9", 2, "not both");
    expect_failure("scale g.txt --draw 1e9 --max-memory 30M", 3, "draw fewer");
}

TEST_CASE_FIXTURE(Study, "scale warns when it is kept from its cores") {
    const pid_t process = start("scale example --samples 3e4 --threads 1 --repeats 1 --json");
    // It runs for about a fifth of the time.
    while (!has_ended(process)) {
        kill(process, SIGSTOP);
        std::this_thread::sleep_for(std::chrono::milliseconds(4));
        kill(process, SIGCONT);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    const Outcome outcome = finish(process);
    CHECK(contains(outcome.err, "other work took the cores"));
    CHECK(Json::parse(outcome.out)["run"]["warnings"].size() == 1);
}

TEST_CASE_FIXTURE(Study, "rank lists every node and info the degrees") {
    write("chain.csv", "from,to\n=a,b\nb,c\n");
    CHECK(succeed("rank chain.csv -o -") == "node,spread,standard_error\n'=a,3,0\nb,2,0\nc,1,0\n");
    const Json ranked = json("rank chain.csv --rounds 1 --model lt --reverse");
    CHECK(column(ranked["nodes"], "node") == "b c =a ");
    CHECK(column(ranked["nodes"], "spread") == "2.0 2.0 1.0 ");
    CHECK(ranked["runs"] == 1000);
    CHECK(contains(succeed("rank g.txt --runs 9"), "and 75 more"));
    CHECK(succeed("rank g.txt --runs 30 --threads 1 -o -") ==
          succeed("rank - --runs 30 --threads 3 -o -", "sort -r g.txt |"));
    CHECK(json("info chain.csv --undirected")["degrees"] == Json{{"mean", 1.33333333333},
                                                                 {"largest_in", 2},
                                                                 {"largest_out", 2},
                                                                 {"epidemic_threshold", 2}});
    CHECK(contains(succeed("info chain.csv"), "at most 1 in and 1 out"));
}

} // namespace
} // namespace actimax::test
