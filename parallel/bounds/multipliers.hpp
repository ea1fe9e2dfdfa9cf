#pragma once

#include "parallel/bounds/lotteries.hpp"
#include "parallel/bounds/pair_cut.hpp"

namespace actimax {

struct TunedCuts {
    Array<Multipliers> multipliers; ///< All 0 for a row of the pair cut.
    Array<float> steps;             ///< By listed action: its mean under the last lotteries.
    Array<Favourite> favourites;    ///< Of those lotteries.
    std::unique_ptr<PairCut> pairs{};
};

/// The actions that a certificate should list, given greedy's list and its least gain. It is true
/// with any.
std::vector<ActionId> worth_tuning_for(const PoolIndex& index, double least_gain,
                                       const Tuning& tuning);

/// Looks for a mix of cuts, one for each sample that is a row, that makes the bound small. Any
/// would make it true. `start` is a good plan, and the time taken is proportional to `passes`.
/// The favourites of an `earlier` tuning, if there are any, stand in for the first of those.
TunedCuts tune_multipliers(Run& run, const PoolIndex& index, const StepList& start, unsigned passes,
                           std::span<const Favourite> earlier = {});

} // namespace actimax
