#pragma once

#include "core/graph/graph_data.hpp"
#include "core/strategy/strategy_data.hpp"
#include "core/support/budget.hpp"

#include <cmath>
#include <cstdint>
#include <span>

namespace actimax {

/// An arc is live if a 31-bit random number falls in [low, low + width). Under IC each arc has a
/// number of its own. Under LT the arcs into a node share one and their stretches are disjoint,
/// which activates nodes as uniform thresholds do (Kempe, Kleinberg and Tardos).
struct OutArc {
    NodeId head;
    std::uint32_t low;
    std::uint32_t width;
};

inline constexpr std::uint32_t certain_width = 1U << 31U;

/// Calls `emit(tail, arc)` for the arcs into `head` that can be live.
template <typename Emit>
void list_out_arcs(const GraphData& graph, Model model, NodeId head, Emit emit) {
    const auto scaled = [](double chance) {
        return static_cast<std::uint32_t>(std::llrint(std::min(chance, 1.0) * certain_width));
    };
    double before = 0;
    for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
        const double chance = graph.probability(model, head, arc);
        const std::uint32_t low = scaled(before);
        if (chance > 0) {
            emit(graph.tails[arc], OutArc{head, low, scaled(before + chance) - low});
        }
        before += model == Model::lt ? chance : 0;
    }
}

struct ForwardGraph {
    const GraphData& graph;
    Model model;
    std::span<const std::uint64_t> offsets;
    std::span<const OutArc> arcs;
};

struct Outcome {
    double strength = 0; ///< In units of `strength_unit`.
    double nodes = 0;
};

/// Equal strengths are counted, which is exact; others are shares of the total, which cannot
/// overflow when squared.
inline double strength_unit(const GraphData& graph) {
    return graph.strengths.uniform() ? graph.strengths.constant : graph.total_activity;
}

/// Runs cascades forwards: first the seeds are drawn, then the cascade spreads. One thread's
/// scratch space, of one bit a node.
class Cascade {
public:
    Cascade(const ForwardGraph& forward, MemoryBudget& budget);

    /// Coins depend on the key and on what they decide, so plans run with the same key meet the
    /// same luck and compare well.
    Outcome run(std::span<const Seed> seeds, std::uint64_t key);

    /// No run has a smaller outcome.
    Outcome least(std::span<const Seed> seeds);

    /// No run has a larger outcome.
    Outcome most(std::span<const Seed> seeds);

private:
    template <typename IsSeed, typename IsLive>
    Outcome spread(std::span<const Seed> seeds, IsSeed is_seed, IsLive is_live);

    [[nodiscard]] std::uint64_t is_active(NodeId node) const {
        return active_[node / 64] >> node % 64 & 1U;
    }
    void activate(NodeId node);
    [[nodiscard]] double active_strength() const;

    const ForwardGraph& forward_;
    Array<std::uint64_t> active_;
    Array<NodeId> queue_;
    std::size_t queued_ = 0;
};

} // namespace actimax
