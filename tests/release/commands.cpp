// What scripts written for a release rely on: its commands, flags, JSON, tables and exit codes.

#include "../program/sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>

namespace actimax::test {
namespace {

using Json = nlohmann::json;

/// Whether a field owes nothing to sampling or to the machine, and so keeps its value too.
bool is_fixed(const std::string& place) {
    return std::ranges::any_of(std::array{"/format", "/graph", "/settings", "/input", "/datasets",
                                          "/approximate", "/identical"},
                               [&](const char* start) { return place.starts_with(start); });
}

/// Says where `now` lacks a field of `then`, or has another type; empty if nowhere.
std::string breach(const Json& then, const Json& now, const std::string& place = "") {
    if (place.starts_with("/rows/phases/") && (then.is_null() || now.is_null())) {
        return ""; // a phase is null when it took no time
    }
    if (then.is_number_float() ? !now.is_number() : then.type() != now.type()) {
        return place + " has another type";
    }
    if (then.is_object()) {
        std::string breaches;
        for (const auto& field : then.items()) {
            const std::string inner = place + "/" + field.key();
            breaches += now.contains(field.key()) ? breach(field.value(), now[field.key()], inner)
                                                  : inner + " is missing";
        }
        return breaches;
    }
    if (then.is_array()) {
        // A list may have another length, but each kind of item must still occur in it.
        for (const Json& item : then) {
            const auto fits = [&](const Json& other) { return breach(item, other, place).empty(); };
            if (std::none_of(now.begin(), now.end(), fits)) {
                return now.empty() ? place + " is empty" : breach(item, now.front(), place);
            }
        }
        return "";
    }
    const bool is_name = place == "/rows/algorithm";
    return (is_fixed(place) || is_name) && then != now ? place + " is now " + now.dump() : "";
}

/// With a release's files.
struct Release : Sandbox {
    explicit Release(const std::string& version) {
        using Copy = std::filesystem::copy_options;
        std::filesystem::copy(ACTIMAX_SOURCE_DIR "/tests/release/" + version, path(""),
                              Copy::recursive | Copy::overwrite_existing);
    }

    void check_answers(std::size_t count) const {
        const std::vector<std::string> records = lines_of(read("answers.jsonl"));
        REQUIRE(records.size() == count);
        for (const std::string& line : records) {
            const Json record = Json::parse(line);
            const std::string arguments = record["arguments"];
            INFO(arguments);
            CHECK(breach(record["answer"], Json::parse(succeed(arguments))) == "");
        }
    }

    void check_columns(const std::string& arguments, const std::string& columns) const {
        INFO(arguments);
        CHECK((lines_of(succeed(arguments)).at(0) + ",").starts_with(columns + ","));
    }

    void check_statuses(const std::vector<std::pair<std::string, int>>& commands) const {
        for (const auto& command : commands) {
            INFO(command.first);
            CHECK(run(command.first).status == command.second);
        }
    }
};

/// Its one data set is in the cache.
struct Release100 : Release {
    Release100() : Release("1.0.0") { write("cache/ring.txt", "1 2\n2 3\n3 4\n4 1\n"); }
};

struct Release110 : Release {
    Release110() : Release("1.1.0") {}
};

TEST_CASE_FIXTURE(Release100, "1.0.0: every command and flag gives the fields that it gave") {
    check_answers(36);
}

TEST_CASE_FIXTURE(Release100, "1.0.0: tables begin with the same columns") {
    for (const auto& [command, columns] :
         {std::pair("solve", "action,amount"),
          {"compare",
           "budget,algorithm,value,low,high,lower_bound,upper_bound,ratio,optimum_at_most"},
          {"scale", "threads,oversubscribed,phase,seconds,fastest,slowest,samples_per_second,"
                    "speedup,efficiency,serial_share"}}) {
        check_columns(command + std::string(" people.csv -k 1 --samples 500 -o -"), columns);
    }
}

TEST_CASE_FIXTURE(Release100, "1.0.0: help and the version") {
    for (const std::string flag : {"--version", "-V"}) {
        CHECK(succeed(flag).starts_with("actimax "));
    }
    for (const std::string command :
         {"solve", "evaluate", "compare", "scale", "info", "convert", "generate", "download"}) {
        for (const std::string flag : {"--help", "-h"}) {
            CHECK(contains(succeed(flag), command));
            CHECK(succeed(fmt::format("{} {}", command, flag)) == succeed("help " + command));
        }
    }
}

TEST_CASE_FIXTURE(Release100, "1.0.0: exit codes") {
    check_statuses({{"info people.csv", 0},
                    {"info people.csv >/dev/full", 1},
                    {"", 2},
                    {"solve people.csv --no-such-flag", 2},
                    {"solve people.csv -k none", 2},
                    {"solve missing.txt", 2},
                    {"solve people.csv -o missing/plan.csv", 2},
                    {"evaluate ring.amx --plan plan.csv", 2},
                    {"solve people.csv --max-memory 10K", 3},
                    {"solve people.csv --time-limit 1e-9", 3}});
}

TEST_CASE_FIXTURE(Release110, "1.1.0: every command and flag gives the fields that it gave") {
    check_answers(46);
}

TEST_CASE_FIXTURE(Release110, "1.1.0: evaluate writes its table of nodes and its report") {
    check_columns("evaluate people.csv --plan plan.csv --nodes - --report out.html",
                  "node,seeded,active,round");
    CHECK(contains(read("out.html"), "<svg"));
}

TEST_CASE_FIXTURE(Release110, "1.1.0: exit codes") {
    check_statuses({{"solve ring.amx -k 1 --rounds 0", 0},
                    {"evaluate people.csv --plan plan.csv --nodes /dev/full", 1},
                    {"evaluate people.csv --plan plan.csv --nodes missing/nodes.csv", 2},
                    {"evaluate people.csv --plan plan.csv --report missing/out.html", 2},
                    {"solve ring.amx --audience audience.csv", 2},
                    {"solve ring.amx --costs costs.csv", 2},
                    {"solve ring.amx --given plan.csv", 2},
                    {"solve ring.amx --rounds -1", 2},
                    {"solve ring.amx --ratio 2", 2},
                    {"info calls.csv --ends no,such", 2},
                    {"info arc.json --labels none", 2},
                    {"info koi8.csv --encoding none", 2},
                    {"info book.xlsx --member none", 2},
                    {"solve ring.amx --ratio 0.5 --max-memory 10K", 3}});
}

TEST_CASE_FIXTURE(Release110, "1.1.0: a signal that leaves no result gives status 3") {
    REQUIRE(mkfifo(path("pipe").c_str(), S_IRWXU) == 0);
    for (const int signal : {SIGINT, SIGTERM, SIGXCPU, SIGUSR1}) {
        INFO(signal);
        const pid_t process = start("solve pipe");
        // This succeeds once the program is reading, and so is ready for signals.
        int writer = -1;
        wait_until([&] {
            writer = open(path("pipe").c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC);
            return writer >= 0;
        });
        kill(process, signal);
        CHECK(finish(process).status == 3);
        close(writer);
    }
}

} // namespace
} // namespace actimax::test
