// How many steps each action can take, and how many the budget buys.

#include "core/math/rounding.hpp"
#include "core/strategy/lattice.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace actimax {
namespace {

/// Greedy takes one step at a time, and each must show in single precision.
constexpr double max_steps = 1e6;

} // namespace

/// The steps that the actions can take.
struct Lattice::Room {
    struct Lot {
        double price;
        double steps;
    };

    void add(ActionId action, double price, double to_fill, Steps capacity) {
        if (to_fill == 0) {
            return;
        }
        steps += to_fill;
        cost += static_cast<long double>(price) * to_fill;
        cheapest = cheapest && cheapest_price <= price ? cheapest : action;
        cheapest_price = std::min(cheapest_price, price);
        if (price == 1) {
            lots.front().steps += capacity;
        } else {
            lots.push_back({price, static_cast<double>(capacity)});
        }
    }

    double steps = 0;
    long double cost = 0;
    std::optional<ActionId> cheapest;
    double cheapest_price = std::numeric_limits<double>::infinity();
    std::vector<Lot> lots{{1, 0}}; ///< Those within the budget. The first has all of price 1.
};

Lattice::Lattice(const StrategyData& strategy, double budget, double step, const Campaign& campaign)
    : strategy_(strategy), step_(step), prices_(strategy, campaign.costs),
      given_(resolve_plan(strategy, campaign.given.value_or(Plan{}))) {
    if (!std::isfinite(step) || step <= 0) {
        throw InputError(fmt::format("the step is {}; give ", step) + mention("step") +
                         " a positive number");
    }
    if (!std::isfinite(budget) || !Purse(budget / step).affords(is_priced() ? 0 : 1)) {
        throw InputError(
            fmt::format("the budget {} does not buy one step of {}; raise ", budget, step) +
            mention("budget") + " or lower " + mention("step"));
    }
    std::erase_if(given_, [](Spending spent) { return spent.amount == 0; });
    Room room = find_capacities(budget / step);
    count_steps(budget, room);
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

Lattice::Room Lattice::find_capacities(double money) {
    const Purse purse(money);
    const double common_fill = strategy_.curve_of_all ? steps_to_fill(0, 0) : 0;
    const bool alike = strategy_.curve_of_all && !is_priced() && given_.empty();
    capacities_.resize(alike ? 0 : strategy_.action_count());
    Room room;
    auto next_given = given_.begin();
    for (ActionId action = 0; action < (alike ? 1 : strategy_.action_count()); ++action) {
        const bool is_given = next_given != given_.end() && next_given->action == action;
        const double to_fill = is_given ? steps_to_fill(action, next_given++->amount)
                               : strategy_.curve_of_all ? common_fill
                                                        : steps_to_fill(action, 0);
        const auto capacity =
            static_cast<Steps>(std::min<double>(to_fill, purse.buys(prices_[action])));
        room.add(action, prices_[action], to_fill, capacity);
        largest_capacity_ = std::max(largest_capacity_, capacity);
        if (!alike) {
            capacities_[action] = capacity;
        }
    }
    if (alike) {
        room.steps *= strategy_.action_count();
        room.cost *= strategy_.action_count();
        room.lots.front().steps *= strategy_.action_count();
    }
    return room;
}

void Lattice::count_steps(double budget, Room& room) {
    if (largest_capacity_ == 0) {
        refuse(budget, room);
    }
    std::erase_if(room.lots, [](Room::Lot lot) { return lot.steps == 0; });
    std::ranges::sort(room.lots, {}, &Room::Lot::price);
    least_price_ = room.lots.front().price;
    Purse purse(budget / step_);
    fills_everything_ = purse.affords(static_cast<double>(room.cost));
    leaves_budget_ = purse.affords(static_cast<double>(room.cost) + least_price_);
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
    typical_price_ = std::max(typical_price_, (budget / step_ - purse.left()) / steps);
    if (fills_everything_ ? room.steps > steps_limit : steps > max_steps) {
        throw InputError(fmt::format("the budget {} is more than {:.0f} steps of {}; raise ",
                                     budget, max_steps, step_) +
                         mention("step"));
    }
    steps_ = static_cast<Steps>(steps);
    budget_ = is_priced() ? budget / step_ : steps;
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
