#pragma once

#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

/// What a method works with. It posts its results on the board as it goes, and returns why it
/// ended; a limit may also end it by an exception.
struct Workbench {
    Run& run;
    const Problem& problem;
    const LiveArcs& live_arcs;
    SampleSource& source; ///< Of the problem's own kind of sample.
    Scoreboard& board;

    /// A pool small enough to give a first result within about a tenth of a second, or much
    /// sooner if time or memory is short.
    [[nodiscard]] std::uint64_t first_pool_size() const {
        const bool pressed = run.monitor.time_limit() < 1 ||
                             run.memory.limit() < 2 * problem.graph.bytes() + (128U << 20U);
        const double roughness = std::max(1.0, problem.options.epsilon / 0.15);
        const double samples =
            std::min(0x1p19 / source.typical_size(), 0x1p16) / (roughness * roughness);
        return static_cast<std::uint64_t>(std::max(pressed ? samples / 16 : samples, 16.0));
    }
};

StoppedBy solve_certified(const Workbench& bench);
StoppedBy solve_sandwich(const Workbench& bench);

} // namespace actimax
