#pragma once

#include "core/graph/graph_data.hpp"
#include "core/sampling/roots.hpp"
#include "core/sampling/sample.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace actimax {

/// One sample at a time, with one coin for each in-arc: the definition that tests and benchmarks
/// hold Walker against.
class PlainSampler {
public:
    PlainSampler(const Scope& scope, Model model, const Roots& roots);

    /// Valid until the next call.
    std::span<const Entry> draw(Luck luck);

    /// Draws a whole sample, and then leaves out each side whose nodes' bulks pass the quota.
    /// A node at the deadline has a bulk of 1.
    std::span<const Entry> draw_clipped(Luck luck, std::span<const std::uint32_t> bulks,
                                        Bulk quota);

private:
    struct Reached {
        NodeId node;
        Part side;
        std::uint32_t round;
    };

    void reach(NodeId node, Part side, std::uint32_t round);
    void explore(NodeId root, Part side, Luck luck);

    const GraphData& graph_;
    std::uint32_t rounds_;
    Model model_;
    const Roots& roots_;
    std::vector<Part> parts_;
    std::vector<Reached> reached_; ///< By both sides, each breadth first.
    std::vector<Entry> entries_;
};

} // namespace actimax
