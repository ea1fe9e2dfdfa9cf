#pragma once

#include "parallel/search/gains.hpp"
#include "parallel/search/landscape.hpp"

namespace actimax {

/// Greedy never takes a step back. So it stays in the first community that it enters, where seeds
/// work together, and cheap steps may crowd out a dear one. This looks for a better plan of the
/// listed actions by giving and taking steps.
///
/// The first start is the plan to beat. The others may cost more than the budget. `work` is in the
/// units of `Landscape`, beyond what it takes to try each start.
///
/// Returns the steps of a plan that is better by the share `least_rise`, each with what it offers
/// beside all the others and the best first; or none.
std::vector<Offer> search_locally(Run& run, const PoolIndex& index, std::span<const Holding> starts,
                                  double work, double least_rise);

} // namespace actimax
