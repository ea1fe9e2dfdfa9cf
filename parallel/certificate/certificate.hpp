#pragma once

#include "parallel/certificate/multipliers.hpp"

namespace actimax {

struct Certificate {
    /// No plan's activity, summed over the pool, is larger.
    double ceiling = 0;
    /// What the ceiling would be if there were no unlisted actions.
    double among_listed = 0;
    /// The actions that set the ceiling or nearly do. Tuning can lower only a listed one's load.
    std::vector<ActionId> rivals;
};

/// A constant plus the K largest loads that single steps carry. It is true for any multipliers,
/// one pair a row, and covers the unlisted actions too. docs/method.md derives it.
Certificate certify(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers);

} // namespace actimax
