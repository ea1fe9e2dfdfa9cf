#pragma once

#include "parallel/search/selector.hpp"

namespace actimax {

/// No plan's activity, summed over the pool, is larger. It is the least of the ceilings that follow
/// from finished runs of greedy at nearly no cost; docs/method.md lists them.
double greedy_ceiling(Run& run, Search& search);

} // namespace actimax
