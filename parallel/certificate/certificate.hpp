#pragma once

#include "parallel/certificate/multipliers.hpp"

namespace actimax {

/// A number that no plan's activity, summed over the indexed pool, exceeds: a constant plus the
/// K largest loads that single steps carry. It is true for any multipliers, one pair a row, and
/// covers the unlisted actions too. docs/method.md derives it.
double activity_ceiling(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers);

} // namespace actimax
