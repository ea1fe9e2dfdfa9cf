#pragma once

#include "parallel/search/greedy.hpp"
#include "parallel/search/probe_weights.hpp"
#include "parallel/search/sieve.hpp"

namespace actimax {

/// One run of greedy on the listed actions.
struct GreedyRun {
    Quantity quantity;
    double tolerance = 0;
    BestGreedy best{};
    double left_out = 0; ///< No unlisted action offers more, in samples.
    Doubt doubt{};       ///< Against its own marginal offer.
};

/// What one pool's list tells the next about where it should end. Gains are per sample.
struct ListHints {
    explicit ListHints(MemoryBudget& budget) : activity_weights(budget) {}

    std::array<double, 3> cutoffs{};      ///< By quantity.
    std::array<double, 3> single_gains{}; ///< By quantity, with prices: of the best single step.
    /// For each node: the most that its appearances weighed in a gain of the activity.
    Array<std::uint64_t> activity_weights;
    std::uint64_t weighed_samples = 0;
};

/// The actions that greedy could choose on a pool. Few are in enough samples for that.
///
/// Each action has a ceiling on its gain, from its nodes' counts. The list starts where the last
/// pool's ended. It grows if unlisted ceilings pass greedy's least gain by more than the tolerance
/// makes up for. Probes count for an unlisted action as far as the plan has left them uncovered.
class ActionList {
public:
    /// All but `runs` must outlive it.
    ActionList(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
               std::span<const GreedyRun> runs, ListHints& hints);

    /// Sorted.
    [[nodiscard]] const std::vector<ActionId>& actions() const { return shortlist_.actions(); }

    /// Lists what could better these finished runs, until their index lacks a listed action. Says
    /// whether it does. If not, each run has its `left_out` and its `doubt`.
    bool outgrows(const PoolIndex& index, std::span<GreedyRun> runs);

private:
    LeftOut admit(Quantity quantity, double cutoff, Gauge gauge = Gauge::offer,
                  double level = std::numeric_limits<double>::max());
    void start(Quantity quantity);
    void list_probe_leaders();
    void learn(const GreedyRun& finished);
    [[nodiscard]] Doubt doubt(const GreedyRun& finished) const;
    void extend(GreedyRun& finished);

    Run& run_;
    const Lattice& lattice_;
    const Pool& pool_;
    const Tuning::List& tuning_;
    ListHints& hints_;
    /// Whether the upper bound had a run before, and has none now. A certificate needs its actions
    /// all the same, so its cutoff follows the activity's.
    bool does_upper_sit_out_;
    /// Where a pool is small beside the graph: the actions that are in it or in a probe.
    std::vector<ActionId> present_;
    ProbeWeights probe_weights_;
    Shortlist shortlist_;
};

} // namespace actimax
