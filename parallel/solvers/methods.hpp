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

    /// A pool small enough to give a first result within milliseconds.
    [[nodiscard]] std::uint64_t first_pool_size() const {
        return static_cast<std::uint64_t>(std::clamp(0x1p17 / source.typical_size(), 16.0, 4096.0));
    }
};

StoppedBy solve_certified(const Workbench& bench);
StoppedBy solve_sandwich(const Workbench& bench);

} // namespace actimax
