#pragma once

#include "core/graph/labels.hpp"
#include "core/graph/probabilities.hpp"
#include "core/support/buffer.hpp"

#include <actimax/graph.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

namespace actimax {

/// An arc's place in the in-arc lists.
using ArcId = std::uint64_t;

/// The sampler keeps two flags in the top bits of a node number.
inline constexpr NodeId max_nodes = NodeId{1} << 30U;

/// One number an arc, stored only if the arcs differ.
struct ArcValues {
    double constant = 1;
    Buffer<double> each;

    [[nodiscard]] bool uniform() const { return each.empty(); }
    double operator[](ArcId arc) const { return uniform() ? constant : each[arc]; }
};

/// The reverse graph as CSR: each node's in-arcs, sorted by tail, without repeats. Only the graph
/// that active nodes leave has self-loops.
struct GraphData {
    NodeId node_count = 0;
    Buffer<ArcId> in_offsets; ///< node_count + 1 of them.
    Buffer<NodeId> tails;

    /// Every arc has probability 1 / (its head's in-degree); the two below are then unused.
    bool weighted_cascade = true;
    Probabilities probabilities;
    /// Filled only where merging repeats gave LT other values than IC.
    Buffer<double> lt_weights;

    ArcValues strengths;
    double total_activity = 0;

    Labels labels;
    GraphInfo info;

    [[nodiscard]] ArcId arc_count() const { return tails.size(); }

    [[nodiscard]] NodeId in_degree(NodeId node) const {
        return static_cast<NodeId>(in_offsets[node + 1] - in_offsets[node]);
    }

    /// The model's own value for each arc, or null where it uses `probabilities`.
    [[nodiscard]] const double* own_values(Model model) const {
        switch (model) {
        case Model::ic:
            break;
        case Model::lt:
            return lt_weights.empty() ? nullptr : lt_weights.data();
        }
        return nullptr;
    }

    [[nodiscard]] std::optional<ArcId> find_arc(NodeId tail, NodeId head) const {
        const NodeId* last = tails.data() + in_offsets[head + 1];
        const NodeId* found = std::lower_bound(tails.data() + in_offsets[head], last, tail);
        return found != last && *found == tail ? std::optional<ArcId>(found - tails.data())
                                               : std::nullopt;
    }

    /// Whether the arcs into any one node are known to share a probability.
    [[nodiscard]] bool equal_probabilities(Model model) const {
        return weighted_cascade || (probabilities.uniform() && own_values(model) == nullptr);
    }

    /// The IC probability or the LT weight of an arc into `head`.
    [[nodiscard]] double probability(Model model, NodeId head, ArcId arc) const {
        if (weighted_cascade) {
            return 1.0 / in_degree(head);
        }
        const double* own = own_values(model);
        return own != nullptr ? own[arc] : probabilities[arc];
    }

    [[nodiscard]] std::uint64_t bytes() const {
        return in_offsets.bytes() + tails.bytes() + probabilities.bytes() + lt_weights.bytes() +
               strengths.each.bytes() + labels.bytes();
    }
};

} // namespace actimax
