#pragma once

#include "parallel/bounds/lotteries.hpp"

#include <span>

namespace actimax {

/// The actions' lotteries as the linear cuts see them: what they charge the nodes under the
/// lotteries, and the loads that they give the lotteries' amounts.
class FractionalPlan {
public:
    FractionalPlan(Run& run, const PoolIndex& index, const StepList& start);

    [[nodiscard]] Lotteries& lotteries() { return lotteries_; }

    /// Gives each of these rows' weight to the cuts that are within a share `softness` of the
    /// lowest under the lotteries.
    void choose(Range rows, double softness, Multipliers* multipliers) const;

    /// The same for as many first rows as there are multipliers.
    void choose(std::span<Multipliers> multipliers, double softness) const;

    /// One pass: those rows choose, and the lotteries move. Returns their shortfall.
    double answer(std::span<Multipliers> multipliers, double softness, double stride);

    /// Gives the lotteries their loads on these first rows.
    void find_loads(std::span<const Multipliers> multipliers);

    /// After the lotteries have moved.
    void update_charges();

private:
    [[nodiscard]] bool is_given(std::size_t group) const {
        return !given_chances_.empty() && given_chances_[group].chance > 0;
    }

    Run& run_;
    const PoolIndex& index_;
    TargetGroups groups_;
    Lotteries lotteries_;
    Array<ByRung<Chance>> chances_; ///< By group.
    Array<Chance> given_chances_;   ///< By group, before any step; empty if all are 0.
    Array<float>
        charges_; ///< A `ByPartAndCut` for each node, by rank: what it is charged on average.
    std::array<float, cut_count> constants_;
};

} // namespace actimax
