#pragma once

#include "parallel/measure/validation.hpp"
#include "parallel/solvers/round.hpp"
#include "parallel/solvers/selection.hpp"

namespace actimax {

/// Whether the pool has enough cut sides to overstate its plans by much.
bool cuts_may_matter(const Selection& selection, double epsilon, const Tuning::Walks& tuning);

/// Judges a round's limits by what fresh samples showed of its leading plan.
WalkVerdict judge_limits(WalkLimits used, const Selection& selection, const Survey& survey,
                         std::size_t plan, double epsilon, const Tuning::Walks& tuning);

} // namespace actimax
