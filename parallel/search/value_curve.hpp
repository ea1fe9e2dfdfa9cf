#pragma once

#include "parallel/samples/pool_index.hpp"

namespace actimax {

/// An estimate of the activity of a pool's whole samples, before a plan's first step and after
/// each. On the pool, the first steps gained `gains` and the others nothing, to end at `activity`.
/// A clipped side counts as covered there, so the probes say what that overstates.
std::vector<double> value_curve(Run& run, const PoolIndex& index, const StepList& steps,
                                std::span<const double> gains, double activity);

} // namespace actimax
