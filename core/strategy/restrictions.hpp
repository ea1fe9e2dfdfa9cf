#pragma once

// What a campaign rules out.

#include "core/strategy/strategy_data.hpp"

#include <actimax/campaign.hpp>

namespace actimax {

/// In order, and each once. Throws InputError for a node that the graph lacks.
std::vector<NodeId> active_nodes(const Campaign& campaign, NodeId node_count);

/// Those whose targets are all active, in order.
std::vector<ActionId> actions_on_active(const StrategyData& strategy, const Campaign& campaign);

/// The actions that a new plan gives nothing, in order: those, and the excluded ones.
/// Throws InputError for an unknown one, or one that `included` funds.
std::vector<ActionId> closed_actions(const StrategyData& strategy, const Campaign& campaign,
                                     std::span<const Spending> included);

[[noreturn]] void refuse_all_active();

} // namespace actimax
