#pragma once

#include "parallel/samples/pool_index.hpp"

namespace actimax {

/// The steps of each listed action.
using Holding = std::vector<Steps>;

/// A pool's activity under any plan of one-node actions, and how it answers each action while all
/// the others stay as they are. Sure seeds count as nearly sure, so no claim may rest on it.
class Slopes {
public:
    Slopes(Run& run, const PoolIndex& index);

    /// One pass over all rows. Returns the activity.
    double measure(const Holding& holding);

    /// At the last measure: what an action's steps from `first` up to `last` add, for their cost.
    [[nodiscard]] double offer(Listed listed, Steps first, Steps last) const;

private:
    [[nodiscard]] double no_seed(Listed listed, Steps steps) const;

    Run& run_;
    const PoolIndex& index_;
    Array<double> no_seeds_;      ///< By rank: 1 - h.
    Array<std::uint64_t> pulls_;  ///< By rank: the slope in h.
    Array<double> action_slopes_; ///< In the action's own chance of seeding its node.
};

} // namespace actimax
