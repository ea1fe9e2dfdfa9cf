#pragma once

#include "core/graph/graph_data.hpp"
#include "core/support/budget.hpp"
#include "core/support/loops.hpp"
#include "core/support/random.hpp"

#include <cstdint>
#include <memory>
#include <span>

namespace actimax {

/// The most nodes whose arcs are drawn in one go: enough for their cache misses to overlap.
inline constexpr std::size_t max_frontier = 512;

/// Nodes waiting for their in-arcs. Bits outside `node_mask` are the caller's.
struct Frontier {
    std::span<const std::uint32_t> keys;
    std::uint32_t node_mask;
};

/// Live arcs, grouped by head. An arc may appear more than once.
struct Picks {
    explicit Picks(MemoryBudget& budget)
        : heads(budget), tails(budget), arcs(budget), bits(budget) {}

    void ensure(std::size_t capacity);

    std::size_t size = 0;
    Array<std::uint32_t> heads; ///< Positions in the frontier.
    Array<NodeId> tails;
    Array<ArcId> arcs;         ///< Scratch.
    Array<std::uint64_t> bits; ///< Scratch.
};

/// Draws the live in-arcs of many nodes at once, at a cost for each live arc, not each in-arc.
/// Each stage runs over the whole frontier and prefetches for the next.
class LiveArcs {
public:
    LiveArcs() = default;
    LiveArcs(const LiveArcs&) = delete;
    LiveArcs& operator=(const LiveArcs&) = delete;
    virtual ~LiveArcs() = default;

    virtual void draw(Frontier frontier, Random& random, Picks& picks) const = 0;
};

/// Throws InputError under LT if the weights into a node add up to more than 1.
void check_weights(const GraphData& graph, Model model, Loops& loops);

std::unique_ptr<LiveArcs> make_live_arcs(const GraphData& graph, Model model, Loops& loops,
                                         MemoryBudget& budget);

/// For graphs in which the arcs into a node share a probability: tables by in-degree.
std::unique_ptr<LiveArcs> make_equal_arcs(const GraphData& graph, Model model, Loops& loops,
                                          MemoryBudget& budget);

/// For any graph: an alias table for each node.
std::unique_ptr<LiveArcs> make_unequal_arcs(const GraphData& graph, Model model, Loops& loops,
                                            MemoryBudget& budget);

/// The sum of the LT weights into a node.
double weight_into(const GraphData& graph, NodeId head);

/// The grain of loops that do little for each node.
inline constexpr std::size_t node_grain = 8192;

} // namespace actimax
