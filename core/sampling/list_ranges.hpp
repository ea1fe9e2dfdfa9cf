#pragma once

#include "core/graph/graph_data.hpp"
#include "core/support/loops.hpp"

#include <ranges>

namespace actimax {

/// Cuts the nodes into ranges of about `grain` nodes and arcs together, so that no range is long
/// where hubs are numbered side by side.
class ListRanges {
public:
    ListRanges(std::span<const ArcId> offsets, std::uint64_t grain)
        : offsets_(offsets), grain_(grain) {}

    [[nodiscard]] std::size_t count() const {
        return piece_count(offsets_.back() + nodes(), grain_);
    }

    /// The first node of a range, or the end of the last.
    [[nodiscard]] NodeId start(std::size_t range) const {
        const auto all = std::views::iota(NodeId{0}, nodes());
        const auto is_before = [&](NodeId node) { return offsets_[node] + node < range * grain_; };
        return static_cast<NodeId>(std::ranges::partition_point(all, is_before) - all.begin());
    }

private:
    [[nodiscard]] NodeId nodes() const { return static_cast<NodeId>(offsets_.size() - 1); }

    std::span<const ArcId> offsets_;
    std::uint64_t grain_;
};

/// Calls `body` for each node, in pieces of under a millisecond.
template <typename Body> void for_lists(std::span<const ArcId> offsets, Loops& loops, Body body) {
    const ListRanges ranges(offsets, std::uint64_t{1} << 14U);
    loops.for_each(ranges.count(), [&](std::size_t range) {
        const NodeId last = ranges.start(range + 1);
        for (NodeId node = ranges.start(range); node < last; ++node) {
            body(node);
        }
    });
}

} // namespace actimax
