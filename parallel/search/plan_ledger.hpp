#pragma once

#include "parallel/samples/pool_index.hpp"

namespace actimax {

/// The steps of a plan under construction, and what each listed action could do next.
class PlanLedger {
public:
    PlanLedger(Run& run, const PoolIndex& index);

    [[nodiscard]] const PoolIndex& index() const { return index_; }
    [[nodiscard]] const StepList& steps() const { return steps_; }
    [[nodiscard]] const Purse& purse() const { return purse_; }

    /// Whether no node has any chance of being a seed yet.
    [[nodiscard]] bool is_bare() const {
        return steps_.empty() && index_.lattice().free_seeds().empty();
    }

    [[nodiscard]] double price(Listed listed) const {
        return index_.lattice().prices()[index_.action(listed)];
    }

    /// The steps that an action can still take, whatever is left of the budget.
    [[nodiscard]] Steps room(Listed listed) const {
        return index_.lattice().capacity(index_.action(listed)) - taken_[listed];
    }

    [[nodiscard]] bool can_take(Listed listed) const {
        return room(listed) > 0 && purse_.affords(price(listed));
    }

    /// The chance that `more` steps newly seed each of an action's met targets, by their numbers.
    /// Threads may ask about different actions at once; an answer lasts until the action is asked
    /// about again.
    const double* chances(Listed listed, Steps more = 1);

    void record(Listed listed, Steps steps = 1);

    /// Keeps the steps, and makes the whole budget available again.
    void refund() { purse_ = Purse(index_.lattice().budget()); }

private:
    const PoolIndex& index_;
    Array<Steps> taken_;
    Array<double> chances_;
    Array<double> amounts_; ///< Of all actions, for a caller's h.
    StepList steps_;
    Purse purse_;
};

} // namespace actimax
