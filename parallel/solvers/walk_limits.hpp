#pragma once

#include "parallel/measure/validation.hpp"
#include "parallel/solvers/epoch.hpp"
#include "parallel/solvers/selection.hpp"

namespace actimax {

/// Whether the pool has enough clipped sides to overstate its plans by much.
bool clips_may_matter(const Selection& selection, double epsilon, const Tuning::Walks& tuning);

/// Judges an epoch's limits by what fresh samples showed of its leading plan.
WalkVerdict judge_limits(WalkLimits used, const Selection& selection, const Survey& survey,
                         std::size_t plan, double epsilon, const Tuning::Walks& tuning);

} // namespace actimax
