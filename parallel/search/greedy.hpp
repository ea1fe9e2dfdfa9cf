#pragma once

#include "parallel/search/lazy_gains.hpp"

#include <limits>
#include <memory>
#include <optional>

namespace actimax {

/// About what the pool's samples lost because steps went to the probes.
struct Diversion {
    double total = 0;
    double beyond_first = 0; ///< Without the first such action, which any plan would need.
};

/// Lattice greedy over the listed actions: each step goes where it gains the most for its price.
/// Where the activity gains nothing, the upper bound chooses. It ends early if nothing gains at
/// all.
class Greedy {
public:
    /// With a tolerance, a step may go to an offer that share below the best, and an action on one
    /// node takes at once all the steps that offer within that share of its first. The plan's first
    /// steps may be prescribed, with offers of 0 if those say nothing.
    Greedy(Run& run, const PoolIndex& index, Quantity quantity, double tolerance = 0,
           std::span<const Offer> first = {});

    [[nodiscard]] Quantity quantity() const { return quantity_; }

    /// With the whole budget available again.
    [[nodiscard]] const PlanState& state() const { return state_; }
    [[nodiscard]] PlanState& state() { return state_; }

    /// The smallest offer among the steps and, with probes, the best that they passed over. An
    /// action that can never offer as much changes nothing.
    [[nodiscard]] double least_gain() const { return least_gain_; }

    /// What an action must offer to better the finished plan: as much as its last step, or as the
    /// whole plan for its price if that is less. Where seeds work together, first steps offer less.
    [[nodiscard]] double marginal_offer() const;

    /// The smallest gain of any of those steps, whatever its price.
    [[nodiscard]] double least_step_gain() const { return least_step_gain_; }

    /// The activity that each step gained on the pool's samples.
    [[nodiscard]] const std::vector<double>& step_gains() const { return step_gains_; }

    [[nodiscard]] Diversion diverted() const { return diverted_; }

private:
    /// What some steps on one action gained from each kind of row.
    struct Split {
        Listed action;
        double cost;
        double of_samples;
        double of_probes;
    };

    LazyGains& bound_gains();
    std::span<const double> shares_of_steps(Listed listed);
    void take(Gains& gains, Offer offer, std::span<const double> shares);
    void note_offer(double offer, double price);
    void weigh_diversion(Gains& gains);

    Quantity quantity_;
    double tolerance_;
    PlanState state_;
    std::optional<LazyGains> bound_gains_;
    double least_gain_ = std::numeric_limits<double>::max();
    double last_offer_ = std::numeric_limits<double>::max();
    double least_step_gain_ = std::numeric_limits<double>::max();
    std::vector<double> step_gains_;
    std::vector<double> shares_;
    std::vector<Split> splits_; ///< Of the steps that gained from the probes.
    Diversion diverted_;
};

/// Of things that come one for each quantity, in their order: that for the activity, or the only
/// one.
template <typename ByQuantity> auto& direct_of(ByQuantity& all) {
    return all[all.size() / 2];
}

struct BestGreedy {
    std::unique_ptr<Greedy> greedy{};
    double single_gain = 0; ///< With prices: the most that any one step gains by itself.
};

/// With prices, cheap steps may leave too little for a dear one that is worth more than all of
/// them. So greedy runs again from the best single step, and the better run wins.
BestGreedy run_best_greedy(Run& run, const PoolIndex& index, Quantity quantity, double tolerance);

} // namespace actimax
