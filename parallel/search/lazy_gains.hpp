#pragma once

#include "parallel/search/offer_queue.hpp"

namespace actimax {

/// Takes an action's last known gain for its ceiling, which it is for the two bounds.
///
/// With a tolerance and one-node actions, a sweep now and then renews all gains, and only the
/// offers near the best are queued until the next. That serves the activity too, though a gain that
/// rises goes unseen for a while.
class LazyGains final : public Gains {
public:
    LazyGains(PlanState& state, Quantity quantity, double tolerance);

    Offer best() override;
    double take(Listed listed, Steps steps) override;

    /// Whether sweeps have stopped paying. All offers are then queued, which will do for a bound.
    [[nodiscard]] bool has_stalled() const;

private:
    void catch_up();

    PlanState& state_;
    const Tuning::Greedy& tuning_;
    Quantity quantity_;
    double tolerance_;
    std::size_t steps_seen_;
    OfferQueue queue_;
    Array<std::uint64_t> pulls_; ///< By rank; empty if there are no sweeps.
    Array<double> swept_;        ///< The offers that the last sweep found.
    double bar_ = 0;             ///< An offer below this waits for the next sweep.
    double lowest_top_ = std::numeric_limits<double>::infinity();
    unsigned idle_sweeps_ = 0;
    double sweep_at_ = std::numeric_limits<double>::infinity(); ///< What is left of the budget.
};

} // namespace actimax
