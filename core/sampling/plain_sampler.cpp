#include "core/sampling/plain_sampler.hpp"

#include <array>

namespace actimax {

PlainSampler::PlainSampler(const GraphData& graph, Model model, const Roots& roots)
    : graph_(graph), model_(model), roots_(roots), parts_(graph.node_count) {}

std::span<const Entry> PlainSampler::draw(Random& random) {
    std::array<NodeId, 2> roots{};
    roots_.draw(random, {roots.data(), roots_.per_sample()});
    const std::uint64_t realization = random.bits();
    entries_.clear();
    if (roots_.per_sample() == 2) {
        explore(roots[0], part_a, realization);
        explore(roots[1], part_b, realization);
    } else {
        explore(roots[0], part_c, realization);
    }
    for (Entry& entry : entries_) {
        entry |= std::exchange(parts_[node_of(entry)], 0);
    }
    return entries_;
}

void PlainSampler::reach(NodeId node, Part side) {
    if (parts_[node] == 0) {
        entries_.push_back(make_entry(node, 0));
    }
    if ((parts_[node] & side) == 0) {
        parts_[node] |= side;
        queue_.push_back(node);
    }
}

void PlainSampler::explore(NodeId root, Part side, std::uint64_t realization) {
    reach(root, side);
    while (!queue_.empty()) {
        const NodeId head = queue_.back();
        queue_.pop_back();
        // Keyed by the node, so that both sides of a sample meet the same coins.
        Random coins(mix(realization + head));
        double threshold = coins.unit();
        for (ArcId arc = graph_.in_offsets[head]; arc < graph_.in_offsets[head + 1]; ++arc) {
            const double chance = graph_.probability(model_, head, arc);
            threshold -= chance;
            if (model_ == Model::ic ? coins.unit() < chance : threshold < 0) {
                reach(graph_.tails[arc], side);
                if (model_ == Model::lt) {
                    break;
                }
            }
        }
    }
}

} // namespace actimax
