#pragma once

#include "core/simulation/group.hpp"

namespace actimax {

/// One quantity in the runs of a group.
struct Totals {
    std::array<double, group_size> by_run{};
    std::vector<double> by_round; ///< What each round added, in all the runs. Only if timed.

    Totals& operator+=(const Totals& other);
};

/// Adds `more` to `sums`, which grows to hold them.
void add_rounds(std::vector<double>& sums, std::span<const double> more);

/// Adds up the pairs of nodes that are both active. An arc is the pair of its ends, and a node is
/// the pair of itself.
class PairSum {
public:
    explicit PairSum(const Group& group);

    /// Adds 1 for each run of each pair. It may overwrite them.
    void count(Pairs& pairs);

    void weigh(NodePair pair, double weight);

    Totals finish();

private:
    const Group& group_;
    Totals totals_;
    /// By stamp and run, so that no addition waits for the one before it.
    std::vector<std::array<double, group_size>> weights_;
};

} // namespace actimax
