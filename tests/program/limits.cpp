// Limits, signals and the progress bar. A slow machine makes these tests slower, but never wrong.

#include "sandbox.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace actimax::test {
namespace {

/// A solve that has a first plan at once, and would then go on for hours.
const std::string endless = "solve example -k 1 --epsilon 0.0001";

/// Gives the program more and more time, until it has a result to stop with.
Outcome once_there_is_a_result(const std::function<Outcome(double)>& run_for) {
    Outcome outcome{.status = 3};
    for (int tenths = 3; outcome.status == 3 && tenths < 1000; tenths *= 2) {
        outcome = run_for(tenths / 10.0);
    }
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome;
}

bool is_readable(int descriptor) {
    pollfd wanted{.fd = descriptor, .events = POLLIN};
    return poll(&wanted, 1, 0) > 0 && (wanted.revents & POLLIN) != 0;
}

/// A named pipe of one page, that the test holds open and never writes to or drains.
struct StalledPipe : Sandbox {
    StalledPipe() {
        REQUIRE(mkfifo(path("pipe").c_str(), S_IRWXU) == 0);
        descriptor = open(path("pipe").c_str(), O_RDWR | O_CLOEXEC);
        REQUIRE(fcntl(descriptor, F_SETPIPE_SZ, 1) > 0);
    }
    ~StalledPipe() { close(descriptor); }

    int descriptor = -1;
};

TEST_CASE_FIXTURE(Sandbox, "the time limit leaves the best plan so far and its report") {
    const Outcome outcome = once_there_is_a_result([&](double seconds) {
        return run(fmt::format("{} --json --report r.html --time-limit {}", endless, seconds));
    });
    CHECK(contains(outcome.out, R"("stopped_by": "time")"));
    CHECK(contains(outcome.out, R"("action")"));
    CHECK(contains(read("r.html"), "stopped by the time limit"));
    CHECK_FALSE(contains(outcome.err, "\r"));
}

TEST_CASE_FIXTURE(Sandbox, "a table on standard output gets a notice of the time limit") {
    write("plan.csv", "0,1\n");
    for (const std::string& command :
         std::array<std::string, 3>{endless + " -o -", "rank example --runs 1e9 -o -",
                                    "evaluate example --plan plan.csv --runs 1e9 --nodes -"}) {
        const Outcome outcome = once_there_is_a_result([&](double seconds) {
            return run(fmt::format("{} --time-limit {}", command, seconds));
        });
        CHECK(contains(outcome.err, "the work was stopped by the time limit"));
    }
}

TEST_CASE_FIXTURE(Sandbox, "the time limit leaves the rows that are complete") {
    for (const std::string command :
         {"compare example --samples 500 --runs 50 --budgets \"$(seq -s , 1 1000)\"",
          "scale example --samples 9000 --repeats 1000"}) {
        const Outcome outcome = once_there_is_a_result([&](double seconds) {
            return run(fmt::format("{} --json --time-limit {}", command, seconds));
        });
        CHECK(contains(outcome.out, R"("stopped_by": "time")"));
        CHECK(contains(outcome.err, "missing"));
    }
}

TEST_CASE_FIXTURE(Sandbox, "the memory limit leaves a plan or status 3") {
    CHECK(contains(succeed(endless + " --max-memory 40M --threads 2"), "stopped by the memory"));
    expect_failure(endless + " --max-memory 10K -o plan.csv", 3, "--max-memory");
}

TEST_CASE_FIXTURE(StalledPipe, "the time limit covers loading") {
    expect_failure("solve - --time-limit 0.1 <pipe", 3, "--time-limit");
}

TEST_CASE_FIXTURE(Sandbox, "limits and signals end the wait for a pipe that nobody opens") {
    REQUIRE(mkfifo(path("pipe").c_str(), S_IRWXU) == 0);
    write("plan.csv", "1,1\n");
    // Each has a temporary file by the time that it waits.
    for (const std::string command :
         {"evaluate example --report r.html --plan", "solve example -o p.csv --audience",
          "solve example -o p.csv --costs", "solve example -o p.csv --given",
          "solve example -o p.csv --strategy", "solve example -o p.csv --report",
          "evaluate example --plan plan.csv --nodes p.csv --report"}) {
        INFO(command);
        expect_failure(command + " pipe --time-limit 0.2", 3, "time ran out");
        const pid_t process = start(command + " pipe");
        wait_until([&] { return has_temporary_file(); });
        usleep(100'000); // so that the example has most likely been read
        kill(process, SIGTERM);
        CHECK(finish(process).status == 3);
    }
    expect_failure("solve example -o pipe --time-limit 0.1", 3, "a reader to open the pipe pipe");
}

TEST_CASE_FIXTURE(Sandbox, "a pipe's reader may come late") {
    REQUIRE(mkfifo(path("pipe").c_str(), S_IRWXU) == 0);
    const std::string command = "generate --nodes 9000 --arcs 90000 -o ";
    const pid_t process = start(command + "pipe");
    usleep(200'000);
    const std::string received = read("pipe");
    CHECK(finish(process).status == 0);
    CHECK((received == succeed(command + "-")));
}

TEST_CASE_FIXTURE(StalledPipe, "the time limit ends the wait for a reader that takes nothing") {
    for (const std::string way : {"pipe", "- >pipe", "- >pipe 2>&1", "/dev/fd/7 7>pipe"}) {
        INFO(way);
        CHECK(run("generate --nodes 9000 --arcs 90000 --time-limit 0.3 -o " + way).status == 3);
    }
}

TEST_CASE_FIXTURE(Sandbox, "many threads fit a limit on the address space") {
#ifdef __SANITIZE_ADDRESS__
    std::puts("SKIPPED: the sanitizer itself needs terabytes of address space");
#else
    const std::string command = "solve example -k 2 --samples 50000 -o - --threads ";
    const std::string expected = succeed(command + "1");
    for (const std::string limit : {"ulimit -v 400000;", "ulimit -d 400000;"}) {
        CHECK(succeed(command + "256", limit) == expected);
        CHECK(contains(read("stderr"), "leaves room for 13 threads, not 256"));
    }
    const std::string limit = "ulimit -v 200000;";
    CHECK(contains(succeed(endless + " --threads 256", limit), "stopped by the memory limit"));
    CHECK(contains(succeed("scale example --samples 500 --repeats 1 --threads 256 -o -", limit),
                   "\n7,"));
#endif
}

TEST_CASE_FIXTURE(Sandbox, "Ctrl-C and a scheduler's signals leave the best plan so far") {
    for (const int signal : {SIGINT, SIGTERM, SIGXCPU, SIGUSR1}) {
        INFO(signal);
        write("plan.csv", "");
        const Outcome outcome = once_there_is_a_result([&](double seconds) {
            const pid_t process = start(endless + " --json -o plan.csv");
            wait_until([&] { return has_temporary_file(); });
            usleep(static_cast<useconds_t>(1e6 * seconds));
            kill(process, signal);
            return finish(process);
        });
        CHECK(contains(outcome.out, R"("stopped_by": "interrupt")"));
        CHECK(lines_of(read("plan.csv")).size() > 1);
    }
}

TEST_CASE_FIXTURE(StalledPipe, "a signal before there is a result leaves no file") {
    const auto status_after = [&](int signal) {
        const pid_t process = start("solve - -o plan.csv <pipe", "ulimit -c 0;");
        wait_until([&] { return has_temporary_file(); });
        kill(process, signal);
        const int status = finish(process).status;
        CHECK_FALSE(has_temporary_file());
        CHECK_FALSE(has("plan.csv"));
        return status;
    };
    for (const int signal : {SIGINT, SIGTERM, SIGXCPU, SIGUSR1}) {
        CHECK(status_after(signal) == 3);
    }
    for (const int signal : {SIGHUP, SIGQUIT, SIGUSR2, SIGALRM, SIGABRT, SIGSYS, SIGRTMAX}) {
        CHECK(status_after(signal) == -signal);
    }
}

/// With a solve that cannot finish writing its plan.
struct Stuck : StalledPipe {
    Stuck() {
        std::string long_names; // for a plan that overfills the pipe
        for (int node = 0; node < 100; ++node) {
            long_names += fmt::format("{:x<1000} 0\n", node);
        }
        write("g.txt", long_names);
        process = start("solve g.txt -k 101 --samples 100 -o pipe --report r.html");
        wait_until([&] { return is_readable(descriptor); });
    }

    void check_that_repeats_end_it(int signal) {
        CHECK(has_temporary_file());
        wait_until([&] { return kill(process, signal) == 0 && has_ended(process); });
        CHECK(finish(process).status == -signal);
        CHECK_FALSE(has_temporary_file());
    }

    pid_t process = 0;
};

TEST_CASE_FIXTURE(Stuck, "a second Ctrl-C ends the program even when it is stuck") {
    check_that_repeats_end_it(SIGINT);
}

TEST_CASE_FIXTURE(Stuck, "a second SIGTERM ends the program even when it is stuck") {
    check_that_repeats_end_it(SIGTERM);
}

TEST_CASE_FIXTURE(Stuck, "after one signal a stuck output is given up, and the others are kept") {
    kill(process, SIGTERM);
    const Outcome outcome = finish(process);
    CHECK(outcome.status == 3);
    CHECK(contains(outcome.err, "interrupted while waiting for the reader of pipe"));
    CHECK(contains(outcome.out, "Guarantee"));
    CHECK(has("r.html"));
}

TEST_CASE_FIXTURE(Stuck, "a scheduler's warnings, and SIGTERM after them, let the writing finish") {
    for (const int signal : {SIGUSR1, SIGXCPU, SIGUSR1, SIGXCPU, SIGTERM}) {
        kill(process, signal);
        usleep(600'000); // so that no repeat passes for an echo
    }
    wait_until([&] {
        std::array<char, 4096> bytes{};
        return (!is_readable(descriptor) || ::read(descriptor, bytes.data(), bytes.size()) <= 0) &&
               has_ended(process);
    });
    CHECK(finish(process).status == 0);
    CHECK(has("r.html"));
}

TEST_CASE_FIXTURE(Sandbox, "a terminal gets a progress bar unless the run is quiet") {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    REQUIRE((grantpt(terminal) == 0 && unlockpt(terminal) == 0));
    const std::string command = fmt::format("{} 2>{}", endless, ptsname(terminal));
    const auto drain = [&] {
        std::array<char, 4096> bytes{};
        const ssize_t count = is_readable(terminal) ? ::read(terminal, bytes.data(), 4096) : 0;
        return std::string(bytes.data(), std::max<ssize_t>(count, 0));
    };
    once_there_is_a_result([&](double seconds) {
        return run(fmt::format("{} --quiet --time-limit {}", command, seconds));
    });
    CHECK_FALSE(contains(drain(), "\x1b[K"));

    const pid_t process = start(command + " --time-limit 60");
    wait_until([&] { return contains(drain(), "\r\x1b[K"); });
    kill(process, SIGKILL);
    CHECK(finish(process).status == -SIGKILL);
    close(terminal);
}

} // namespace
} // namespace actimax::test
