#pragma once

#include "core/strategy/fallbacks.hpp"
#include "core/strategy/prices.hpp"
#include "core/strategy/purse.hpp"

#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

namespace actimax {

/// A plan as the action of each step, in the order taken.
using StepList = std::vector<ActionId>;

/// Greedy takes one step at a time, and each must show in single precision.
inline constexpr double max_steps = 1e6;

/// The plans that a strategy, a step and a budget allow, on top of what a campaign has already
/// spent or must include, at its prices and within its restrictions. Any thread may use it.
class Lattice {
public:
    /// Throws InputError if they allow no step at all, unless the campaign includes a plan or the
    /// lattice is `for_target`.
    Lattice(const StrategyData& strategy, double budget, double step, const Campaign& campaign = {},
            bool for_target = false);

    /// The least budget: what a campaign's included plan costs.
    static double least_budget(const StrategyData& strategy, const Campaign& campaign);

    [[nodiscard]] const StrategyData& strategy() const { return strategy_; }
    [[nodiscard]] double step() const { return step_; }

    /// K: the most steps that the budget buys and the actions can take.
    [[nodiscard]] Steps steps() const { return steps_; }

    /// What the included plan leaves, in steps of price 1. Without prices it is K.
    [[nodiscard]] double budget() const { return budget_; }

    [[nodiscard]] const Prices& prices() const { return prices_; }
    [[nodiscard]] bool is_priced() const { return !prices_.are_plain(); }

    /// Among the steps that the budget can buy: the least price, and the median or, if that is
    /// more, the mean of the plan with the most steps.
    [[nodiscard]] double least_price() const { return least_price_; }
    [[nodiscard]] double typical_price() const { return typical_price_; }

    /// Whether the plans are the single steps, all at one price.
    [[nodiscard]] bool is_one_step() const { return steps_ == 1 && !is_priced(); }

    /// In money, whatever the budget: the included plan; the cheapest step, if there is any; and
    /// the plan that fills every action, which may be infinite.
    [[nodiscard]] double included_cost() const { return included_cost_; }
    [[nodiscard]] double cheapest_step() const { return cheapest_step_; }
    [[nodiscard]] double full_cost() const { return full_cost_; }

    /// For a target: the money for so many of the cheapest steps, or for all if there are fewer.
    [[nodiscard]] double cost_of_cheapest(double steps) const;

    /// Whether there is nothing to choose: the budget fills every action, or buys no step.
    [[nodiscard]] bool fills_everything() const { return fills_everything_; }
    [[nodiscard]] bool leaves_budget() const { return leaves_budget_; }

    /// The steps that fill an action or, if fewer, that the whole budget buys of it.
    [[nodiscard]] Steps capacity(ActionId action) const {
        return capacities_.empty() ? largest_capacity_ : capacities_[action];
    }

    [[nodiscard]] Steps largest_capacity() const { return largest_capacity_; }

    /// What is spent before any step, by action: the given plan and the included one.
    [[nodiscard]] std::span<const Spending> given() const { return given_; }

    /// An action's whole amount after so many steps.
    [[nodiscard]] double amount(ActionId action, double steps) const;

    /// The nodes that may be seeds without any step, by those plans or by a caller's h.
    [[nodiscard]] std::span<const Seed> free_seeds() const { return free_seeds_; }

    /// The chance that an action seeds a target, after `steps`. For a caller's h, it is the
    /// target's h if no other action gets a step.
    [[nodiscard]] double solo_chance(ActionId action, std::size_t target, double steps) const;

    /// What the first step adds to that. No step adds more to the target's h.
    [[nodiscard]] double first_chance(ActionId action, std::size_t target) const;

    /// No less than any `first_chance`, where all actions have the same curve.
    [[nodiscard]] double common_first_chance() const { return common_first_chance_; }

    /// No plan is likelier than this to have any seed at all.
    [[nodiscard]] double most_start_chance() const;

    /// For each of `targets`: the chance that `more` steps seed it, if the plan so far does not.
    /// The action has `taken` steps; `amounts` is the whole plan, needed for a caller's h only.
    void further_chances(ActionId action, Steps taken, Steps more, std::span<double> amounts,
                         std::span<const std::uint32_t> targets, double* chances) const;

    /// What is left of the budget after a plan.
    [[nodiscard]] Purse purse_after(const StepList& plan) const;

    /// Gives the steps that `plan` leaves to the first actions with room.
    void complete(StepList& plan) const;

    /// These two leave the given and the included plan out.
    [[nodiscard]] std::vector<Spending> spending(StepList plan) const;
    [[nodiscard]] std::vector<Spending> full_spending() const;

    /// Under a plan and those two together.
    [[nodiscard]] std::vector<Seed> seeds(std::span<const Spending> plan) const;

    /// Under the given plan alone.
    [[nodiscard]] std::vector<Seed> given_seeds() const;

    /// A plan as the caller gets it: with the included one, and largest amount first.
    [[nodiscard]] std::vector<Spending> whole(std::span<const Spending> plan) const;

    /// The same, with the actions' names.
    [[nodiscard]] Plan named(std::span<const Spending> plan) const;

    /// For each target of each action of a `whole` plan, by node.
    [[nodiscard]] std::vector<Fallback> fallbacks(std::span<const Spending> whole) const;

    [[nodiscard]] std::uint64_t bytes() const {
        return prices_.bytes() + supply_.size() * sizeof(Lot) + capacities_.size() * sizeof(Steps) +
               (given_.size() + included_.size() + earlier_.size()) * sizeof(Spending) +
               free_seeds_.size() * sizeof(Seed);
    }

private:
    struct Lot {
        double price;
        double steps;
    };
    struct Room;

    Room find_capacities(double money, std::span<const ActionId> closed, bool for_target);
    void count_steps(double budget, double money, Room& room);
    [[noreturn]] void refuse(double budget, const Room& room) const;
    [[nodiscard]] std::span<const Spending> earlier() const {
        return included_.empty() ? given_ : earlier_;
    }
    [[nodiscard]] double steps_to_fill(ActionId action, double given) const;
    [[nodiscard]] std::unique_lock<std::mutex> lock_custom() const;
    [[nodiscard]] double custom_chance(NodeId node, std::span<double> amounts, ActionId action,
                                       double amount) const;

    const StrategyData& strategy_;
    double step_;
    Prices prices_;
    std::vector<Spending> earlier_; ///< The given plan alone, if another is included.
    std::vector<Spending> included_;
    std::vector<Spending> given_;
    double included_cost_;
    double cheapest_step_ = 0;
    double full_cost_ = 0;
    Steps steps_ = 0;
    double budget_ = 0;
    double least_price_ = 1;
    double typical_price_ = 1;
    bool fills_everything_ = false;
    bool leaves_budget_ = false;
    Steps largest_capacity_ = 0;
    double common_first_chance_ = 0;
    std::vector<Steps> capacities_; ///< Empty if all are alike.
    std::vector<Lot> supply_; ///< For a target: all steps, whatever the budget, the cheapest first.
    std::vector<Seed> free_seeds_;
    mutable std::mutex custom_mutex_;
    mutable std::vector<double> given_amounts_; ///< Of all actions, for a caller's h.
};

} // namespace actimax
