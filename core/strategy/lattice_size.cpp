// How many steps each action can take, and how many the budget buys.

#include "core/math/rounding.hpp"
#include "core/strategy/lattice.hpp"
#include "core/strategy/restrictions.hpp"
#include "core/support/precise_sum.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace actimax {
namespace {

std::vector<Spending> funded(const StrategyData& strategy, const Plan& plan) {
    std::vector<Spending> spending = resolve_plan(strategy, plan);
    std::erase_if(spending, [](Spending spent) { return spent.amount == 0; });
    return spending;
}

} // namespace

/// The steps that the actions can take.
struct Lattice::Room {
    void add(ActionId action, double price, double to_fill, Steps capacity) {
        if (to_fill == 0) {
            return;
        }
        steps += to_fill;
        cost += price * to_fill;
        cheapest = cheapest && cheapest_price <= price ? cheapest : action;
        cheapest_price = std::min(cheapest_price, price);
        if (price == 1) {
            lots.front().steps += capacity;
        } else {
            lots.push_back({price, static_cast<double>(capacity)});
        }
    }

    double steps = 0;
    PreciseSum cost;
    std::optional<ActionId> cheapest;
    double cheapest_price = std::numeric_limits<double>::infinity();
    std::vector<Lot> lots{{1, 0}}; ///< Those within the budget. The first has all of price 1.
};

double Lattice::least_budget(const StrategyData& strategy, const Campaign& campaign) {
    return Prices(strategy, campaign.costs).of(funded(strategy, campaign.included));
}

Lattice::Lattice(const StrategyData& strategy, double budget, double step, const Campaign& campaign,
                 bool for_target)
    : strategy_(strategy), step_(step), prices_(strategy, campaign.costs),
      included_(funded(strategy, campaign.included)),
      given_(funded(strategy, campaign.given.value_or(Plan{}))),
      included_cost_(prices_.of(included_)) {
    if (!included_.empty()) {
        earlier_ = std::exchange(given_, together(strategy, given_, included_));
    }
    if (!std::isfinite(step) || step <= 0) {
        throw InputError(fmt::format("the step is {}; give ", step) + mention("step") +
                         " a positive number");
    }
    const bool may_be_empty = for_target || !included_.empty();
    // The difference has the rounding of the whole budget, and a cost has twelve digits.
    const double leeway = included_.empty() ? 0 : 10 * step_slack * budget;
    const double money = (budget + leeway - included_cost_) / step;
    if (money < 0 && !included_.empty()) {
        throw InputError(mention("include") +
                         fmt::format(" costs {}, which is more than the budget {}; raise ",
                                     included_cost_, budget) +
                         mention("budget") + ", or require less");
    }
    if (!std::isfinite(budget) || !Purse(money).affords(is_priced() || may_be_empty ? 0 : 1)) {
        throw InputError(
            fmt::format("the budget {} does not buy one step of {}; raise ", budget, step) +
            mention("budget") + " or lower " + mention("step"));
    }
    const std::vector<ActionId> closed = closed_actions(strategy, campaign, included_);
    Room room = find_capacities(money, closed, for_target);
    cheapest_step_ = room.cheapest ? room.cheapest_price * step : 0;
    full_cost_ = std::isinf(room.steps) ? room.steps : included_cost_ + room.cost.value() * step;
    if (largest_capacity_ > 0) {
        count_steps(budget, money, room);
    } else if (may_be_empty) {
        fills_everything_ = true;
        leaves_budget_ = !room.cheapest && money >= 1;
    } else if (closed.size() == strategy.action_count()) {
        throw InputError("no action is left to choose: " +
                         (campaign.active.empty() ? mention("exclude") + " rules"
                          : campaign.excluded.empty()
                              ? mention("active") + " rules"
                              : mention("exclude") + " and " + mention("active") + " rule") +
                         " out all of them");
    } else {
        refuse(budget, room);
    }
    if (strategy.curve_of_all) {
        common_first_chance_ = response(strategy.target(0, 0), step);
    }
    if (strategy.custom) {
        given_amounts_.resize(strategy.action_count());
        for (const auto [action, amount] : given_) {
            given_amounts_[action] = amount;
        }
    }
    free_seeds_ = seed_chances(strategy, given_);
}

// A cap is never passed. Without one, the last step may overshoot the point of saturation.
double Lattice::steps_to_fill(ActionId action, double given) const {
    const double to_cap = (strategy_.cap(action) * (1 + step_slack) - given) / step_;
    const double to_saturation = (strategy_.saturation(action) * (1 - step_slack) - given) / step_;
    return std::max(0.0, std::min(std::floor(to_cap), std::ceil(to_saturation)));
}

Lattice::Room Lattice::find_capacities(double money, std::span<const ActionId> closed,
                                       bool for_target) {
    const Purse purse(money);
    const double common_fill = strategy_.curve_of_all ? steps_to_fill(0, 0) : 0;
    const bool alike = strategy_.curve_of_all && !is_priced() && given_.empty() && closed.empty();
    capacities_.resize(alike ? 0 : strategy_.action_count());
    Room room;
    auto next_given = given_.begin();
    auto next_closed = closed.begin();
    for (ActionId action = 0; action < (alike ? 1 : strategy_.action_count()); ++action) {
        const bool is_given = next_given != given_.end() && next_given->action == action;
        const double to_fill = is_given ? steps_to_fill(action, next_given++->amount)
                               : strategy_.curve_of_all ? common_fill
                                                        : steps_to_fill(action, 0);
        if (next_closed != closed.end() && *next_closed == action) {
            ++next_closed;
            continue;
        }
        const auto capacity =
            static_cast<Steps>(std::min<double>(to_fill, purse.buys(prices_[action])));
        room.add(action, prices_[action], to_fill, capacity);
        if (for_target) {
            if (supply_.empty() || supply_.back().price != prices_[action]) {
                supply_.push_back({prices_[action], 0});
            }
            supply_.back().steps += to_fill * (alike ? strategy_.action_count() : 1);
        }
        largest_capacity_ = std::max(largest_capacity_, capacity);
        if (!alike) {
            capacities_[action] = capacity;
        }
    }
    if (alike) {
        room.steps *= strategy_.action_count();
        room.cost = PreciseSum(room.cost.value() * strategy_.action_count());
        room.lots.front().steps *= strategy_.action_count();
    }
    std::ranges::stable_sort(supply_, {}, &Lot::price);
    return room;
}

double Lattice::cost_of_cheapest(double steps) const {
    PreciseSum cost;
    for (auto lot = supply_.begin(); lot != supply_.end() && steps > 0; steps -= lot++->steps) {
        cost += lot->price * std::min(steps, lot->steps);
    }
    return cost.value() * step_;
}

void Lattice::count_steps(double budget, double money, Room& room) {
    std::erase_if(room.lots, [](Lot lot) { return lot.steps == 0; });
    std::ranges::sort(room.lots, {}, &Lot::price);
    least_price_ = room.lots.front().price;
    Purse purse(money);
    fills_everything_ = purse.affords(room.cost.value());
    leaves_budget_ = purse.affords(room.cost.value() + least_price_);
    double steps = 0;
    double to_median = 0;
    for (const auto [price, on_offer] : room.lots) {
        const auto bought = static_cast<Steps>(std::min<double>(on_offer, purse.buys(price)));
        purse.pay(price, bought);
        steps += bought;
        to_median += on_offer / 2;
    }
    for (auto lot = room.lots.begin(); to_median > 0; ++lot) {
        typical_price_ = lot->price;
        to_median -= lot->steps;
    }
    // However many steps are nearly free, the others then set the scale.
    typical_price_ = std::max(typical_price_, (money - purse.left()) / steps);
    if (fills_everything_ ? room.steps > steps_limit : steps > max_steps) {
        throw InputError(fmt::format("the budget {} is more than {:.0f} steps of {}; raise ",
                                     budget, max_steps, step_) +
                         mention("step"));
    }
    steps_ = static_cast<Steps>(steps);
    budget_ = is_priced() ? money : steps;
}

void Lattice::refuse(double budget, const Room& room) const {
    if (room.cheapest) {
        throw InputError(fmt::format("the budget {} buys nothing: the cheapest step, {} on '{}', "
                                     "costs {}; raise ",
                                     budget, step_, strategy_.name(*room.cheapest),
                                     tidy(room.cheapest_price * step_)) +
                         mention("budget") + " or lower " + mention("step"));
    }
    throw InputError(fmt::format("no action can take a step of {}: {}; lower ", step_,
                                 given_.empty() ? "each has a smaller cap or a rate of 0"
                                                : "the given plan leaves none of them the room") +
                     mention("step"));
}

} // namespace actimax
