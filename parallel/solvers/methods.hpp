#pragma once

// A method posts its results on the board as it goes, and returns why it ended; a limit may also
// end it by an exception. `source` draws the problem's own kind of sample.

#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

StoppedBy solve_certified(Run& run, const Problem& problem, SampleSource& source,
                          Scoreboard& board);

StoppedBy solve_sandwich(Run& run, const Problem& problem, const LiveArcs& live_arcs,
                         SampleSource& source, Scoreboard& board);

/// The public `solve`, under any policy.
Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control,
               const Tuning& tuning);

} // namespace actimax
