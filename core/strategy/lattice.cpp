#include "core/strategy/lattice.hpp"

#include "core/math/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace actimax {
namespace {

/// The chance of success at a later try, given failure so far. A sure seed gains nothing.
double given_failure(double before, double after) {
    return before < 1 ? std::max(0.0, after - before) / (1 - before) : 0;
}

} // namespace

double Lattice::amount(ActionId action, double steps) const {
    const auto found = std::ranges::lower_bound(given_, action, {}, &Spending::action);
    const double given = found != given_.end() && found->action == action ? found->amount : 0;
    return std::min(given + steps * step_, strategy_.cap(action));
}

/// A caller's h is called by one thread at a time.
std::unique_lock<std::mutex> Lattice::lock_custom() const {
    return strategy_.custom ? std::unique_lock(custom_mutex_) : std::unique_lock<std::mutex>();
}

double Lattice::custom_chance(NodeId node, std::span<double> amounts, ActionId action,
                              double amount) const {
    const double kept = std::exchange(amounts[action], amount);
    const double chance = strategy_.call_custom(node, amounts);
    amounts[action] = kept;
    return chance;
}

double Lattice::solo_chance(ActionId action, std::size_t target, double steps) const {
    if (!strategy_.custom) {
        return response(strategy_.target(action, target), amount(action, steps));
    }
    const std::unique_lock lock = lock_custom();
    const NodeId node = strategy_.target(action, target).node;
    const auto free = std::ranges::lower_bound(free_seeds_, node, {}, &Seed::node);
    const double before = free != free_seeds_.end() && free->node == node ? free->chance : 0;
    if (steps == 0) {
        return before;
    }
    const double after = custom_chance(node, given_amounts_, action, amount(action, steps));
    strategy_.check_rise(node, before, after);
    return std::max(before, after);
}

double Lattice::first_chance(ActionId action, std::size_t target) const {
    return solo_chance(action, target, 1) -
           (free_seeds_.empty() ? 0 : solo_chance(action, target, 0));
}

void Lattice::further_chances(ActionId action, Steps taken, Steps more, std::span<double> amounts,
                              std::span<const std::uint32_t> targets, double* chances) const {
    const std::unique_lock lock = lock_custom();
    const double now = amount(action, taken);
    const double then = amount(action, taken + more);
    Target last{.rate = -1};
    double chance = 0;
    for (const std::uint32_t index : targets) {
        const Target target = strategy_.target(action, index);
        if (strategy_.custom) {
            const double before = strategy_.call_custom(target.node, amounts);
            const double after = custom_chance(target.node, amounts, action, then);
            strategy_.check_rise(target.node, before, after);
            chance = given_failure(before, after);
        } else if (target.rate != last.rate || target.curve != last.curve) {
            chance = given_failure(response(target, now), response(target, then));
        }
        chances[index] = chance;
        last = target;
    }
}

// The chance of no seed is exp(-R), where R adds up the actions' rates. No plan adds more to the
// free seeds' than the budget times the best rate that any action gets for its money.
double Lattice::most_start_chance() const {
    // A rate of this leaves a chance of 2e-9, which is not worth looking further for.
    constexpr double sure_rate = 20;
    double free = strategy_.custom ? sure_rate : 0;
    for (const Seed& seed : free_seeds_) {
        free -= std::log1p(-seed.chance);
    }
    double best = 0;
    const ActionId distinct = capacities_.empty() ? 1 : strategy_.action_count();
    for (ActionId action = 0; action < distinct && free + best < sure_rate; ++action) {
        // Every curve's rate is convex in the amount until it is infinite, so all steps do best.
        double rate = 0;
        for (std::size_t target = 0; target < strategy_.target_count(action); ++target) {
            rate -= std::log1p(-given_failure(solo_chance(action, target, 0),
                                              solo_chance(action, target, capacity(action))));
        }
        best = std::max(best, rate * budget_ / (prices_[action] * std::max(capacity(action), 1U)));
    }
    return free + best < sure_rate ? std::min(1.0, -std::expm1(-free - best) * (1 + 4 * step_slack))
                                   : 1;
}

Purse Lattice::purse_after(const StepList& plan) const {
    Purse purse(budget_);
    for (const ActionId action : plan) {
        purse.pay(prices_[action]);
    }
    return purse;
}

void Lattice::complete(StepList& plan) const {
    Purse purse = purse_after(plan);
    StepList taken = purse.affords(least_price_) ? plan : StepList{};
    std::ranges::sort(taken);
    for (ActionId action = 0; action < strategy_.action_count() && purse.affords(least_price_);
         ++action) {
        if (purse.affords(prices_[action])) {
            const auto so_far = static_cast<Steps>(std::ranges::equal_range(taken, action).size());
            const Steps more = std::min(capacity(action) - so_far, purse.buys(prices_[action]));
            plan.insert(plan.end(), more, action);
            purse.pay(prices_[action], more);
        }
    }
}

std::vector<Spending> Lattice::spending(StepList plan) const {
    std::ranges::sort(plan);
    std::vector<Spending> amounts;
    for (auto first = plan.begin(); first != plan.end();) {
        const auto last = std::upper_bound(first, plan.end(), *first);
        const double amount = tidy(static_cast<double>(last - first) * step_);
        amounts.push_back({*first, std::min(amount, strategy_.cap(*first))});
        first = last;
    }
    return amounts;
}

std::vector<Spending> Lattice::full_spending() const {
    std::vector<Spending> amounts;
    for (ActionId action = 0; action < strategy_.action_count(); ++action) {
        if (capacity(action) > 0) {
            amounts.push_back(
                {action, std::min(tidy(capacity(action) * step_), strategy_.cap(action))});
        }
    }
    return amounts;
}

std::vector<Seed> Lattice::seeds(std::span<const Spending> plan) const {
    const std::unique_lock lock = lock_custom();
    return seed_chances(strategy_, together(strategy_, given_, plan));
}

std::vector<Seed> Lattice::given_seeds() const {
    const std::unique_lock lock = lock_custom();
    return seed_chances(strategy_, earlier());
}

std::vector<Spending> Lattice::whole(std::span<const Spending> plan) const {
    std::vector<Spending> both = together(strategy_, included_, plan);
    for (Spending& spent : std::span(both).first(included_.empty() ? 0 : both.size())) {
        spent.amount = std::min(tidy(spent.amount), strategy_.cap(spent.action));
    }
    std::ranges::stable_sort(both, std::greater{}, &Spending::amount);
    return both;
}

std::vector<Fallback> Lattice::fallbacks(std::span<const Spending> whole) const {
    const std::unique_lock lock = lock_custom();
    return fallbacks_of(strategy_, earlier(), whole);
}

Plan Lattice::named(std::span<const Spending> plan) const {
    Plan result;
    result.reserve(plan.size() + included_.size());
    for (const auto& [action, amount] : whole(plan)) {
        result.push_back({strategy_.name(action), amount});
    }
    return result;
}

} // namespace actimax
