#include "core/strategy/strategy_data.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Differences this small are rounding in the caller's arithmetic.
constexpr double rounding = 1e-12;

/// Amounts are written to twelve digits, so one may pass its cap by a little.
constexpr double cap_slack = 1e-9;

std::vector<Seed> custom_seed_chances(const StrategyData& strategy,
                                      std::span<const Spending> plan) {
    const std::vector<double> nothing(strategy.action_count());
    std::vector<double> amounts = nothing;
    for (const Spending& spending : plan) {
        amounts[spending.action] = spending.amount;
    }
    std::vector<Seed> seeds;
    for (NodeId node = 0; node < strategy.graph.node_count(); ++node) {
        const double chance = strategy.call_custom(node, amounts);
        strategy.check_rise(node, strategy.call_custom(node, nothing), chance);
        if (chance > 0) {
            seeds.push_back({node, chance});
        }
    }
    return seeds;
}

} // namespace

double response(const Target& target, double amount) {
    if (target.curve == Curve::geometric) {
        return amount > 0 ? -std::expm1(amount * std::log1p(-target.rate)) : 0;
    }
    const double filled = std::min(1.0, target.rate * amount);
    return target.curve == Curve::linear ? filled : filled * (2 - filled);
}

double StrategyData::saturation(ActionId action) const {
    if (custom) {
        return infinity;
    }
    double amount = 0;
    for (std::size_t index = 0; index < target_count(action); ++index) {
        const Target reached = target(action, index);
        if (reached.rate > 0) {
            const bool endless = reached.curve == Curve::geometric && reached.rate < 1;
            amount = std::max(amount, endless ? infinity : 1 / reached.rate);
        }
    }
    return amount;
}

std::string StrategyData::name(ActionId action) const {
    return curve_of_all ? graph.label(action) : actions[action].name;
}

std::optional<ActionId> StrategyData::find(std::string_view name) const {
    if (curve_of_all) {
        return graph.find(name);
    }
    const auto found = std::ranges::lower_bound(
        by_name, name, {}, [&](ActionId action) { return std::string_view(actions[action].name); });
    if (found == by_name.end() || actions[*found].name != name) {
        return std::nullopt;
    }
    return *found;
}

double StrategyData::call_custom(NodeId node, std::span<const double> amounts) const {
    const double chance = custom(node, amounts);
    if (!(chance >= -rounding && chance <= 1 + rounding)) {
        throw InputError(fmt::format("the seed probability of node '{}' is {}, outside [0, 1]",
                                     graph.label(node), chance));
    }
    return std::clamp(chance, 0.0, 1.0);
}

void StrategyData::check_rise(NodeId node, double before, double after) const {
    if (after < before - rounding) {
        throw InputError(fmt::format("the seed probability of node '{}' falls from {} to {} as "
                                     "spending grows; make it monotone, or cap the action",
                                     graph.label(node), before, after));
    }
}

std::uint64_t StrategyData::bytes() const {
    std::uint64_t total = actions.capacity() * (sizeof(Action) + sizeof(ActionId));
    for (const Action& action : actions) {
        total += action.name.capacity() + action.targets.capacity() * sizeof(Target);
    }
    return total;
}

std::vector<Seed> seed_chances(const StrategyData& strategy, std::span<const Spending> plan) {
    if (strategy.custom) {
        return custom_seed_chances(strategy, plan);
    }
    std::vector<Seed> tries;
    for (const auto& [action, amount] : plan) {
        for (std::size_t index = 0; index < strategy.target_count(action); ++index) {
            const Target target = strategy.target(action, index);
            tries.push_back({target.node, response(target, amount)});
        }
    }
    std::ranges::stable_sort(tries, {}, &Seed::node);
    std::vector<Seed> seeds;
    for (const Seed& attempt : tries) {
        if (!seeds.empty() && seeds.back().node == attempt.node) {
            seeds.back().chance += (1 - seeds.back().chance) * attempt.chance;
        } else if (attempt.chance > 0) {
            seeds.push_back(attempt);
        }
    }
    return seeds;
}

std::vector<Spending> resolve_plan(const StrategyData& strategy, const Plan& plan) {
    std::vector<Spending> resolved;
    for (const auto& [name, amount] : plan) {
        const std::optional<ActionId> action = strategy.find(name);
        if (!action) {
            throw InputError(fmt::format("the plan names an unknown action, '{}'", name));
        }
        const double cap = strategy.cap(*action);
        if (!(amount >= 0 && amount <= cap * (1 + cap_slack)) || std::isinf(amount)) {
            throw InputError(fmt::format("the plan gives '{}' the amount {}, outside [0, {}]", name,
                                         amount, cap));
        }
        resolved.push_back({*action, std::min(amount, cap)});
    }
    std::ranges::sort(resolved, {}, &Spending::action);
    const auto repeat = std::ranges::adjacent_find(resolved, {}, &Spending::action);
    if (repeat != resolved.end()) {
        throw InputError(fmt::format("the plan names '{}' twice", strategy.name(repeat->action)));
    }
    return resolved;
}

std::vector<Spending> together(const StrategyData& strategy, std::span<const Spending> given,
                               std::span<const Spending> plan) {
    std::vector<Spending> both(given.size() + plan.size());
    std::ranges::merge(given, plan, both.begin(), {}, &Spending::action, &Spending::action);
    std::vector<Spending> sums;
    for (const auto& [action, amount] : both) {
        if (sums.empty() || sums.back().action != action) {
            sums.push_back({action, amount});
            continue;
        }
        const double before = sums.back().amount;
        const double cap = strategy.cap(action);
        if (before + amount > cap * (1 + cap_slack)) {
            throw InputError(fmt::format("the plan gives '{}' {}, which with the {} already given "
                                         "passes its cap of {}",
                                         strategy.name(action), amount, before, cap));
        }
        sums.back().amount = std::min(before + amount, cap);
    }
    return sums;
}

} // namespace actimax
