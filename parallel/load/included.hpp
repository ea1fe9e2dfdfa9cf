#pragma once

// What a solve would refuse of an included plan, found while its lines are still known.

#include "core/io/formats/ledger.hpp"

#include <actimax/solve.hpp>

namespace actimax {

/// Throws Fault for an action that is ruled out, has only active nodes, or would pass its cap.
void check_allowed(const Ledger& included, const Strategy& strategy, const Campaign& campaign);

/// Throws Fault at the entry with which the plan passes the budget.
void check_affordable(const Ledger& included, const SolveOptions& options);

} // namespace actimax
