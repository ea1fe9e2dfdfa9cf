// The files of control groups are those of the kernel's admin-guide/cgroup-v2.rst,
// admin-guide/cgroup-v1/memory.rst, admin-guide/cgroup-v1/pids.rst and scheduler/sched-bwc.rst. A
// group has only its own version's, so both are simply tried.

#include "core/system/system.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <string_view>
#include <vector>

namespace actimax::os {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kibibyte = 1024;
constexpr const char* own_status = "/proc/self/status";
constexpr const char* own_descriptors = "/proc/self/fd";

/// The number after the word `key` in one of the kernel's files, or its first word if there is no
/// key. Nothing if that is missing or no count, as are "max" and "-1", which stand for no limit.
std::optional<std::uint64_t> kernel_number(const fs::path& file, std::string_view key = {}) {
    std::ifstream in(file);
    std::string word;
    while (word != key && in >> word) {
    }
    std::uint64_t number = 0;
    const bool found =
        in >> word &&
        std::from_chars(word.data(), word.data() + word.size(), number).ec == std::errc{};
    return found ? std::optional(number) : std::nullopt;
}

/// Adds the folders from a hierarchy's mount down to the group `own`.
void add_lineage(fs::path folder, const fs::path& own, std::vector<fs::path>& groups) {
    // The process is outside its namespace's groups, so those that it can see do not bind it.
    if (std::find(own.begin(), own.end(), "..") != own.end()) {
        return;
    }
    groups.push_back(folder);
    // A container may have only its own subtree mounted, and so lack the first parts of the path.
    for (const fs::path& part : own.relative_path()) {
        if (std::error_code error; fs::is_directory(folder / part, error)) {
            groups.push_back(folder /= part);
        }
    }
}

/// The process's groups for one controller, and their ancestors, whose limits bind it too.
std::vector<fs::path> groups_for(const std::string& controller, const fs::path& root) {
    const fs::path mounts = root / "sys/fs/cgroup";
    std::vector<fs::path> groups;
    std::ifstream lines(root / "proc/self/cgroup");
    for (std::string id, controllers, own; std::getline(lines, id, ':') &&
                                           std::getline(lines, controllers, ':') &&
                                           std::getline(lines, own);) {
        if (controllers.empty()) {
            add_lineage(mounts, own, groups);
        } else if (("," + controllers + ",").find("," + controller + ",") != std::string::npos) {
            // Controllers that share a mount are usually linked to it under their own names.
            std::error_code error;
            const bool linked = fs::is_directory(mounts / controller, error);
            add_lineage(mounts / (linked ? controller : controllers), own, groups);
        }
    }
    return groups;
}

/// The group's memory less the caches that the kernel drops before it enforces a limit. The lists
/// of file pages leave out tmpfs and shared memory, which it cannot drop.
std::uint64_t held_by(const fs::path& group) {
    const auto stat = [&](std::string_view key) {
        return kernel_number(group / "memory.stat", key).value_or(0);
    };
    const auto less = [](std::uint64_t a, std::uint64_t b) { return a - std::min(a, b); };
    if (const std::optional<std::uint64_t> used = kernel_number(group / "memory.current")) {
        return less(*used, stat("active_file") + stat("inactive_file") + stat("slab_reclaimable"));
    }
    return less(kernel_number(group / "memory.usage_in_bytes").value_or(0),
                stat("total_active_file") + stat("total_inactive_file"));
}

} // namespace

MachineMemory machine_memory(const fs::path& root) {
    const auto physical = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * getpagesize());
    const auto bytes = [&](std::string_view key, std::uint64_t if_missing) {
        return kibibyte * kernel_number(root / "proc/meminfo", key).value_or(if_missing / kibibyte);
    };
    return {.free = bytes("MemAvailable:", physical),
            .most = bytes("MemTotal:", physical) + bytes("SwapTotal:", 0)};
}

std::uint64_t running_tasks(const fs::path& root) {
    std::ifstream load(root / "proc/loadavg"); // "0.20 0.18 0.12 1/80 11206"
    std::string before_slash;
    std::uint64_t tasks = 0;
    std::getline(load, before_slash, '/') >> tasks;
    return tasks;
}

std::uint64_t mapped_bytes(int resource) {
    const char* key = resource == RLIMIT_AS ? "VmSize:" : "VmData:";
    return kibibyte * kernel_number(own_status, key).value_or(0);
}

// getrusage is the second choice, because it also counts the parent's peak from before exec.
std::uint64_t peak_bytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return kibibyte * kernel_number(own_status, "VmHWM:").value_or(usage.ru_maxrss);
}

// Each thread's file has its nanoseconds on a core, and then those in the queue for one.
double waiting_seconds() {
    double seconds = 0;
    std::error_code missing;
    for (const auto& thread : fs::directory_iterator("/proc/self/task", missing)) {
        double running = 0;
        double waiting = 0;
        std::ifstream(thread.path() / "schedstat") >> running >> waiting;
        seconds += 1e-9 * waiting;
    }
    return seconds;
}

GroupMemory memory_of_groups(const fs::path& root) {
    GroupMemory memory;
    for (const fs::path& group : groups_for("memory", root)) {
        const auto limit = [&](std::string_view file, std::string_view key = {}) {
            return kernel_number(group / file, key).value_or(no_limit);
        };
        // The last also tells of ancestors that are not mounted.
        const std::uint64_t hard = std::min({limit("memory.max"), limit("memory.limit_in_bytes"),
                                             limit("memory.stat", "hierarchical_memory_limit")});
        const std::uint64_t first_met = std::min(hard, limit("memory.high"));
        memory.most = std::min(memory.most, hard);
        if (first_met != no_limit) {
            memory.free = std::min(memory.free, first_met - std::min(first_met, held_by(group)));
        }
    }
    return memory;
}

std::uint64_t cores_of_groups(const fs::path& root) {
    std::uint64_t cores = no_limit;
    for (const fs::path& group : groups_for("cpu", root)) {
        std::uint64_t quota = kernel_number(group / "cpu.cfs_quota_us").value_or(0);
        std::uint64_t period = kernel_number(group / "cpu.cfs_period_us").value_or(0);
        if (quota == 0) {
            std::ifstream(group / "cpu.max") >> quota >> period;
        }
        if (quota > 0 && period > 0) {
            cores = std::min(cores, (quota - 1) / period + 1);
        }
    }
    return cores;
}

std::uint64_t free_tasks_of_groups(const fs::path& root) {
    std::uint64_t tasks = no_limit;
    for (const fs::path& group : groups_for("pids", root)) {
        if (const std::optional<std::uint64_t> most = kernel_number(group / "pids.max")) {
            const std::uint64_t used = kernel_number(group / "pids.current").value_or(0);
            tasks = std::min(tasks, *most - std::min(*most, used));
        }
    }
    return tasks;
}

void* map_pages(std::size_t bytes) {
    void* mapping = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return mapping == MAP_FAILED ? nullptr : mapping;
}

void prefer_huge_pages(void* start, std::size_t bytes) {
    madvise(start, bytes, MADV_HUGEPAGE);
}

// glibc reserves 64 MiB for each heap, and makes up to eight heaps a core.
void share_one_heap() {
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1);
#endif
}

void trim_heap() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

// glibc otherwise learns to keep them, up to 32 MiB each, where no budget sees them.
void return_freed_blocks() {
#ifdef __GLIBC__
    // Filling a smaller block costs too little to be worth the calls to the kernel.
    constexpr int large_block = 1 << 20U;
    mallopt(M_MMAP_THRESHOLD, large_block);
    mallopt(M_TRIM_THRESHOLD, 2 * large_block); // as glibc would pair them
#endif
}

bool is_in_memory(const std::string& folder) {
    struct statfs status{};
    return statfs(folder.c_str(), &status) == 0 &&
           (status.f_type == TMPFS_MAGIC || status.f_type == RAMFS_MAGIC);
}

int open_unnamed(const std::string& folder) {
    return open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

std::optional<int> descriptor_named(const fs::path& path) {
    std::error_code error;
    return fs::equivalent(path.parent_path(), own_descriptors, error)
               ? std::optional(std::atoi(path.filename().c_str()))
               : std::nullopt;
}

int reopen_pipe(int descriptor, int flags) {
    return open((fs::path(own_descriptors) / std::to_string(descriptor)).c_str(), flags);
}

void widen_pipe(int descriptor) {
    constexpr int most_granted_by_default = 1 << 20U;
    fcntl(descriptor, F_SETPIPE_SZ, most_granted_by_default);
}

bool has_access_list(const std::string& path) {
    return getxattr(path.c_str(), "system.posix_acl_access", nullptr, 0) >= 0;
}

bool fails_to_reserve(int descriptor, std::uint64_t bytes) {
    return bytes > 0 &&
           fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes)) != 0 &&
           errno != EOPNOTSUPP;
}

void read_ahead(int descriptor, std::uint64_t offset, std::uint64_t bytes) {
    posix_fadvise(descriptor, static_cast<off_t>(offset), static_cast<off_t>(bytes),
                  POSIX_FADV_WILLNEED);
}

void punch_hole(int descriptor, std::uint64_t offset, std::uint64_t bytes) {
    fallocate(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset),
              static_cast<off_t>(bytes));
}

} // namespace actimax::os
