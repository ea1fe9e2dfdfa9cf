#pragma once

#include <actimax/strategy.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace actimax {

/// Ties between actions break by this number, which does not depend on a file's order.
using ActionId = std::uint32_t;

/// q(x): the chance that `amount` seeds a target, if no other action does.
double response(const Target& target, double amount);

struct StrategyData {
    Graph graph;
    double default_step = 0.2;

    /// If set, action j targets node j with this curve, and nothing is stored for it.
    std::optional<Curve> curve_of_all;
    std::vector<Action> actions;
    std::vector<ActionId> by_name;
    bool one_target_each = true;

    /// Empty under independent activation.
    SeedProbability custom;

    [[nodiscard]] ActionId action_count() const {
        return curve_of_all ? graph.node_count() : static_cast<ActionId>(actions.size());
    }

    [[nodiscard]] std::size_t target_count(ActionId action) const {
        return curve_of_all ? 1 : actions[action].targets.size();
    }

    [[nodiscard]] Target target(ActionId action, std::size_t index) const {
        return curve_of_all ? Target{action, *curve_of_all} : actions[action].targets[index];
    }

    [[nodiscard]] double cap(ActionId action) const {
        return curve_of_all ? 1 : actions[action].cap;
    }

    /// The amount beyond which the action gains nothing, whatever its cap.
    [[nodiscard]] double saturation(ActionId action) const;

    [[nodiscard]] std::string name(ActionId action) const;
    [[nodiscard]] std::optional<ActionId> find(std::string_view name) const;

    /// The caller's h, checked to lie in [0, 1].
    [[nodiscard]] double call_custom(NodeId node, std::span<const double> amounts) const;

    /// Throws InputError if the caller's h fell from `before` to `after` as spending grew.
    void check_rise(NodeId node, double before, double after) const;

    [[nodiscard]] std::uint64_t bytes() const;
};

struct Spending {
    ActionId action;
    double amount;
};

struct Seed {
    NodeId node;
    double chance;

    bool operator==(const Seed&) const = default;
};

/// The nodes with h > 0 under a plan, in the order of their numbers.
std::vector<Seed> seed_chances(const StrategyData& strategy, std::span<const Spending> plan);

/// Checks a caller's plan, and numbers and sorts its actions.
std::vector<Spending> resolve_plan(const StrategyData& strategy, const Plan& plan);

/// Adds up two sorted plans. Throws InputError if that takes an action beyond its cap.
std::vector<Spending> together(const StrategyData& strategy, std::span<const Spending> given,
                               std::span<const Spending> plan);

} // namespace actimax
