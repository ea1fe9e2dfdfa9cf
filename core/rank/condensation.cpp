// Tarjan's algorithm (1972) along the in-arcs, without recursion.

#include "core/rank/condensation.hpp"

namespace actimax {

Condensation::Condensation(NodeId nodes, MemoryBudget& budget)
    : marks_(budget, nodes), open_(budget, nodes), path_(budget), sizes_(budget, nodes),
      last_children_(budget, nodes), offsets_(budget, nodes + std::size_t{1}), parents_(budget) {}

void Condensation::build(const Realization& live, const Check& check) {
    // Nodes without a live in-arc need no search, and are sorted out without a branch.
    count_ = 0;
    for (NodeId node = 0; node < live.node_count(); ++node) {
        const bool is_source = live.tails(node).empty();
        marks_[node] = is_source ? finished + count_ : 0;
        count_ += is_source ? 1 : 0;
    }
    std::fill_n(sizes_.data(), count_, 1);
    std::fill_n(last_children_.data(), count_, 0);
    std::fill_n(offsets_.data(), count_ + 1, 0);
    Pacer pacer(check);
    for (NodeId root = 0; root < live.node_count(); ++root) {
        if (marks_[root] == 0) {
            search(root, live, pacer);
        }
    }
}

void Condensation::search(NodeId root, const Realization& live, Pacer& pacer) {
    std::uint32_t opened = 0;
    std::size_t depth = 0;
    const auto enter = [&](NodeId node) {
        pacer.count(1 + live.tails(node).size());
        open_[opened] = node;
        marks_[node] = ++opened;
        return Frame{live.tails(node).data(), node, opened};
    };
    for (Frame at = enter(root);;) {
        if (at.next_tail != std::to_address(live.tails(at.node).end())) {
            const NodeId tail = *at.next_tail++;
            if (marks_[tail] == 0) {
                path_.ensure(depth + 1);
                path_[depth++] = std::exchange(at, enter(tail));
            } else {
                at.lowest = std::min(at.lowest, marks_[tail]);
            }
            continue;
        }
        const std::uint32_t lowest = at.lowest;
        if (lowest == marks_[at.node]) {
            close(open_.slice(lowest - 1, opened), live);
            opened = lowest - 1;
        }
        if (depth == 0) {
            return;
        }
        at = path_[--depth];
        at.lowest = std::min(at.lowest, lowest);
    }
}

void Condensation::close(std::span<const NodeId> members, const Realization& live) {
    const ComponentId component = count_++;
    sizes_[component] = static_cast<NodeId>(members.size());
    last_children_[component] = component; // So it is not its own parent.
    for (const NodeId member : members) {
        marks_[member] = finished + component;
    }
    ArcId end = offsets_[component];
    for (const NodeId member : members) {
        parents_.ensure(end + live.tails(member).size());
        for (const NodeId tail : live.tails(member)) {
            const ComponentId parent = component_of(tail);
            parents_[end] = parent;
            end += std::exchange(last_children_[parent], component) != component ? 1 : 0;
        }
    }
    offsets_[component + 1] = end;
}

} // namespace actimax
