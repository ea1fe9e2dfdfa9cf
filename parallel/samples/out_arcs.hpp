#pragma once

#include "core/sampling/live_arcs.hpp"
#include "parallel/runtime/run.hpp"

namespace actimax {

/// A graph turned round, to draw the live arcs out of its nodes.
class OutArcs {
public:
    OutArcs(Run& run, const GraphData& graph, Model model);

    [[nodiscard]] const LiveArcs& live() const { return *live_; }

private:
    Array<ArcId> offsets_;
    Array<NodeId> heads_; ///< Only where all arcs have one probability.
    std::unique_ptr<LiveArcs> live_;
};

} // namespace actimax
