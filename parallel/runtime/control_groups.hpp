#pragma once

// The limits of the process's control groups, of version 1 or 2. Tests pass another `root`.

#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string_view>

namespace actimax {

inline constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

struct GroupMemory {
    std::uint64_t free = no_limit; ///< What can be had without being throttled or killed.
    std::uint64_t most = no_limit; ///< The hard limit, whatever is in use.
};

GroupMemory memory_of_groups(const std::filesystem::path& root = "/");

/// The CPU quota in cores, rounded up so that all of it can be used.
std::uint64_t cores_of_groups(const std::filesystem::path& root = "/");

/// How many more threads and processes the groups allow.
std::uint64_t free_tasks_of_groups(const std::filesystem::path& root = "/");

/// The number after the word `key` in one of the kernel's files, or its first word if there is no
/// key. Nothing if that is missing or no count, as are "max" and "-1", which stand for no limit.
std::optional<std::uint64_t> kernel_number(const std::filesystem::path& file,
                                           std::string_view key = {});

} // namespace actimax
