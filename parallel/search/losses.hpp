#pragma once

#include "core/strategy/lattice.hpp"
#include "parallel/samples/probes.hpp"

namespace actimax {

/// For each action of `lattice.whole(plan)`: an estimate of the share of the value that is lost if
/// it alone is dropped. It takes one pass over the pool, whose clipping the probes correct.
std::vector<double> losses_of(Run& run, const Lattice& lattice, std::span<const Spending> plan,
                              const Pool& pool, const Probes& probes);

} // namespace actimax
