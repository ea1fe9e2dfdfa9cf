#pragma once

#include "core/sampling/live_arcs.hpp"
#include "parallel/runtime/run.hpp"

namespace actimax {

/// A graph turned round, to draw the live arcs out of its nodes. Where the arcs out of a node
/// differ in probability, tables of 12 bytes an arc are fastest. If those do not fit, it makes do
/// with plain out-lists, which an undirected graph has already.
class OutArcs {
public:
    /// `spared` is the memory that it must leave.
    OutArcs(Run& run, const GraphData& graph, Model model, std::uint64_t spared);

    [[nodiscard]] const LiveArcs& live() const { return *live_; }

private:
    std::unique_ptr<LiveArcs> make_tables(Run& run, const GraphData& graph, Model model);
    Adjacency make_lists(Run& run, const GraphData& graph);

    Array<ArcId> offsets_;
    Array<NodeId> heads_;
    std::unique_ptr<LiveArcs> live_;
};

} // namespace actimax
