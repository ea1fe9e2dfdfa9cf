#pragma once

#include "parallel/bounds/multipliers.hpp"

namespace actimax {

/// About the share of the rows' value that the pair cut would save, going by the mean steps of a
/// tuning without it. Nothing for samples of one set.
std::optional<double> promise_of_pairs(Run& run, const PoolIndex& index,
                                       std::span<const float> steps);

/// `tune_multipliers` with the pair cut among the choices of a row. That cut charges an unlisted
/// action in full, so it needs a long list.
TunedCuts tune_with_pairs(Run& run, const PoolIndex& index, const StepList& start, unsigned passes);

} // namespace actimax
