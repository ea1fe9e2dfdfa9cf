#pragma once

#include "core/graph/graph_data.hpp"
#include "core/sampling/luck.hpp"
#include "core/support/budget.hpp"
#include "core/support/loops.hpp"
#include "core/support/prefetch.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace actimax {

/// The most nodes whose arcs are drawn in one go: enough for their cache misses to overlap.
inline constexpr std::size_t max_frontier = 512;

/// A node that waits for its arcs, in the sample or cascade that `luck` stands for.
struct Waiting {
    Luck luck;
    NodeId node;
    std::uint32_t tag; ///< The caller's.
};

using Frontier = std::span<const Waiting>;

/// A live arc, by the node that it leads to and the tag of the node that it was drawn for.
struct Pick {
    NodeId node;
    std::uint32_t tag;
};

/// Live arcs. An arc may appear more than once.
class Picks {
public:
    explicit Picks(MemoryBudget& budget) : found(budget), drawn(budget), spare(budget) {}

    [[nodiscard]] std::span<const Pick> all() const { return found.slice(0, size); }

    std::size_t size = 0;
    Array<Pick> found;
    Array<std::uint64_t> drawn; ///< These two are a sampler's scratch space.
    Array<std::uint64_t> spare;
};

using VisitNode = std::function<void(NodeId)>;

/// Draws the live arcs of many nodes at once, at a cost for each live arc, not each arc.
/// Each stage runs over the whole frontier and prefetches for the next.
class LiveArcs {
public:
    LiveArcs() = default;
    LiveArcs(const LiveArcs&) = delete;
    LiveArcs& operator=(const LiveArcs&) = delete;
    virtual ~LiveArcs() = default;

    virtual void draw(Frontier frontier, Picks& picks) const = 0;

    /// The bulk of each node: about the live arcs to expect, but at least 1.
    virtual void find_bulks(std::span<const Pick> nodes, std::uint32_t* bulks) const;

    /// Marks nodes that have a bulk of 1 and no live arc, as far as that is quick to see. A tag is
    /// twice the number of a luck, or one more.
    virtual void find_lone(const Luck* lucks, std::span<const Pick> nodes, bool* is_lone) const;

    /// Visits the neighbours whose arcs can be live, or only some whose arcs must be: under IC,
    /// all.
    virtual void list(NodeId node, bool only_certain, const VisitNode& visit) const = 0;
};

/// Each node's neighbours on one side, as CSR.
struct Adjacency {
    std::span<const ArcId> offsets;
    std::span<const NodeId> neighbours;

    [[nodiscard]] std::uint64_t degree(NodeId node) const {
        return offsets[node + 1] - offsets[node];
    }
};

/// The in-arcs of a graph. Throws InputError if `check_weights` does.
std::unique_ptr<LiveArcs> make_live_arcs(const GraphData& graph, Model model, Loops& loops,
                                         MemoryBudget& budget);

/// About the most that the tables of a sampler for unequal probabilities take.
inline double table_bytes(const GraphData& graph) {
    return 1.6 * static_cast<double>(graph.arc_count()) + 4.0 * graph.node_count;
}

/// For arcs that share one probability or, if none is given, have 1 / the length of their list.
std::unique_ptr<LiveArcs> make_equal_arcs(Adjacency lists, std::optional<double> probability,
                                          Model model, Loops& loops, MemoryBudget& budget);

/// LT weights into a node may pass 1 by so much, as those that were rounded for a file do.
inline constexpr double most_weight = 1 + 1e-4;

/// Throws InputError under LT if the weights into a node add up to more than `most_weight`.
void check_weights(const GraphData& graph, Model model, Loops& loops);

/// Follows a switch over Model. That has no default, so that the compiler finds a missing case.
[[noreturn]] void fail_unknown_model();

/// The sum of the LT weights into a node. Where it is above 1, the weights are divided by it.
double weight_into(const GraphData& graph, NodeId head);

/// The grain of loops that do little for each node.
inline constexpr std::size_t node_grain = 8192;

} // namespace actimax
