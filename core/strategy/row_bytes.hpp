#pragma once

// The memory of the rows that a call is handed, for its budget.

#include "core/strategy/lattice.hpp"

#include <actimax/campaign.hpp>

#include <cstdint>

namespace actimax {

/// With the numbered forms and the seeds that scoring makes of it.
std::uint64_t bytes_of(const Plan& plan);

/// With the copies that come of its being a part of options, which are passed by value.
std::uint64_t bytes_of(const Campaign& campaign);

/// For the lists of seeds that a solve keeps of its plans, beyond one seed for each step. They are
/// long after a large given plan, and where an action has many targets.
std::uint64_t bytes_of_seeds(const Lattice& lattice);

} // namespace actimax
