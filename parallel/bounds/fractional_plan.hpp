#pragma once

#include "parallel/bounds/target_groups.hpp"

#include <span>

namespace actimax {

/// For each listed action a lottery over a few amounts, that spend the budget on average: the
/// primal side of the tuning.
class FractionalPlan {
public:
    /// Near `start`, but with a little for every amount, since a share moves by multiplication.
    FractionalPlan(Run& run, const PoolIndex& index, const StepList& start);

    /// A `ByPartAndCut` for each node, by rank: what it is charged on average.
    [[nodiscard]] std::span<const float> charges() const { return charges_; }

    [[nodiscard]] double mean_steps(Listed listed) const {
        return lotteries_[listed].mean / price_of(listed);
    }

    /// Moves towards the amounts whose load, on these first rows, is most above their price.
    /// Returns the share of the load by which the plan fell short of the best answer to those
    /// loads. `step_loads`, if any, are what each action's steps carry besides, in samples.
    double move(std::span<const Multipliers> multipliers, std::span<const double> step_loads,
                double stride);

private:
    /// No steps, and up to this many amounts that are evenly spaced beyond the first step.
    static constexpr std::size_t most_rungs = 6;

    struct Lottery {
        std::size_t rungs;
        std::array<float, most_rungs> steps; ///< Their cost, in steps of the typical price.
        std::array<float, most_rungs> loads;
        std::array<float, most_rungs> shares;
        float idle; ///< The share of no steps.
        float pace; ///< Scales its moves.
        float mean;
        float last_move;
    };

    struct Demand {
        double steps = 0;
        double slope = 0; ///< How fast that falls as the price's logarithm rises.

        Demand& operator+=(const Demand& other);
    };

    [[nodiscard]] double budget() const { return relative_budget(index_.lattice()); }
    [[nodiscard]] double price_of(Listed listed) const {
        return relative_price(index_.lattice(), index_.action(listed));
    }

    [[nodiscard]] bool is_given(std::size_t group) const {
        return !given_chances_.empty() && given_chances_[group].chance > 0;
    }

    void find_loads(std::span<const Multipliers> multipliers, std::span<const double> step_loads);
    Demand answer(Lottery& lottery, double price, double stride) const;
    [[nodiscard]] double shortfall() const;
    void update_charges();

    Run& run_;
    const PoolIndex& index_;
    TargetGroups groups_;
    Array<Lottery> lotteries_;
    Array<std::array<Chance, most_rungs>> chances_; ///< By group.
    Array<Chance> given_chances_; ///< By group, before any step; empty if all are 0.
    Array<float> charges_;
    double price_ = 0; ///< Of a step, in load for each row.
};

} // namespace actimax
