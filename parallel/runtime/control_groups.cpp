// The files are those of the kernel's admin-guide/cgroup-v2.rst, admin-guide/cgroup-v1/memory.rst,
// admin-guide/cgroup-v1/pids.rst and scheduler/sched-bwc.rst. A group has only its own version's,
// so both are simply tried.

#include "parallel/runtime/control_groups.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <string>
#include <vector>

namespace actimax {
namespace {

namespace fs = std::filesystem;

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

std::optional<std::uint64_t> kernel_number(const fs::path& file, std::string_view key) {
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

} // namespace actimax
