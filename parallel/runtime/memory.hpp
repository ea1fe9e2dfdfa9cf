#pragma once

#include <actimax/control.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace actimax {

/// What the machine and the process's control groups have free. Tests pass another `root`.
std::uint64_t free_memory(const std::filesystem::path& root = "/");

/// The bytes that one call may hold, counting `held` bytes that it was handed.
std::uint64_t memory_limit(const Control& control, std::uint64_t held = 0);

/// Such as "1.5 GiB".
std::string format_bytes(double bytes);

/// Throws LimitError, which names both sizes and the remedy, if `needed` exceeds `limit`.
void require_memory(double needed, std::uint64_t limit, std::string_view what,
                    std::string_view remedy = "raise --max-memory");

} // namespace actimax
