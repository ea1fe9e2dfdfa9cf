#pragma once

// All that the library and the program ask of the operating system beyond POSIX. A port defines
// these in a file named for its system, as linux.cpp is. Where a system has no such thing, it does
// nothing, or answers false, nothing or `no_limit`. Tests pass another `root` for the kernel's
// files.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>

namespace actimax::os {

inline constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

// The machine and the process

struct MachineMemory {
    std::uint64_t free;
    std::uint64_t most; ///< With swap.
};

MachineMemory machine_memory(const std::filesystem::path& root = "/");

/// The threads of all users, or 0 if unknown.
std::uint64_t running_tasks(const std::filesystem::path& root = "/");

/// What the process has used of RLIMIT_AS or RLIMIT_DATA, or 0 if unknown.
std::uint64_t mapped_bytes(int resource);

/// The most memory that the process has held.
std::uint64_t peak_bytes();

/// How long the process's threads have waited for a core, in all, or 0 if unknown.
double waiting_seconds();

// The limits of the groups that the process is in, as in a container or a batch job

struct GroupMemory {
    std::uint64_t free = no_limit; ///< What can be had without being throttled or killed.
    std::uint64_t most = no_limit; ///< The hard limit, whatever is in use.
};

GroupMemory memory_of_groups(const std::filesystem::path& root = "/");

/// The CPU quota in cores, rounded up so that all of it can be used.
std::uint64_t cores_of_groups(const std::filesystem::path& root = "/");

/// How many more threads and processes the groups allow.
std::uint64_t free_tasks_of_groups(const std::filesystem::path& root = "/");

// Pages and the heap

/// Zeroed pages that take no memory until they are touched, for `munmap` to free. Null on failure.
void* map_pages(std::size_t bytes);

void prefer_huge_pages(void* start, std::size_t bytes);

/// Keeps malloc from reserving a heap for each thread.
void share_one_heap();

/// Gives back what the heap has kept of freed blocks.
void trim_heap();

/// From now on, gives each large block back as it is freed.
void return_freed_blocks();

// Files

/// Whether the files of a folder take memory, as those of tmpfs do.
bool is_in_memory(const std::string& folder);

/// A file that never has a name, or -1.
int open_unnamed(const std::string& folder);

/// The descriptor that a path such as /dev/fd/3 stands for.
std::optional<int> descriptor_named(const std::filesystem::path& path);

/// Opens a descriptor's pipe with flags of its own, or returns -1.
int reopen_pipe(int descriptor, int flags);

/// A small pipe makes its two ends wait for each other.
void widen_pipe(int descriptor);

/// Whether more than its mode decides who may use a file.
bool has_access_list(const std::string& path);

/// Sets room aside and leaves the file's size. True if the room is known to be lacking; see errno.
bool fails_to_reserve(int descriptor, std::uint64_t bytes);

void read_ahead(int descriptor, std::uint64_t offset, std::uint64_t bytes);

/// Frees the room of a part of a file that will not be read again.
void punch_hole(int descriptor, std::uint64_t offset, std::uint64_t bytes);

} // namespace actimax::os
