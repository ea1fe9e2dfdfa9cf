#pragma once

// When a plan, and then its ratio, are as good as more samples would make them.

#include "parallel/solvers/epoch.hpp"

namespace actimax {

struct Settling {
    std::optional<PoolSizes> wanted; ///< Nothing if the plan has settled.
    Gap gap{};
};

/// A plan has settled when its value is known precisely enough, and it holds up: it is worth nearly
/// as much on fresh samples as on the pool that built it. If the epoch's leading plan has not, this
/// gives the sizes at which it probably will.
Settling judge_plan(const Observed& seen, double epsilon, const Tuning::Settling& tuning);

/// The factor by which the pools of a settled plan should grow for the sake of its ratio, or
/// nothing if that has reached the goal or stopped rising. Without a ratio of the caller's, the
/// goal is what greedy would be sure of on a submodular function, and it is given up sooner.
std::optional<double> growth_for_ratio(const Observed& seen, const Goal& goal,
                                       const Tuning::Ratio& tuning);

} // namespace actimax
