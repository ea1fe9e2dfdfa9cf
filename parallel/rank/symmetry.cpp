#include "parallel/rank/symmetry.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/support/random.hpp"
#include "parallel/runtime/watched_loops.hpp"

#include <atomic>

namespace actimax {

// The arcs' hashes are compared with those of their reverses, as sums of 64 bits. That reads the
// lists once and in order, and is as sure as the graph's fingerprint.
bool is_symmetric(Run& run, const GraphData& graph) {
    if (graph.info.undirected) {
        return true;
    }
    const auto hash = [](std::uint64_t from, std::uint64_t to) { return mix(from << 32U | to); };
    const ListRanges heads(graph.in_offsets, std::uint64_t{1} << 16U);
    std::atomic<std::uint64_t> difference = 0;
    WatchedLoops(run).for_each(heads.count(), [&](std::size_t piece) {
        std::uint64_t sum = 0;
        const NodeId last = heads.start(piece + 1);
        for (NodeId head = heads.start(piece); head < last; ++head) {
            for (const NodeId tail :
                 graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1])) {
                sum += hash(tail, head) - hash(head, tail);
            }
        }
        difference += sum;
    });
    return difference == 0;
}

} // namespace actimax
