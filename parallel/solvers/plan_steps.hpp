#pragma once

#include "core/strategy/lattice.hpp"

#include <actimax/solve.hpp>

namespace actimax {

/// A plan's steps with their running totals. The values take their shape from `curve`, which has
/// one more, and their ends from the solution's own estimates. Without a curve there are none.
std::vector<PlanStep> plan_steps(const Lattice& lattice, const StepList& steps,
                                 std::span<const double> curve, const Solution& solution);

} // namespace actimax
