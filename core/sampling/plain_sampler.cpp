#include "core/sampling/plain_sampler.hpp"

#include "core/sampling/live_arcs.hpp"

#include <array>

namespace actimax {

PlainSampler::PlainSampler(const Scope& scope, Model model, const Roots& roots)
    : graph_(scope.graph()), rounds_(scope.rounds()), model_(model), roots_(roots),
      parts_(graph_.node_count) {}

std::span<const Entry> PlainSampler::draw(Luck luck) {
    std::array<Pick, 2> roots{{{0, 0}, {0, 1}}};
    roots_.draw({&luck, 1}, roots);
    entries_.clear();
    reached_.clear();
    if (roots_.per_sample() == 2) {
        explore(roots[0].node, part_a, luck);
        explore(roots[1].node, part_b, luck);
    } else {
        explore(roots[0].node, part_c, luck);
    }
    for (Entry& entry : entries_) {
        entry |= std::exchange(parts_[node_of(entry)], 0);
    }
    return entries_;
}

std::span<const Entry> PlainSampler::draw_clipped(Luck luck, std::span<const std::uint32_t> bulks,
                                                  Bulk quota) {
    draw(luck);
    Part kept = 0;
    for (const Part side : {part_a, part_b}) {
        Bulk bulk = 0;
        for (const auto [node, sides, round] : reached_) {
            bulk += (sides & side) == 0 ? 0 : round < rounds_ ? bulks[node] : 1;
        }
        kept |= bulk <= quota ? side : Part{0};
    }
    std::erase_if(entries_, [kept](Entry entry) { return (part_of(entry) & kept) == 0; });
    for (Entry& entry : entries_) {
        entry |= kept == part_c ? 0 : part_c;
    }
    return entries_;
}

void PlainSampler::reach(NodeId node, Part side, std::uint32_t round) {
    if (parts_[node] == 0) {
        entries_.push_back(make_entry(node, 0));
    }
    if ((parts_[node] & side) == 0) {
        parts_[node] |= side;
        reached_.push_back({node, side, round});
    }
}

void PlainSampler::explore(NodeId root, Part side, Luck luck) {
    std::size_t next = reached_.size();
    reach(root, side, 0);
    for (; next < reached_.size() && reached_[next].round < rounds_; ++next) {
        const auto [head, unused, round] = reached_[next];
        Random coins(luck.of_arcs(head));
        const double first_coin = coins.unit(); // Only LT uses it.
        const ArcId first = graph_.in_offsets[head];
        const ArcId last = graph_.in_offsets[head + 1];
        switch (model_) {
        case Model::ic:
            for (ArcId arc = first; arc < last; ++arc) {
                if (coins.unit() < graph_.probability(model_, head, arc)) {
                    reach(graph_.tails[arc], side, round + 1);
                }
            }
            break;
        case Model::lt: {
            double threshold = first_coin * std::max(1.0, weight_into(graph_, head));
            for (ArcId arc = first; arc < last && threshold >= 0; ++arc) {
                threshold -= graph_.probability(model_, head, arc);
                if (threshold < 0) {
                    reach(graph_.tails[arc], side, round + 1);
                }
            }
            break;
        }
        }
    }
}

} // namespace actimax
