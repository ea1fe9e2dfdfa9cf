// Converting with less memory than the arcs take, and the refusals for memory.

#include "sandbox.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

namespace actimax::test {
namespace {

namespace fs = std::filesystem;

struct Spilling : Sandbox {
    Spilling() {
        fs::create_directory(path("spill"));
        succeed("generate --nodes 20000 --arcs 600000 -o g.txt");
    }

    void check_that_nothing_is_left() const {
        CHECK(fs::is_empty(path("spill")));
        CHECK_FALSE(has_temporary_file());
        CHECK_FALSE(has("g.amx"));
    }

    [[nodiscard]] bool has_spilled(pid_t process) const {
        std::error_code closed;
        return std::ranges::any_of(
            fs::directory_iterator(fmt::format("/proc/{}/fd", process), closed),
            [&](const fs::path& file) {
                return contains(fs::read_symlink(file, closed), "/spill/");
            });
    }

    const std::string convert = "convert - -o g.amx --max-memory 4M --threads 2";
    const std::string folder = "export TMPDIR=spill;";
};

TEST_CASE_FIXTURE(Spilling, "convert spills to the same bytes") {
    succeed("convert g.txt -o roomy.amx");
    succeed(convert + " <g.txt", folder);
    CHECK((read("g.amx") == read("roomy.amx")));
    CHECK(fs::is_empty(path("spill")));
}

TEST_CASE_FIXTURE(Spilling, "a temporary folder without room gets an error and leaves no files") {
    expect_failure(convert + " <g.txt", 1, "a temporary file in spill cannot be written",
                   folder + "ulimit -f 2000;");
    check_that_nothing_is_left();
}

TEST_CASE_FIXTURE(Spilling, "spilling into a folder that is in memory gets a notice") {
    if (struct statfs shared{}; statfs("/dev/shm", &shared) != 0 || shared.f_type != TMPFS_MAGIC) {
        std::puts("SKIPPED: /dev/shm is not in memory here");
        return;
    }
    succeed(convert + " <g.txt", "export TMPDIR=/dev/shm;");
    CHECK(contains(read("stderr"), "in /dev/shm, which is itself in memory"));
    succeed("convert g.txt -o g.amx", "export TMPDIR=/dev/shm;");
    CHECK_FALSE(contains(read("stderr"), "TMPDIR"));
}

TEST_CASE_FIXTURE(Spilling, "a signal leaves no spilled files") {
    REQUIRE(mkfifo(path("pipe").c_str(), S_IRWXU) == 0);
    const std::string text = read("g.txt");
    for (const int signal : {SIGINT, SIGKILL}) {
        const pid_t process = start("info - --max-memory 4M --threads 2 <pipe", folder);
        const int pipe = open(path("pipe").c_str(), O_WRONLY | O_CLOEXEC);
        CHECK(::write(pipe, text.data(), text.size()) == std::ssize(text));
        wait_until([&] { return has_spilled(process); });
        kill(process, signal);
        CHECK(finish(process).status == (signal == SIGINT ? 3 : -signal));
        close(pipe);
        check_that_nothing_is_left();
    }
}

TEST_CASE_FIXTURE(Spilling, "the memory that a refusal states gives a result") {
    succeed("convert g.txt -o g.amx");
    write("plan.csv", "1,1\n");
    for (const std::string command :
         {"solve g.amx -k 5", "solve g.txt -k 5", "evaluate g.amx --plan plan.csv"}) {
        for (const std::string limit : {"1M", "8M"}) {
            const std::string line = command + " --threads 2 --max-memory ";
            const Outcome refusal = run(line + limit);
            INFO(refusal.err);
            REQUIRE(refusal.status == 3);
            const std::size_t unit = refusal.err.rfind(" MiB", refusal.err.find(", but "));
            const double stated =
                std::stod(refusal.err.substr(refusal.err.find_last_of(" (", unit - 1) + 1));
            CHECK(stated < 150);
            succeed(fmt::format("{}{}M", line, stated));
        }
    }
}

TEST_CASE_FIXTURE(Sandbox, "a refusal names the limit that binds") {
    write("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n30000000 30000000 1\n1 2\n");
    expect_failure("info g.mtx --max-memory 100M", 3, "raise --max-memory");
#ifndef __SANITIZE_ADDRESS__
    expect_failure("info g.mtx --max-memory 1G", 3, "raise the limit on the address space",
                   "ulimit -v 300000;");
#endif
}

} // namespace
} // namespace actimax::test
