#pragma once

#include "parallel/search/gains.hpp"

namespace actimax {

/// Where most activity needs a seed at each end of an arc, a plan is worth what its nodes are to
/// each other. Greedy then stays in the first community that it happens to enter, and may lose a
/// third. This looks for a better plan of one-node actions by exchanging steps.
///
/// Returns its steps, each with what it offers beside all the others, the best first; or none if
/// there is no better plan to be found, or greedy's gains little from pairs.
std::vector<Offer> exchange_steps(const PlanState& greedy);

} // namespace actimax
