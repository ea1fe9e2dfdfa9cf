#include "core/strategy/restrictions.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace actimax {
namespace {

template <typename Id> std::vector<Id> each_once(std::vector<Id> ids) {
    std::ranges::sort(ids);
    ids.erase(std::ranges::unique(ids).begin(), ids.end());
    return ids;
}

} // namespace

std::vector<ActionId> actions_on_active(const StrategyData& strategy, const Campaign& campaign) {
    std::vector<NodeId> active = active_nodes(campaign, strategy.graph.node_count());
    if (strategy.curve_of_all || active.empty()) {
        return active;
    }
    std::vector<ActionId> actions;
    for (ActionId action = 0; action < strategy.action_count(); ++action) {
        if (std::ranges::all_of(strategy.actions[action].targets, [&](const Target& target) {
                return std::ranges::binary_search(active, target.node);
            })) {
            actions.push_back(action);
        }
    }
    return actions;
}

std::vector<NodeId> active_nodes(const Campaign& campaign, NodeId node_count) {
    std::vector<NodeId> nodes = each_once(campaign.active);
    if (!nodes.empty() && nodes.back() >= node_count) {
        throw InputError(fmt::format("node {} is said to be active, and the graph has only {}",
                                     nodes.back(), node_count));
    }
    return nodes;
}

std::vector<ActionId> closed_actions(const StrategyData& strategy, const Campaign& campaign,
                                     std::span<const Spending> included) {
    std::vector<ActionId> closed;
    const auto refuse_if_included = [&](ActionId action, const Message& cause) {
        if (std::ranges::binary_search(included, action, {}, &Spending::action)) {
            throw InputError(mention("include") +
                             fmt::format(" requires '{}', but ", strategy.name(action)) + cause +
                             "; take it out of one of the two");
        }
    };
    const Message is_active = mention("active") + " says that it has nobody left to win";
    for (const ActionId action : actions_on_active(strategy, campaign)) {
        refuse_if_included(closed.emplace_back(action), is_active);
    }
    const Message is_excluded = mention("exclude") + " rules it out";
    for (const std::string& name : campaign.excluded) {
        const std::optional<ActionId> action = strategy.find(name);
        if (!action) {
            throw InputError(mention("exclude") +
                             fmt::format(" names an unknown action, '{}'", name));
        }
        refuse_if_included(closed.emplace_back(*action), is_excluded);
    }
    return each_once(std::move(closed));
}

void refuse_all_active() {
    throw InputError(mention("active") +
                     " leaves nothing to gain: all that counts is active already");
}

} // namespace actimax
