#pragma once

#include "parallel/search/plan_state.hpp"

#include <memory>

namespace actimax {

/// Whether gains can be kept node by node.
inline bool has_one_node_actions(const StrategyData& strategy) {
    return strategy.one_target_each && !strategy.custom;
}

/// One more step on an action, and what it gains for its price. A gain of 0 means that nothing
/// gains.
struct Offer {
    double gain = 0;
    Listed action = 0;

    /// The better offer is the greater: a tie goes to the smaller action.
    friend bool operator<(const Offer& left, const Offer& right) {
        return left.gain < right.gain || (left.gain == right.gain && left.action > right.action);
    }
};

/// Finds the best step that the budget still allows, without computing every gain afresh.
/// With a tolerance, its offer may be that share below the best.
class Gains {
public:
    Gains() = default;
    Gains(const Gains&) = delete;
    Gains& operator=(const Gains&) = delete;
    virtual ~Gains() = default;

    virtual Offer best() = 0;

    /// Adds steps to the plan, and returns the activity that all rows gain by them.
    virtual double take(Listed listed, Steps steps) = 0;
};

/// For the activity under independent one-node actions: a step moves the gains of the members of
/// the rows that it touches.
std::unique_ptr<Gains> make_incremental_gains(PlanState& state);

/// For the activity under any actions: an old gain, plus a bound on how far it can have risen,
/// says whether it must be computed again.
std::unique_ptr<Gains> make_drifting_gains(PlanState& state, double tolerance);

} // namespace actimax
