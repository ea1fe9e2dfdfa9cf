#pragma once

#include "core/graph/labels.hpp"
#include "core/support/buffer.hpp"

#include <actimax/graph.hpp>

#include <array>
#include <cstdint>
#include <span>

namespace actimax {

/// An arc's place in the in-arc lists.
using ArcId = std::uint64_t;

/// The sampler keeps two flags in the top bits of a node number.
inline constexpr NodeId max_nodes = NodeId{1} << 30U;

/// One number an arc, stored only if the arcs differ: in full, or as one of a few levels.
struct ArcValues {
    static constexpr unsigned code_bits = 2;
    static constexpr unsigned codes_a_byte = 8 / code_bits;

    double constant = 1;
    Buffer<double> each;
    Buffer<std::uint8_t> codes; ///< Only trivalency has these. The lowest bits come first.
    std::array<double, 1U << code_bits> levels{};

    [[nodiscard]] bool uniform() const { return each.empty() && codes.empty(); }
    [[nodiscard]] std::uint64_t bytes() const { return each.bytes() + codes.bytes(); }

    [[nodiscard]] double level(ArcId arc) const {
        return levels[(codes[arc / codes_a_byte] >> arc % codes_a_byte * code_bits) %
                      levels.size()];
    }

    double operator[](ArcId arc) const {
        return !each.empty() ? each[arc] : codes.empty() ? constant : level(arc);
    }
};

/// The reverse graph as CSR: each node's in-arcs, sorted by tail, without self-loops or repeats.
struct GraphData {
    NodeId node_count = 0;
    Buffer<ArcId> in_offsets; ///< node_count + 1 of them.
    Buffer<NodeId> tails;

    /// Every arc has probability 1 / (its head's in-degree); the two below are then unused.
    bool weighted_cascade = true;
    ArcValues probabilities;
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

    /// Whether the arcs into any one node are known to share a probability.
    [[nodiscard]] bool equal_probabilities(Model model) const {
        return weighted_cascade ||
               (probabilities.uniform() && (model == Model::ic || lt_weights.empty()));
    }

    /// The IC probability or the LT weight of an arc into `head`.
    [[nodiscard]] double probability(Model model, NodeId head, ArcId arc) const {
        if (weighted_cascade) {
            return 1.0 / in_degree(head);
        }
        return model == Model::lt && !lt_weights.empty() ? lt_weights[arc] : probabilities[arc];
    }

    [[nodiscard]] std::uint64_t bytes() const {
        return in_offsets.bytes() + tails.bytes() + probabilities.bytes() + lt_weights.bytes() +
               strengths.bytes() + labels.bytes();
    }
};

} // namespace actimax
