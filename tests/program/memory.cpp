// --max-memory holds while large tables are read and large results are written.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <unistd.h>

#include <fstream>

namespace actimax::test {
namespace {

#ifdef __SANITIZE_ADDRESS__
// The sanitizer's own memory would be in every figure.
constexpr bool is_measurable = false;
#else
constexpr bool is_measurable = true;
#endif

constexpr std::uint64_t mebibyte = 1U << 20U;

struct LargeGraph : Sandbox {
    static constexpr int nodes = 300'000;

    LargeGraph() {
        succeed(fmt::format("generate --nodes {} --arcs {} -o g.txt", nodes, 2 * nodes));
        succeed("convert g.txt -o g.amx");
    }

    /// In `row`, {0} is each node.
    void write_rows(const std::string& name, std::string text, const std::string& row) const {
        for (int node = 0; node < nodes; ++node) {
            text += fmt::format(fmt::runtime(row), node);
        }
        write(name, text);
    }

    /// Checks the peak of a run that ends with a result or with status 3.
    Outcome run_within(int mebibytes, const std::string& arguments) {
        const pid_t process =
            start(fmt::format("{} --threads 2 --max-memory {}M", arguments, mebibytes));
        // What wait4 reports would include the test's own peak.
        peak_bytes = 0;
        for (; !has_ended(process); usleep(2000)) {
            std::ifstream status(fmt::format("/proc/{}/status", process));
            for (std::string word; status >> word;) {
                if (std::uint64_t kibibytes = 0; word == "VmHWM:" && status >> kibibytes) {
                    peak_bytes = 1024 * kibibytes;
                }
            }
        }
        Outcome outcome = finish(process);
        INFO(arguments, " within ", mebibytes, " MiB said: ", outcome.err);
        CHECK((outcome.status == 0 || contains(outcome.err, "raise --max-memory")));
        CHECK((!is_measurable || peak_bytes <= mebibytes * mebibyte));
        return outcome;
    }

    std::uint64_t peak_bytes = 0; ///< Of the last such run.
};

TEST_CASE_FIXTURE(LargeGraph,
                  "a large plan's JSON is written within the memory, and counts itself") {
    const std::string solve = "solve g.amx -k 1e6 --samples 1000 --json -o plan.csv";
    const Outcome outcome = run_within(160, solve);
    REQUIRE(outcome.status == 0);
    CHECK(outcome.out.size() > 64 * mebibyte);
    CHECK(lines_of(read("plan.csv")).size() == nodes + 1);
    const std::string key = "\"peak_bytes\":";
    const std::uint64_t stated =
        std::stoull(outcome.out.substr(outcome.out.rfind(key) + key.size()));
    CHECK((!is_measurable || peak_bytes <= stated + 2 * mebibyte));

    write("plan.json", outcome.out);
    CHECK(contains(run_within(120, "evaluate g.amx --runs 10 --plan plan.json").out,
                   "300,000 actions"));
}

TEST_CASE_FIXTURE(LargeGraph, "a JSON plan's other fields take no memory") {
    std::string lists = "[]";
    while (lists.size() < 16 * mebibyte) {
        lists += "," + lists;
    }
    write("plan.json", fmt::format(R"({{"log": "{}", "plan": [{{"action": "7", "amount": 1, )"
                                   R"("more": [{}]}}]}})",
                                   std::string(40 * mebibyte, 'x'), lists));
    CHECK(contains(run_within(64, "evaluate g.amx --runs 10 --plan plan.json").out,
                   "1 spent on 1 action"));
}

TEST_CASE_FIXTURE(LargeGraph, "tables of many rows are read within the memory, or refused") {
    write_rows("rows.csv", "", "{0},0.2\n");
    write_rows("names.txt", "", "{0}\n");
    write_rows("offers.csv", "action,node,curve,rate,cap\n", "offer {0},{0},linear,1,1\n");
    write_rows("wide.csv", "action,node,curve,rate,cap\n", "poster,{0},linear,0.1,1\n");
    write_rows("people.csv", "node,name,group,active\n",
               "{0},A person with a long name,the group of {0},0\n");
    const std::string solve = "solve g.amx -k 1 --samples 500 --epsilon 0.5 ";
    for (const std::string& command : std::vector<std::string>{
             "evaluate g.amx --runs 10 --plan rows.csv",
             "evaluate g.amx --runs 10 --plan names.txt", solve + "--strategy offers.csv",
             solve + "--strategy wide.csv", solve + "--active people.csv",
             solve + "--people people.csv --group-by group",
             solve + "--audience rows.csv --costs rows.csv --given rows.csv"}) {
        INFO(command);
        CHECK(contains(run_within(40, command).err, "reading the "));
        int mebibytes = 60;
        while (run_within(mebibytes, command).status != 0) {
            mebibytes += mebibytes / 4;
            REQUIRE(mebibytes < 500);
        }
    }
}

TEST_CASE_FIXTURE(LargeGraph, "a value is not lost for want of room for its nodes") {
    write("plan.csv", "7,1\n");
    const std::string evaluate = "evaluate g.amx --plan plan.csv --runs 64";
    int least = 30;
    while (run_within(least, evaluate).status != 0) {
        REQUIRE(++least < 100);
    }
    ++least; // The page takes a little too.
    const auto value_in = [](const std::string& text) { return text.substr(0, text.find("Time")); };
    const std::string expected = value_in(read("stdout"));

    const Outcome with_report = run_within(least, evaluate + " --report r.html");
    CHECK(with_report.status == 0);
    CHECK(value_in(with_report.out) == expected);
    CHECK(contains(with_report.err, "no room for the report's picture"));
    CHECK(contains(read("r.html"), "What a plan is worth"));

    const Outcome with_nodes = run_within(least, evaluate + " --nodes n.csv");
    CHECK(with_nodes.status == 3);
    CHECK(value_in(with_nodes.out) == expected);
    CHECK_FALSE(has("n.csv"));
}

TEST_CASE_FIXTURE(LargeGraph, "a report's picture keeps to the limits, and is accounted for") {
    const std::string solve = "solve g.amx -k 1e6 --samples 1000 --report r.html";
    CHECK(contains(run_within(160, solve).out, ", report "));
    CHECK(contains(read("r.html"), "Whom the plan reaches"));

    // The simulation goes on until the time is up, which leaves none for choosing among so many.
    write_rows("plan.csv", "", "{0},1\n");
    Outcome outcome{.status = 3};
    for (int seconds = 1; outcome.status == 3 && seconds < 100; seconds *= 2) {
        outcome = run(fmt::format(
            "evaluate g.amx --plan plan.csv --runs 1e9 --json --report r.html --time-limit {}",
            seconds));
    }
    CHECK(contains(outcome.err, "no room for the report's picture"));
    const nlohmann::json result = nlohmann::json::parse(outcome.out);
    CHECK(result["value"]["estimate"].get<double>() == 2 * nodes);
    CHECK(result["run"]["seconds"].contains("report"));
}

} // namespace
} // namespace actimax::test
