#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string_view>

namespace actimax {

/// How far the current phase has come. `total` is 0 where it is not known.
struct Progress {
    std::string_view phase;
    std::uint64_t done = 0;
    std::uint64_t total = 0;
};

/// The resources of one call. None of them changes its answer, unless a limit is reached.
struct Control {
    /// 0 means every core that the process may use, within its control group's CPU quota. oneTBB
    /// starts no more threads than cores unless the application raises its `global_control`.
    unsigned threads = 0;
    /// Bytes, the graph included. 0 means what the machine or its control group has free. A
    /// number may be above that, and is cut only to what the system could never grant.
    std::uint64_t max_memory = 0;
    /// Seconds from the start of the call. 0 means none.
    double time_limit = 0;
    /// Called now and then, from any of the call's threads but one at a time.
    std::function<void(const Progress&)> on_progress;
    /// Set it, from any thread or a signal handler, to end the call with what it has.
    const std::atomic<bool>* cancel = nullptr;
    /// Called as the call ends, with the most bytes that it has counted against `max_memory`.
    /// It must not throw.
    std::function<void(std::uint64_t)> on_peak_bytes{};
};

/// The threads that a call gets when `Control::threads` is `wanted`. Under a limit on the address
/// space (`ulimit -v` or `-d`) they may be fewer, so that their stacks leave room for the work.
/// Calls under such a limit also make glibc's malloc keep one heap for all of the process's
/// threads.
[[nodiscard]] unsigned usable_threads(unsigned wanted = 0);

} // namespace actimax
