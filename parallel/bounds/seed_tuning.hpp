#pragma once

#include "parallel/bounds/multipliers.hpp"

namespace actimax {

/// `tune_multipliers` where a step makes one node a seed for sure. Only the plain cuts then serve,
/// and a node is charged one number in place of one for each part and cut.
TunedCuts tune_for_sure_seeds(Run& run, const PoolIndex& index, const StepList& start,
                              unsigned passes);

} // namespace actimax
