// More threads than the machine can use, or than the system allows.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <thread>

namespace actimax::test {
namespace {

using Json = nlohmann::json;

const std::string solve = "solve example -k 2 --samples 20000 --json --threads ";

Json answer_in(const std::string& text) {
    Json answer = Json::parse(text);
    answer.erase("run");
    return answer;
}

TEST_CASE_FIXTURE(Sandbox, "threads far above the cores are cut, and give the same answer") {
    if (std::thread::hardware_concurrency() >= 256) {
        std::puts("SKIPPED: this machine has a use for 1,024 threads");
        return;
    }
    const Json expected = answer_in(succeed(solve + "1"));
    const std::string many = succeed(solve + "1024");
    const auto used = Json::parse(many)["run"]["threads"].get<unsigned>();
    CHECK(answer_in(many) == expected);
    CHECK(used < 1024);
    CHECK(contains(read("stderr"), fmt::format("{} threads are used, not 1024", used)));

    const Json rows = Json::parse(
        succeed("scale example --samples 500 --repeats 1 --threads 1,1024 --json"))["rows"];
    CHECK(rows.back()["threads"].get<unsigned>() == used);
}

/// `ulimit -u` does not bind root, so root runs a copy of the program as a user who has no name.
struct FewProcesses : Sandbox {
    FewProcesses() {
        namespace fs = std::filesystem;
        fs::copy_file(ACTIMAX_PROGRAM, path("actimax"));
        fs::permissions(path(""), fs::perms::owner_all | fs::perms::others_exec);
        fs::permissions(path("actimax"),
                        fs::perms::owner_all | fs::perms::others_exec | fs::perms::others_read);
    }

    [[nodiscard]] Outcome run_within(unsigned tasks, const std::string& arguments) const {
        constexpr int unused_ids = 40'000;
        const std::string as_user =
            geteuid() == 0 ? fmt::format("setpriv --reuid {0} --regid {0} --clear-groups",
                                         unused_ids + getpid() % 10'000)
                           : "";
        // LeakSanitizer starts a thread of its own at the end. The line ends the shell's part, so
        // the program that `run` would start is never reached.
        return run("", fmt::format("export ASAN_OPTIONS=detect_leaks=0; exec {} prlimit --nproc={} "
                                   "./actimax {};",
                                   as_user, tasks, arguments));
    }
};

TEST_CASE_FIXTURE(FewProcesses, "a limit on processes leaves fewer threads and the same answer") {
    const Json expected = answer_in(succeed(solve + "1"));
    if (run_within(1000, "--version").status != 0) {
        std::puts("SKIPPED: the program cannot be run as another user here");
        return;
    }
    for (const unsigned tasks : {1, 2, 5}) {
        const Outcome outcome = run_within(tasks, solve + "12");
        INFO(tasks, " said: ", outcome.err);
        REQUIRE(outcome.status == 0);
        CHECK(answer_in(outcome.out) == expected);
        CHECK(Json::parse(outcome.out)["run"]["threads"].get<unsigned>() <= tasks);
        CHECK(contains(outcome.err, "on processes (ulimit -u or pids.max) leaves room for"));
    }
    CHECK(run_within(1, "scale example --samples 500 --repeats 1 --time-limit 999").status == 0);
}

} // namespace
} // namespace actimax::test
