#include "parallel/runtime/monitor.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <limits>

namespace actimax {

Monitor::Monitor(const Control& control) : control_(control) {
    if (!(control.time_limit >= 0)) {
        throw InputError("the time limit must be a number of seconds, 0 or more");
    }
}

double Monitor::time_limit() const {
    return control_.time_limit > 0 ? control_.time_limit : std::numeric_limits<double>::infinity();
}

std::optional<StoppedBy> Monitor::stop_reason() const {
    if (control_.cancel != nullptr && control_.cancel->load(std::memory_order_relaxed)) {
        return StoppedBy::interrupt;
    }
    if (control_.time_limit > 0 && seconds_left() <= 0) {
        return StoppedBy::time;
    }
    return std::nullopt;
}

void Monitor::throw_if_stopped(std::string_view activity) const {
    const std::optional<StoppedBy> reason = stop_reason();
    if (reason == StoppedBy::interrupt) {
        throw LimitError(fmt::format("interrupted while {}, before there was a result", activity));
    }
    if (reason) {
        throw LimitError(
            fmt::format("time ran out while {}, before there was a result; raise ", activity) +
            mention("time-limit"));
    }
}

void Monitor::report(std::string_view phase, std::uint64_t done, std::uint64_t total) {
    if (!control_.on_progress) {
        return;
    }
    // The thread that moves the next report to "never" has the callback to itself.
    constexpr double never = std::numeric_limits<double>::infinity();
    constexpr double interval = 0.05;
    double due = next_report_.load(std::memory_order_relaxed);
    if (seconds() >= due && next_report_.compare_exchange_strong(due, never)) {
        control_.on_progress({.phase = phase, .done = done, .total = total});
        next_report_ = seconds() + interval;
    }
}

} // namespace actimax
