#pragma once

#include "parallel/bounds/lotteries.hpp"
#include "parallel/bounds/pair_cut.hpp"
#include "parallel/bounds/pair_lanes.hpp"

namespace actimax {

/// Shares out the terms of a matrix between their two actions, as loads.
///
/// Each action pays a toll on all the money that it leaves for others. That covers each of its
/// pairs up to the toll times the partner's price, which is how the bound knows that an action has
/// few partners. What two tolls leave of a pair, its excess, goes to the action that the lotteries
/// fund less, or to both. The loads are true for any tolls and lotteries, and so is a mean of such
/// loads. docs/method.md derives them.
class PairShares {
public:
    PairShares(Run& run, const PoolIndex& index, const Doses& doses, const PairMatrix& matrix,
               const Lotteries& lotteries);

    /// The lotteries now have the loads of the rows that are not in the matrix.
    void note_other_loads(const Lotteries& lotteries);

    /// Gives the lotteries those and the loads of one sharing, and moves the tolls. The sharing
    /// makes the part `weight` of the loads that are kept.
    void share(Lotteries& lotteries, Softness softness, double weight);

    [[nodiscard]] Array<PairLoad> take_loads() { return std::move(loads_); }

private:
    struct Course {
        ByRung<float> doses;
        ByRung<float> other_loads;
        float toll;
        float pace;
        int way;
    };

    void start(Listed listed, const Lottery& lottery);
    void take_stance(Listed listed, const Lottery& lottery);
    void move_toll(Course& course, double demand, double supply) const;

    Run& run_;
    const PoolIndex& index_;
    const Doses& doses_;
    const PairMatrix& matrix_;
    Array<Toll> tolls_;
    Array<Stance> stances_;
    Array<Course> courses_;
    Array<PairLoad> loads_;
};

} // namespace actimax
