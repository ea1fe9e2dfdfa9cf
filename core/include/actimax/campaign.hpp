#pragma once

#include <actimax/graph.hpp>
#include <actimax/strategy.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace actimax {

/// A node that matters, and how much.
struct AudienceMember {
    NodeId node = 0;
    double weight = 1;
};

/// The price of one unit of an action.
struct ActionCost {
    std::string action;
    double cost = 1;
};

/// The circumstances of a plan. By default everyone counts alike, every unit costs 1, nothing has
/// been spent or won, any action may be chosen, and the cascade runs to its end.
struct Campaign {
    /// Nodes left out weigh 0. Influence is the weight of the active nodes, and an arc's strength
    /// is multiplied by the weights of both its ends.
    std::optional<std::vector<AudienceMember>> audience{};
    /// Actions left out cost 1. The budget limits the sum of cost times amount.
    std::vector<ActionCost> costs{};
    /// A plan already carried out. It takes none of the budget, and counts toward the caps.
    std::optional<Plan> given{};
    /// Counts only who is active within so many rounds of spreading. Seeds are round 0.
    std::optional<std::uint32_t> rounds{};
    /// Nodes that are active already, and whose spreading is over. They count in every value, and
    /// an action that targets only them gets nothing.
    std::vector<NodeId> active{};
    /// Actions that a new plan gives nothing. Their nodes may still turn active.
    std::vector<std::string> excluded{};
    /// What a new plan must contain, and pay for. `evaluate` ignores this and `excluded`.
    Plan included{};
};

} // namespace actimax
