#include "core/strategy/fallbacks.hpp"

#include "core/math/estimators.hpp"

#include <algorithm>
#include <limits>

namespace actimax {
namespace {

constexpr std::uint32_t only_given = std::numeric_limits<std::uint32_t>::max();

/// An action's amount with its part of the plan, and without.
struct Stake {
    ActionId action;
    std::uint32_t place;
    double with;
    double without;
};

std::vector<Stake> stakes_of(const StrategyData& strategy, std::span<const Spending> given,
                             std::span<const Spending> plan) {
    std::vector<Stake> stakes;
    for (const auto [action, amount] : given) {
        stakes.push_back({action, only_given, amount, amount});
    }
    for (std::uint32_t place = 0; place < plan.size(); ++place) {
        const auto [action, amount] = plan[place];
        const auto found = std::ranges::lower_bound(given, action, {}, &Spending::action);
        if (found != given.end() && found->action == action) {
            stakes[found - given.begin()] = {action, place,
                                             std::min(found->amount + amount, strategy.cap(action)),
                                             found->amount};
        } else {
            stakes.push_back({action, place, amount, 0});
        }
    }
    return stakes;
}

std::vector<Fallback> by_callers_h(const StrategyData& strategy, std::span<const Stake> stakes) {
    std::vector<double> amounts(strategy.action_count());
    for (const Stake& stake : stakes) {
        amounts[stake.action] = stake.with;
    }
    std::vector<Fallback> fallbacks;
    for (const auto [action, place, with, without] : stakes) {
        if (place != only_given) {
            amounts[action] = without;
            for (const Target& target : strategy.actions[action].targets) {
                fallbacks.push_back(
                    {target.node, place, strategy.call_custom(target.node, amounts)});
            }
            amounts[action] = with;
        }
    }
    std::ranges::stable_sort(fallbacks, {}, &Fallback::node);
    return fallbacks;
}

/// A try's fallback takes in all other tries on its node: those before it, and then those after.
std::vector<Fallback> by_curves(const StrategyData& strategy, std::span<const Stake> stakes) {
    struct Try {
        Fallback fallback;
        double chance;
    };
    std::vector<Try> tries;
    for (const auto [action, place, with, without] : stakes) {
        for (std::size_t index = 0; index < strategy.target_count(action); ++index) {
            const Target target = strategy.target(action, index);
            tries.push_back(
                {{target.node, place, response(target, without)}, response(target, with)});
        }
    }
    std::ranges::stable_sort(tries, {}, [](const Try& each) { return each.fallback.node; });
    const auto take_in_earlier = [](auto first, const auto& last) {
        for (Seed so_far{0, 0}; first != last; ++first) {
            const double earlier = so_far.node == first->fallback.node ? so_far.chance : 0;
            first->fallback.chance = either(first->fallback.chance, earlier);
            so_far = {first->fallback.node, either(earlier, first->chance)};
        }
    };
    take_in_earlier(tries.begin(), tries.end());
    take_in_earlier(tries.rbegin(), tries.rend());
    std::vector<Fallback> fallbacks;
    for (const Try& each : tries) {
        if (each.fallback.place != only_given) {
            fallbacks.push_back(each.fallback);
        }
    }
    return fallbacks;
}

} // namespace

std::vector<Fallback> fallbacks_of(const StrategyData& strategy, std::span<const Spending> given,
                                   std::span<const Spending> plan) {
    const std::vector<Stake> stakes = stakes_of(strategy, given, plan);
    return strategy.custom ? by_callers_h(strategy, stakes) : by_curves(strategy, stakes);
}

} // namespace actimax
