#pragma once

#include "parallel/search/selector.hpp"

namespace actimax {

struct GreedyPlan {
    Quantity quantity = Quantity::activity;
    StepList steps;
    Moments activity;      ///< Over the pool, without the steps that gained nothing.
    double least_gain = 0; ///< Of a step, whatever its price.
    Diversion diverted;
    std::vector<double> curve{};  ///< See `value_curve`.
    std::vector<double> losses{}; ///< See `losses_of`. Only the sandwich keeps them here.
};

GreedyPlan plan_of(Run& run, const Greedy& greedy);

/// What a method keeps of a search on a pool.
struct Selection {
    std::unique_ptr<PoolIndex> index;
    std::vector<GreedyPlan> plans; ///< One for each quantity. Each spends all that it can.
    double ceiling = 0;            ///< No plan's activity, summed over the pool, is larger.
    double marginal_offer = 0;     ///< Of the direct plan.
    double doubt = 0;              ///< What actions that lack entries might add to that plan.
    std::uint64_t bytes = 0;       ///< What the index and the runs of greedy held.

    [[nodiscard]] const GreedyPlan& direct() const { return direct_of(plans); }
};

/// The pool and the probes must outlive the selection.
Selection select(Run& run, Selector& selector, const Pool& pool, const Probes& probes);

} // namespace actimax
