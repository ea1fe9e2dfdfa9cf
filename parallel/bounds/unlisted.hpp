#pragma once

#include "core/math/cuts.hpp"
#include "parallel/samples/pool_index.hpp"

#include <vector>

namespace actimax {

/// What the index cannot price: the samples that are not rows, which take a mix of cuts without a
/// constant, and the actions that are not listed. Loads are in parts of `multiplier_unit`.
class UnlistedLoads {
public:
    UnlistedLoads(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers);

    /// Those samples' constants.
    [[nodiscard]] double constant() const;

    /// No amount of the action carries more than this for each of its steps.
    [[nodiscard]] double step_load(ActionId action) const;

    /// The actions, listed or not, whose `step_load` for its price is positive and at least this.
    [[nodiscard]] std::vector<ActionId> reaching(double load) const;

private:
    [[nodiscard]] double weight(NodeId node) const;

    Run& run_;
    const PoolIndex& index_;
    Array<std::uint64_t> weights_; ///< By node: its load for each unit of its first step's chance.
};

/// What the dropped entries of an action add to each of its steps, in samples.
double dropped_load(const PoolIndex& index, ActionId action);

} // namespace actimax
