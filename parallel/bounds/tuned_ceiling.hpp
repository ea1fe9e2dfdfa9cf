#pragma once

#include "parallel/bounds/effort.hpp"
#include "parallel/samples/pool_index.hpp"

#include <functional>

namespace actimax {

/// Tunes cuts for a pool, and gives `post` each ceiling on its sum as soon as it is proved. `index`
/// is greedy's, and is freed to make room. `start` is a good plan, and `least_gain` greedy's.
/// Returns the share of the last that the pool's dropped entries are to blame for.
double tune_ceiling(Run& run, std::unique_ptr<PoolIndex> index, const StepList& start,
                    double least_gain, const Effort& effort,
                    const std::function<void(double)>& post);

} // namespace actimax
