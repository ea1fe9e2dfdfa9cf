#pragma once

#include "parallel/bounds/target_groups.hpp"

namespace actimax {

/// One number says how far an action has gone: its dose. What its steps add to the h of a target
/// is at most the target's weight times that. For an action on one node, the weight is 1.
class Doses {
public:
    /// Weights are at most 1, in whole numbers of this many parts, so that their sums are exact.
    static constexpr std::uint32_t weight_unit = 256;

    Doses(Run& run, const PoolIndex& index);

    [[nodiscard]] std::uint32_t weight(Listed listed, std::uint32_t target) const {
        return weights_[groups_.first(listed) + groups_.of_targets(listed)[target]];
    }

    /// No target gains more than its weight times this between two amounts.
    [[nodiscard]] double rise(Listed listed, Steps from, Steps to) const;

    [[nodiscard]] double at(Listed listed, Steps steps) const { return rise(listed, 0, steps); }

private:
    TargetGroups groups_;
    Array<std::uint16_t> weights_; ///< By group.
};

} // namespace actimax
