// What a call may use, on machines made up of the kernel's files.

#include "core/system/system.hpp"
#include "parallel/runtime/memory.hpp"
#include "parallel/runtime/thread_count.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <fstream>
#include <string>

namespace actimax::test {
namespace {

namespace fs = std::filesystem;

/// It has 512,000 bytes free, of 921,600 and 102,400 of swap.
struct Machine {
    Machine() {
        std::string folder = fs::temp_directory_path() / "actimax-machine-XXXXXX";
        REQUIRE(mkdtemp(folder.data()) != nullptr);
        root = folder;
        write("proc/meminfo", "MemTotal: 900 kB\nMemAvailable: 500 kB\nSwapTotal: 100 kB\n");
    }
    ~Machine() {
        std::error_code ignored;
        fs::remove_all(root, ignored);
    }

    void write(const fs::path& file, const std::string& text) const {
        fs::create_directories((root / file).parent_path());
        std::ofstream(root / file) << text << '\n';
    }
    void join(const std::string& groups) const { write("proc/self/cgroup", groups); }
    void set(const std::string& file, const std::string& text) const {
        write("sys/fs/cgroup/" + file, text);
    }

    fs::path root;
};

TEST_CASE_FIXTURE(Machine, "threads are scarce near any enclosing group's limit on processes") {
    join("0::/job/step");
    set("job/step/pids.max", "max");
    CHECK(os::free_tasks_of_groups(root) == os::no_limit);
    set("job/pids.max", "5000");
    set("job/pids.current", "10");
    CHECK_FALSE(are_threads_scarce(4, root));
    set("job/pids.current", "4995");
    CHECK(os::free_tasks_of_groups(root) == 5);
    CHECK(are_threads_scarce(4, root));

    join("7:pids:/old");
    set("pids/old/pids.max", "3");
    set("pids/old/pids.current", "4");
    CHECK(os::free_tasks_of_groups(root) == 0);
}

TEST_CASE_FIXTURE(Machine, "the tightest CPU quota of any enclosing group counts, rounded up") {
    CHECK(os::cores_of_groups(root) == os::no_limit);
    join("0::/job/step");
    set("job/step/cpu.max", "max 100000");
    CHECK(os::cores_of_groups(root) == os::no_limit);
    set("job/step/cpu.max", "400000 50000");
    CHECK(os::cores_of_groups(root) == 8);
    set("job/cpu.max", "250000 100000");
    CHECK(os::cores_of_groups(root) == 3);
    set("cpu.max", "1000 100000");
    CHECK(os::cores_of_groups(root) == 1);
}

TEST_CASE_FIXTURE(Machine, "a CPU quota of version 1 is found in a shared hierarchy") {
    join("5:cpuset:/other\n4:cpu,cpuacct:/job\n0::/");
    for (const std::string group : {"cpu,cpuacct/job", "cpu,cpuacct/other", "cpuset/other"}) {
        set(group + "/cpu.cfs_period_us", "100000");
        set(group + "/cpu.cfs_quota_us", group.ends_with("job") ? "-1" : "100000");
    }
    CHECK(os::cores_of_groups(root) == os::no_limit);
    set("cpu,cpuacct/job/cpu.cfs_quota_us", "200000");
    CHECK(os::cores_of_groups(root) == 2);
}

TEST_CASE_FIXTURE(Machine, "a group's caches are free, and its shared memory is not") {
    CHECK(free_memory(root) == 512'000);
    join("0::/job/step");
    set("job/step/memory.max", "max");
    set("job/memory.max", "9000");
    set("job/memory.current", "8800");
    set("job/memory.stat", "anon 2000\nfile 6500\nshmem 1500\ninactive_file 1000\n"
                           "active_file 4000\nslab_reclaimable 300");
    CHECK(free_memory(root) == 9000 - 2000 - 1500);
    set("job/memory.high", "6000");
    CHECK(free_memory(root) == 6000 - 2000 - 1500);
    set("job/memory.high", "3000");
    CHECK(free_memory(root) == 0);
}

TEST_CASE_FIXTURE(Machine, "a container of version 1 sees only its own subtree") {
    join("4:memory:/docker/1f:2e/step");
    set("memory/memory.limit_in_bytes", "9223372036854771712");
    CHECK(free_memory(root) == 512'000);
    set("memory/memory.usage_in_bytes", "8000");
    set("memory/memory.stat", "active_file 1\nhierarchical_memory_limit 9000\n"
                              "total_inactive_file 1000\ntotal_active_file 4000");
    CHECK(free_memory(root) == 6000);
    set("memory/step/memory.limit_in_bytes", "700");
    CHECK(free_memory(root) == 700);
}

TEST_CASE_FIXTURE(Machine, "groups that the process is outside of do not bind it") {
    set("memory.max", "9000");
    join("0::/");
    CHECK(free_memory(root) == 9000);
    join("0::/../elsewhere");
    CHECK(free_memory(root) == 512'000);
}

TEST_CASE_FIXTURE(Machine, "a given memory limit passes what is free, but no hard limit") {
    const auto limit = [&](std::uint64_t given) {
        return memory_limit({.max_memory = given}, 100, root);
    };
    CHECK(limit(0) == 512'100);
    CHECK(limit(800'000) == 800'000);
    CHECK(limit(2'000'000) == 1'024'000);

    join("0::/");
    set("memory.high", "4000");
    set("memory.max", "9000");
    CHECK(limit(0) == 4100);
    CHECK(limit(500) == 500);
    CHECK(limit(8000) == 8000);
    CHECK(limit(10'000) == 9000);
}

} // namespace
} // namespace actimax::test
