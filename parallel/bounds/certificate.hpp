#pragma once

#include "parallel/bounds/multipliers.hpp"

namespace actimax {

struct Certificate {
    /// No plan's activity, summed over the pool, is larger.
    double ceiling = 0;
    /// What the ceiling would be if there were no unlisted actions.
    double among_listed = 0;
    /// What it would be without those whose load is mostly from dropped entries.
    double among_stored = 0;
    /// The other unlisted actions that set the ceiling or nearly do, in order. Listed, they would
    /// be priced exactly, and tuning could lower their loads.
    std::vector<ActionId> rivals;
    /// A plan that leaves some of the lattice's budget stays below the ceiling by this for each
    /// unit.
    double slope = 0;
};

/// A constant plus the most load that the budget buys. It is true for any mix of the
/// usable cuts for each row that `pairs` does not have, and covers the unlisted actions too.
/// docs/method.md derives it.
Certificate certify(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers,
                    const PairCut* pairs = nullptr);

} // namespace actimax
