#pragma once

#include "core/graph/graph_data.hpp"
#include "core/sampling/roots.hpp"
#include "core/sampling/sample.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace actimax {

/// One sample at a time, with one coin for each in-arc: the definition that tests and benchmarks
/// hold BatchSampler against.
class PlainSampler {
public:
    PlainSampler(const GraphData& graph, Model model, const Roots& roots);

    /// Valid until the next call.
    std::span<const Entry> draw(Random& random);

private:
    void reach(NodeId node, Part side);
    void explore(NodeId root, Part side, std::uint64_t realization);

    const GraphData& graph_;
    Model model_;
    const Roots& roots_;
    std::vector<Part> parts_;
    std::vector<NodeId> queue_;
    std::vector<Entry> entries_;
};

} // namespace actimax
