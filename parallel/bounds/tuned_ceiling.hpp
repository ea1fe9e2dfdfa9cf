#pragma once

#include "parallel/bounds/certificate.hpp"
#include "parallel/bounds/effort.hpp"
#include "parallel/samples/pool_index.hpp"

#include <functional>

namespace actimax {

/// What greedy has found, and where the last tuning has ended, if there was one.
struct Lead {
    const StepList& plan;
    double least_gain;
    double marginal_offer;
    std::span<const Favourite> earlier;
};

struct TunedCeiling {
    /// The share of the last ceiling that the pool's dropped entries are to blame for.
    double blame = 0;
    /// Where that ceiling thinks a better plan may lie, the best funded first.
    Array<Favourite> favourites;
};

/// Tunes cuts for a pool, and gives `post` each ceiling on its sum as soon as it is proved. `index`
/// is greedy's, and is freed to make room.
TunedCeiling tune_ceiling(Run& run, std::unique_ptr<PoolIndex> index, const Lead& lead,
                          const Effort& effort,
                          const std::function<void(const Certificate&)>& post);

} // namespace actimax
