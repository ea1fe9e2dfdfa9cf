#pragma once

#include "parallel/bounds/tuned_ceiling.hpp"
#include "parallel/solvers/selection.hpp"

namespace actimax {

/// How hard to look for a better plan than greedy's.
struct Ambition {
    double gap = 0;        ///< The share of the tuned ceiling that the plan falls short of.
    double least_rise = 0; ///< The share by which another must be better on the pool.
};

/// Searches locally from each of `plans`, of which the first is the one to beat, and from the
/// lotteries of a ceiling. If that finds a better plan, it becomes the selection's direct plan.
bool better_plan(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
                 std::span<const StepList> plans, std::span<const Favourite> favourites,
                 Ambition ambition, Selection& selection);

} // namespace actimax
