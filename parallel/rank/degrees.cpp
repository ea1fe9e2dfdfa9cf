#include "core/math/rounding.hpp"
#include "parallel/rank/symmetry.hpp"
#include "parallel/runtime/tally.hpp"

#include <actimax/rank.hpp>

namespace actimax {
namespace {

/// Under a millisecond of work.
constexpr std::size_t grain = std::size_t{1} << 15U;

Degrees count_degrees(Run& run, const GraphData& graph) {
    const bool symmetric = is_symmetric(run, graph);
    Array<std::uint64_t> outs(run.memory, symmetric ? 0 : graph.node_count);
    if (!symmetric) {
        tally_scan(run, outs, graph.arc_count(), grain, graph.arc_count(),
                   [&](Range range, auto add) {
                       for (const NodeId tail : graph.tails.slice(range.first, range.last)) {
                           add(tail, 1);
                       }
                   });
    }
    const auto arcs = static_cast<double>(graph.arc_count());
    Degrees degrees{.mean = tidy(arcs / graph.node_count)};
    double onward = 0; // The pairs of an arc and one that leads on from it.
    for (NodeId node = 0; node < graph.node_count; ++node) {
        const std::uint64_t in = graph.in_degree(node);
        const std::uint64_t out = symmetric ? in : outs[node];
        degrees.largest_in = std::max(degrees.largest_in, in);
        degrees.largest_out = std::max(degrees.largest_out, out);
        onward += static_cast<double>(in * out - (symmetric ? in : 0));
    }
    if (onward > 0) {
        degrees.epidemic_threshold = tidy(arcs / onward);
    }
    return degrees;
}

} // namespace

Degrees degrees_of(const Graph& graph, const Control& control) {
    Run run(control, graph.data().bytes());
    Degrees degrees;
    if (const std::optional<StoppedBy> limit =
            run.within_limits([&] { degrees = count_degrees(run, graph.data()); })) {
        run.fail(*limit);
    }
    return degrees;
}

} // namespace actimax
