#include "parallel/samples/dropped_entries.hpp"

#include "parallel/runtime/tally.hpp"

#include <algorithm>
#include <vector>

namespace actimax {
namespace {

/// The entries that make one piece of a count: about ten microseconds.
constexpr std::size_t entry_grain = 8192;

} // namespace

void DroppedEntries::note(std::span<const NodeId> nodes) {
    Waiting& mine = waiting_.local(run_.memory);
    mine.nodes.ensure(mine.size + nodes.size());
    std::ranges::copy(nodes, mine.nodes.data() + mine.size);
    mine.size += nodes.size();
}

void DroppedEntries::count(NodeId node_count) {
    std::vector<std::span<const NodeId>> pieces;
    std::uint64_t total = 0;
    waiting_.for_each([&](Waiting& each) {
        for (std::size_t first = 0; first < each.size; first += entry_grain) {
            pieces.emplace_back(each.nodes.slice(first, std::min(each.size, first + entry_grain)));
        }
        total += std::exchange(each.size, 0);
    });
    if (total == 0) {
        return;
    }
    if (!any()) {
        pairs_.reset(piece_count(node_count, 2));
    }
    tally_scan(run_, pairs_, pieces.size(), 1, total, [&](Range range, auto add) {
        for (std::size_t piece = range.first; piece < range.last; ++piece) {
            for (const NodeId node : pieces[piece]) {
                add(node / 2, std::uint64_t{1} << node % 2 * 32U);
            }
        }
    });
}

} // namespace actimax
