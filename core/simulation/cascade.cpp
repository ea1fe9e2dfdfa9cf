#include "core/simulation/cascade.hpp"

#include "core/support/random.hpp"

namespace actimax {

Cascade::Cascade(const ForwardGraph& forward, MemoryBudget& budget)
    : forward_(forward), active_(budget, forward.graph.node_count / 64 + 1), queue_(budget) {}

Outcome Cascade::run(std::span<const Seed> seeds, std::uint64_t key) {
    // A node's number stands for its seed's coin; the higher bits tell the arcs' coins apart.
    const auto coin = [key](std::uint64_t subject) { return mix(key + subject * golden_gamma); };
    const std::uint64_t tail_weight = forward_.model == Model::ic ? 1 : 0;
    return spread(
        seeds, [&](const Seed& seed) { return unit_interval(coin(seed.node)) < seed.chance; },
        [&](NodeId tail, const OutArc& arc) {
            const std::uint64_t subject = (tail * tail_weight + 1) << 32U | arc.head;
            return static_cast<std::uint32_t>(coin(subject) >> 33U) - arc.low < arc.width;
        });
}

Outcome Cascade::least(std::span<const Seed> seeds) {
    return spread(
        seeds, [](const Seed& seed) { return seed.chance >= 1; },
        [](NodeId, const OutArc& arc) { return arc.width == certain_width; });
}

Outcome Cascade::most(std::span<const Seed> seeds) {
    return spread(
        seeds, [](const Seed&) { return true; }, [](NodeId, const OutArc&) { return true; });
}

template <typename IsSeed, typename IsLive>
Outcome Cascade::spread(std::span<const Seed> seeds, IsSeed is_seed, IsLive is_live) {
    for (const Seed& seed : seeds) {
        if (is_seed(seed)) {
            activate(seed.node);
        }
    }
    for (std::size_t next = 0; next < queued_; ++next) {
        const NodeId tail = queue_[next];
        if (next + 4 < queued_) {
            __builtin_prefetch(forward_.arcs.data() + forward_.offsets[queue_[next + 4]]);
        }
        const std::uint64_t first = forward_.offsets[tail];
        for (const OutArc& arc : forward_.arcs.subspan(first, forward_.offsets[tail + 1] - first)) {
            if (is_live(tail, arc) && is_active(arc.head) == 0) {
                activate(arc.head);
            }
        }
    }
    const Outcome outcome{active_strength(), static_cast<double>(queued_)};
    for (const NodeId node : queue_.slice(0, std::exchange(queued_, 0))) {
        active_[node / 64] = 0;
    }
    return outcome;
}

void Cascade::activate(NodeId node) {
    active_[node / 64] |= std::uint64_t{1} << node % 64;
    queue_.ensure(queued_ + 1);
    queue_[queued_++] = node;
    __builtin_prefetch(&forward_.offsets[node]);
}

double Cascade::active_strength() const {
    const GraphData& graph = forward_.graph;
    std::uint64_t arcs = 0;
    double strength = 0;
    for (std::size_t index = 0; index < queued_; ++index) {
        if (index + 8 < queued_) {
            __builtin_prefetch(&graph.in_offsets[queue_[index + 8]]);
            __builtin_prefetch(graph.tails.data() + graph.in_offsets[queue_[index + 4]]);
        }
        const ArcId last = graph.in_offsets[queue_[index] + 1];
        ArcId arc = graph.in_offsets[queue_[index]];
        if (graph.strengths.uniform()) {
            for (; arc < last; ++arc) {
                arcs += is_active(graph.tails[arc]);
            }
        }
        for (; arc < last; ++arc) {
            strength += is_active(graph.tails[arc]) != 0 ? graph.strengths.each[arc] : 0;
        }
    }
    return static_cast<double>(arcs) + strength / graph.total_activity;
}

} // namespace actimax
