#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/simulation/node_set.hpp"
#include "core/simulation/stamps.hpp"

#include <functional>

namespace actimax {

/// A thread has room of its own for this many picks: with their drafts, about 1 MiB at most.
inline constexpr std::uint64_t own_picks = 16384;

/// The threads that work on a group: one, or as many as are free. Its loops may throw between
/// pieces, as `check` does.
class Crew : public Loops {
public:
    [[nodiscard]] virtual bool is_alone() const = 0;

    /// Throws if the work should end.
    virtual void check() const = 0;

    /// Lends the calling thread's scratch space or, for a `large` draw, one that all share.
    virtual void with_picks(bool large, const std::function<void(Picks&)>& use) = 0;
};

/// Who turned active in the runs of a group and, if it is timed, when.
struct Group {
    Group(MemoryBudget& budget, NodeId nodes, bool timed)
        : active(budget, nodes), reached(budget, nodes), stamps(budget, timed ? nodes : 0),
          late_rounds(budget) {}

    [[nodiscard]] bool is_timed() const { return !stamps.empty(); }

    /// For a node that is active in that run.
    [[nodiscard]] std::uint32_t round_of(NodeId node, unsigned run) const {
        const std::uint32_t round = Stamps::round_of(stamps[node][run]);
        return round < Stamps::late ? round : late_rounds[node][run];
    }

    /// In which the later of the two turned active.
    [[nodiscard]] std::uint32_t round_of(NodePair pair, unsigned run) const {
        return std::max(round_of(pair.first, run), round_of(pair.second, run));
    }

    Array<Runs> active;
    NodeSet reached; ///< In any run.
    Array<Stamps> stamps;
    Array<std::array<std::uint32_t, group_size>> late_rounds; ///< Made when a cascade is late.
    std::uint32_t last_round = 0;                             ///< In which any node turned active.
    std::uint64_t size = 0;                                   ///< Of `reached`.
    std::uint64_t work = 0; ///< In units that take about as long as a live arc.
};

} // namespace actimax
