#pragma once

#include "parallel/search/distinct_rows.hpp"

namespace actimax {

/// The steps of each listed action.
using Holding = std::vector<Steps>;

/// A pool's activity under a plan that may gain and lose steps, with its slope in every action. It
/// serves every strategy. Sure seeds count as nearly sure, so no claim may rest on it.
class Landscape {
public:
    /// Everything that depends on the plan, so that a copy can take a search back to it.
    struct Point {
        Holding holding;
        std::vector<double> no_seeds; ///< By rank: 1 - h.
        std::vector<double> pulls;    ///< By rank: the activity's slope in h.
        std::vector<float> missed;    ///< By target: the chance that its action does not seed it.
        double value = 0;
    };

    /// It starts without any step.
    Landscape(Run& run, const PoolIndex& index);

    [[nodiscard]] const DistinctRows& rows() const { return rows_; }
    [[nodiscard]] const Point& point() const { return at_; }
    void return_to(const Point& point);

    /// Takes effect with the next `settle`, but for the holding.
    void set_steps(Listed listed, Steps steps);
    void settle();

    /// The product of these two is what an action's step after `steps` others adds, while the other
    /// actions stay as they are. For an action of several targets it is an estimate.
    [[nodiscard]] double slope(Listed listed) const;
    [[nodiscard]] double step_size(Listed listed, Steps steps) const;

    /// In entries of rows and targets that it has looked at.
    [[nodiscard]] std::uint64_t work() const { return work_; }

    [[nodiscard]] std::uint64_t point_bytes() const;

private:
    [[nodiscard]] double no_seed(std::uint32_t rank) const;
    void move_node(std::uint32_t rank, double no_seed);
    void sweep();

    Run& run_;
    const PoolIndex& index_;
    DistinctRows rows_;
    Lease lease_;
    Array<std::uint32_t> ranks_; ///< By target.
    Array<float> shares_;        ///< By target: its first chance, over the action's largest.
    Array<std::uint32_t> leads_; ///< By action: the target that has that.
    Array<NodeId> nodes_;        ///< By rank, for a caller's h.
    Array<double> amounts_;      ///< Of all actions, for a caller's h.
    Point at_;
    std::vector<std::uint32_t> changed_; ///< Ranks.
    std::uint64_t work_ = 0;
};

} // namespace actimax
