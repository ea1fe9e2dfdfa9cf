#pragma once

#include "parallel/greedy/greedy.hpp"
#include "parallel/greedy/probe_weights.hpp"
#include "parallel/greedy/shortlist.hpp"

#include <memory>
#include <vector>

namespace actimax {

struct GreedyPlan {
    Quantity quantity = Quantity::activity;
    StepList steps;
    Moments activity;      ///< Over the pool, without the steps that gained nothing.
    double least_gain = 0; ///< Of a step, whatever its price.
    Diversion diverted;
    std::vector<double> curve{}; ///< See `value_curve`.
};

struct Selection {
    std::unique_ptr<PoolIndex> index;
    std::vector<GreedyPlan> plans; ///< One for each quantity.
    /// No plan's activity, summed over the pool, is larger.
    double ceiling = 0;
    std::uint64_t bytes = 0; ///< What the index and the greedy runs held.
    bool is_rough = false;   ///< Whether unlisted actions may have bettered the plans.

    /// The plan for the activity, or the only one.
    [[nodiscard]] const GreedyPlan& direct() const { return plans[plans.size() / 2]; }
};

/// Runs lattice greedy on a pool for several quantities at once.
///
/// Few actions are in enough samples to be chosen, so only a shortlist is indexed. Afterwards the
/// ceilings of all other actions are held against greedy's least gain, and if they pass it by more
/// than the tolerance makes up for, the list grows and greedy runs again. The plans are thus those
/// of greedy over all actions, within the tolerance. With probes that holds among the listed
/// actions; another is listed if it could gain that much from the pool and from the probes that the
/// plan has left uncovered. Nor is an action of a large graph listed for a lead of a single sample.
/// Each call learns from the last where the list should end.
class Selector {
public:
    Selector(Run& run, const Lattice& lattice, const std::vector<Quantity>& quantities,
             Latitude latitude = {});

    /// Both must outlive the selection. If the plan is worth fewer samples than `rough_below`,
    /// greedy does not run again for actions that its first list lacked.
    Selection select(const Pool& pool, const Probes& probes, double rough_below = 0);

    /// Has later selections index these actions, which are sorted, whether greedy needs them or
    /// not.
    void always_list(std::vector<ActionId> actions) { always_listed_ = std::move(actions); }

private:
    /// What is known of one quantity's shortlist.
    struct Search {
        Quantity quantity;
        double tolerance;
        double cutoff = 0;      ///< Per sample.
        double left_out = 0;    ///< The highest ceiling that is not listed.
        double single_gain = 0; ///< Per sample, with prices: that of the best single step.
        std::unique_ptr<Greedy> greedy{};
    };

    LeftOut admit(Shortlist& shortlist, const Pool& pool, Quantity quantity, double cutoff,
                  Gauge gauge = Gauge::offer, double level = std::numeric_limits<double>::max());
    [[nodiscard]] double noise_floor(const Pool& pool) const;
    void find_present(const Pool& pool, const Probes& probes);
    void fill_idle_steps(const PlanState& state, StepList& steps) const;
    void start_shortlist(Shortlist& shortlist, const Pool& pool);
    void list_probe_leaders(Shortlist& shortlist);
    void run_greedy(const PoolIndex& index);
    void weigh_activity(const PlanState& state);
    bool extend_shortlist(Shortlist& shortlist, const Pool& pool);
    Selection collect(std::unique_ptr<PoolIndex> index);

    Run& run_;
    const Lattice& lattice_;
    bool exchanges_;
    std::vector<Search> searches_;
    /// For each node: the most that its appearances weighed in a gain of the activity.
    Array<std::uint64_t> activity_weights_;
    std::uint64_t weighed_samples_ = 0;
    std::vector<ActionId> always_listed_;
    std::optional<ProbeWeights> probe_weights_; ///< During a call.
    /// Where a pool is small beside the graph: the actions that are in it or in a probe.
    std::vector<ActionId> present_;
};

} // namespace actimax
