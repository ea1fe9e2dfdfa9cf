#pragma once

#include <actimax/control.hpp>
#include <actimax/solve.hpp>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

namespace actimax {

class Stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Watches one call's clock and cancellation, and passes on its progress. Any thread may use it.
class Monitor {
public:
    /// `control` must outlive the monitor.
    explicit Monitor(const Control& control);

    [[nodiscard]] double seconds() const { return clock_.seconds(); }

    /// Infinite without a time limit.
    [[nodiscard]] double time_limit() const;
    [[nodiscard]] double seconds_left() const { return time_limit() - seconds(); }

    /// Why the call should end now, if it should.
    [[nodiscard]] std::optional<StoppedBy> stop_reason() const;

    /// Throws LimitError if the call should end. `activity` completes "stopped while ...".
    void throw_if_stopped(std::string_view activity) const;

    /// Cheap enough to call for each piece of work: most calls are dropped.
    void report(std::string_view phase, std::uint64_t done, std::uint64_t total);

    /// As the call ends.
    void report_peak(std::uint64_t bytes) const {
        if (control_.on_peak_bytes) {
            control_.on_peak_bytes(bytes);
        }
    }

private:
    const Control& control_;
    Stopwatch clock_;
    std::atomic<double> next_report_ = 0;
};

} // namespace actimax
