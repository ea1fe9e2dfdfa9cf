#pragma once

#include "core/support/budget.hpp"

#include <actimax/control.hpp>

#include <cstdint>
#include <filesystem>

namespace actimax {

/// For what no budget sees: code, stacks and small lists. The program's took just over 20 MiB.
inline constexpr std::uint64_t uncounted_bytes = std::uint64_t{22} << 20U;

/// What the machine and the process's control groups have free. Tests pass another `root`.
std::uint64_t free_memory(const std::filesystem::path& root = "/");

/// The bytes that one call may hold, counting `held` bytes that it was handed.
std::uint64_t memory_limit(const Control& control, std::uint64_t held = 0,
                           const std::filesystem::path& root = "/");

/// For the refusals of a call that does `what`: the remedy for the limit that binds it.
MemoryUse memory_use(const Control& control, std::string_view what, std::uint64_t held = 0,
                     const std::filesystem::path& root = "/");

/// The most threads whose stacks leave room for the work under `ulimit -v` and `ulimit -d`.
std::uint64_t threads_in_address_space();

/// Under those limits, keeps malloc from reserving a heap for each thread.
void spare_address_space();

} // namespace actimax
