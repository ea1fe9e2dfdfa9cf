#pragma once

#include "core/simulation/pair_sum.hpp"
#include "core/strategy/scope.hpp"

namespace actimax {

/// Sums over the runs in which a node turned active.
struct NodeTally {
    std::uint64_t runs;
    std::uint64_t rounds;
};

struct Measured {
    Totals value; ///< In the yardstick's unit.
    Totals spread;
    std::uint64_t work = 0;
};

/// Finds what runs are worth: the strength of their active arcs, or the weight of their nodes.
class Yardstick {
public:
    /// Throws InputError if an audience leaves nothing to gain.
    Yardstick(const Scope& scope, bool of_arcs, Loops& loops);

    /// Equal worths are counted, which is exact; others are shares of the total, which cannot
    /// overflow when squared.
    [[nodiscard]] double unit() const { return unit_; }

    /// Leaves the group empty. A timed one is added to `tallies`, if there are any, which other
    /// threads may be adding to as well.
    Measured measure(Crew& crew, Group& group, std::span<NodeTally> tallies) const;

private:
    void add_nodes(Group& group, std::span<const NodeId> nodes, PairSum& spread,
                   PairSum& value) const;
    /// These two return the number of arcs that they read.
    std::uint64_t count_arcs(const Group& group, std::span<const NodeId> heads, const Crew& crew,
                             PairSum& value) const;
    std::uint64_t weigh_arcs(const Group& group, std::span<const NodeId> heads, const Crew& crew,
                             PairSum& value) const;

    const Scope& scope_;
    bool of_arcs_;
    bool counts_;
    double unit_ = 1;
};

} // namespace actimax
