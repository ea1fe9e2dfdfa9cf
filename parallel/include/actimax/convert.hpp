#pragma once

#include <actimax/load.hpp>

#include <cstdint>
#include <iosfwd>
#include <string>

namespace actimax {

/// What a Graph tells of itself as a whole.
struct GraphSummary {
    NodeId nodes = 0;
    std::uint64_t arcs = 0;
    double total_activity = 0;
    GraphInfo info;
};

inline GraphSummary summary_of(const Graph& graph) {
    return {graph.node_count(), graph.arc_count(), graph.total_activity(), graph.info()};
}

/// Writes what `convert_graph` does, but returns no graph. So the arcs of a text need not fit in
/// memory: they pass through temporary files in TMPDIR.
GraphSummary write_binary_graph(const std::string& path, std::ostream& out,
                                const LoadOptions& options = {}, const Control& control = {});

} // namespace actimax
