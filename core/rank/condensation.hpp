#pragma once

#include "core/rank/realization.hpp"

namespace actimax {

using ComponentId = std::uint32_t;

/// A realization's strongly connected components, and the arcs between them. A component's parents
/// are those with an arc into it, and have lower numbers.
class Condensation {
public:
    Condensation(NodeId nodes, MemoryBudget& budget);

    void build(const Realization& live, const Check& check);

    [[nodiscard]] ComponentId count() const { return count_; }
    [[nodiscard]] ComponentId component_of(NodeId node) const { return marks_[node] - finished; }
    [[nodiscard]] NodeId size(ComponentId component) const { return sizes_[component]; }

    /// Each appears once.
    [[nodiscard]] std::span<const ComponentId> parents(ComponentId component) const {
        return parents_.slice(offsets_[component], offsets_[component + 1]);
    }

private:
    /// Added to a node's component. That puts it above every number of a node that is still open.
    static constexpr std::uint32_t finished = 2 * max_nodes;

    /// A node on the path of the search.
    struct Frame {
        const NodeId* next_tail;
        NodeId node;
        std::uint32_t lowest;
    };

    void search(NodeId root, const Realization& live, Pacer& pacer);
    void close(std::span<const NodeId> members, const Realization& live);

    ComponentId count_ = 0;
    Array<std::uint32_t> marks_; ///< By node: 0, then its place in `open_` from 1, then finished.
    Array<NodeId> open_;
    Array<Frame> path_;
    Array<NodeId> sizes_;
    Array<ComponentId> last_children_;
    Array<ArcId> offsets_;
    Array<ComponentId> parents_;
};

} // namespace actimax
