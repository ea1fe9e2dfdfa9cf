#pragma once

#include "core/simulation/group.hpp"
#include "core/strategy/scope.hpp"
#include "core/strategy/strategy_data.hpp"

namespace actimax {

/// Runs a group of cascades forwards: first the seeds are drawn, then all spread together, round by
/// round. A crew can share out any round, so one huge cascade uses every thread.
class Cascades {
public:
    Cascades(const Scope& scope, const LiveArcs& out_arcs, MemoryBudget& budget, bool timed);

    /// About what it takes.
    static std::uint64_t bytes(NodeId nodes, bool timed);

    /// One run for each luck. Plans that are run with the same luck meet the same live arcs, and so
    /// compare well. The group must be measured before the next call. If the crew throws, the
    /// object is of no further use.
    Group& run(Crew& crew, std::span<const Seed> seeds, std::span<const Luck> lucks);

    /// Two runs: the least that any run can reach, and the most.
    Group& run_extremes(Crew& crew, std::span<const Seed> seeds);

private:
    /// Who is due to turn active in one round, and in which runs, unless it already is. A few are
    /// listed as they come, which touches less memory. More are merged and sorted by node.
    struct Arrivals {
        Arrivals(MemoryBudget& budget, NodeId count);

        Array<Pick> list; ///< The tags are runs. A node may appear more than once.
        std::size_t listed = 0;
        bool is_merged = false; ///< Then none is listed.
        Array<Runs> runs;
        NodeSet nodes;
    };
    struct Effort;
    template <bool Shared> class Spreader;

    template <typename Seeded> void sow(Crew& crew, std::span<const Seed> seeds, Seeded seeded);
    Effort play(Crew& crew, std::span<const Luck> lucks, std::uint32_t round,
                std::uint64_t arrivals);
    Group& spread(Crew& crew, std::span<const Luck> lucks);

    std::uint32_t deadline_;
    const LiveArcs& out_arcs_;
    Group group_;
    std::array<Arrivals, 2> arrivals_; ///< Of the even rounds, and of the odd.
    std::vector<NodeSet::Block> blocks_;
};

} // namespace actimax
