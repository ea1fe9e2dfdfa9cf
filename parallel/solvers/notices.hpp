#pragma once

#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

/// Whether time, memory or the caller ended a solve.
inline bool is_limit(StoppedBy reason) {
    return reason != StoppedBy::converged && reason != StoppedBy::samples;
}

/// Tells the user what the solution's figures do not: budget that is left, why a ratio is low, and
/// that a cascade floods.
void add_notices(const Problem& problem, const Scoreboard& board, Solution& solution);

/// What ended a search that had no limit on its budget: a plan that had flattened, or the most
/// steps that a plan can have.
enum class Shortfall : std::uint8_t { flat, most_steps, other };

/// Says why a target was not reached within `budget`, if it was not, and if it looks like a share.
void add_target_notices(Solution& solution, TargetValue asked, double budget, Shortfall shortfall);

} // namespace actimax
