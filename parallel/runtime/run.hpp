#pragma once

#include "core/support/budget.hpp"
#include "parallel/runtime/monitor.hpp"
#include "parallel/runtime/tuning.hpp"
#include "parallel/runtime/workers.hpp"

#include <exception>
#include <optional>

namespace actimax {

/// Unwinds the work in hand when time is up or the caller cancels.
struct Stopped : std::exception {
    explicit Stopped(StoppedBy why) : reason(why) {}
    StoppedBy reason;
};

/// Adds its own lifetime to a phase's seconds.
class PhaseTimer {
public:
    explicit PhaseTimer(double& seconds) : seconds_(seconds) {}
    PhaseTimer(const PhaseTimer&) = delete;
    PhaseTimer& operator=(const PhaseTimer&) = delete;
    ~PhaseTimer() { seconds_ += clock_.seconds(); }

private:
    double& seconds_;
    Stopwatch clock_;
};

/// About what the first result of a solve or an evaluation takes, beside the graph.
double first_result_bytes(double nodes, unsigned threads);

/// The threads, limits and counters of one call.
struct Run {
    /// `held` is the memory of the graph and the strategy. `policy` must outlive the run.
    Run(const Control& control, std::uint64_t held, const Tuning& policy = default_tuning());
    ~Run() { monitor.report_peak(memory.peak()); }

    /// For a refusal: the graph has `nodes`, and the call needs `more` bytes than most do.
    void foresee(double nodes, double more);

    /// Throws Stopped if the call should end. Every long loop asks once for each piece.
    void check() const;

    /// Runs `work`, and says which limit cut it short, if one did.
    std::optional<StoppedBy> within_limits(const std::function<void()>& work);

    /// Runs `work`, and says whether the memory was enough for it. Other limits pass through.
    bool fits_memory(const std::function<void()>& work);

    /// Throws the LimitError for a limit that was met before there was any result.
    [[noreturn]] void fail(StoppedBy reason) const;

    const Tuning& tuning;
    Monitor monitor;
    Workers workers;
    MemoryBudget memory;
    PhaseSeconds seconds;
    std::uint64_t samples_drawn = 0;
    std::uint64_t sample_entries = 0;
    double refused_bytes = 0; ///< What the call would have held had it not been stopped.
    /// The last limit that made the call do anything else than it would without limits.
    std::optional<StoppedBy> held_by;

private:
    double held_;
};

} // namespace actimax
