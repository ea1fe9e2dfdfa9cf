#pragma once

#include "core/sampling/live_arcs.hpp"
#include "parallel/runtime/run.hpp"

namespace actimax {

/// Each node's out-neighbours, in order. An undirected graph has them already, and is not copied.
class OutLists {
public:
    OutLists(Run& run, const GraphData& graph);

    [[nodiscard]] Adjacency lists() const { return lists_; }

private:
    Array<ArcId> offsets_;
    Array<NodeId> heads_;
    Adjacency lists_;
};

/// A graph turned round, to draw the live arcs out of its nodes. Under LT it keeps each arc's
/// stretch beside it if that fits, and else makes do with plain out-lists, which an undirected
/// graph has already. Either way it draws the same arcs.
class OutArcs {
public:
    /// `spared` is the memory that it must leave.
    OutArcs(Run& run, const GraphData& graph, Model model, std::uint64_t spared);

    [[nodiscard]] const LiveArcs& live() const { return *live_; }

private:
    std::unique_ptr<LiveArcs> make_cascade_arcs(Run& run, const GraphData& graph,
                                                std::uint64_t spared);
    std::unique_ptr<LiveArcs> make_linear_threshold_arcs(Run& run, const GraphData& graph,
                                                         std::uint64_t spared);

    std::optional<OutLists> plain_;
    Array<ArcId> stretch_offsets_;
    std::unique_ptr<LiveArcs> live_;
};

} // namespace actimax
