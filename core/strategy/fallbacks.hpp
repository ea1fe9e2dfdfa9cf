#pragma once

#include "core/strategy/strategy_data.hpp"

namespace actimax {

/// A node's h if one action of a plan got nothing, and the others kept their amounts.
struct Fallback {
    NodeId node;
    std::uint32_t place; ///< Of that action in the plan.
    double chance;
};

/// One for each target of each action of `plan`, by node. The sorted `given` plan always stays.
std::vector<Fallback> fallbacks_of(const StrategyData& strategy, std::span<const Spending> given,
                                   std::span<const Spending> plan);

} // namespace actimax
