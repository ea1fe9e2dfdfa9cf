#pragma once

#include "parallel/bounds/multipliers.hpp"

namespace actimax {

/// Whether the pair cut would lower a ceiling enough to be worth its time, going by the mean steps
/// of a tuning without it.
bool pairs_may_help(Run& run, const PoolIndex& index, std::span<const float> steps);

/// `tune_multipliers` with the pair cut among the choices of a row. That cut charges an unlisted
/// action in full, so it needs a long list.
TunedCuts tune_with_pairs(Run& run, const PoolIndex& index, const StepList& start, unsigned passes);

} // namespace actimax
