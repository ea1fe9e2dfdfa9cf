#pragma once

#include <filesystem>

namespace actimax {

/// The threads that a call asks the system for when `Control::threads` is `wanted`.
unsigned threads_to_start(unsigned wanted);

/// Whether `ulimit -u` or a group's `pids.max` is so near that one of these threads might be
/// refused. Tests pass another `root`.
bool are_threads_scarce(unsigned threads, const std::filesystem::path& root = "/");

} // namespace actimax
