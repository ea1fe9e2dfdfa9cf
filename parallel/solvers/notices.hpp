#pragma once

#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

/// Tells the user what the solution's figures do not: budget that is left, why a ratio is low, and
/// that a cascade floods.
void add_notices(const Problem& problem, const Scoreboard& board, Solution& solution);

} // namespace actimax
