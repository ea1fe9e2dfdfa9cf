#pragma once

#include "core/graph/graph_data.hpp"
#include "core/support/loops.hpp"

#include <actimax/campaign.hpp>

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace actimax {

/// The deadline of a cascade that runs to its end.
inline constexpr std::uint32_t no_deadline = std::numeric_limits<std::uint32_t>::max();

/// Who counts, and until when. Any thread may use it.
class Scope {
public:
    /// Throws InputError for a wrong audience.
    explicit Scope(const GraphData& graph, const Campaign& campaign = {});

    /// On another graph with the same nodes, where the `active` ones weigh nothing.
    Scope(const Scope& whole, const GraphData& graph, std::span<const NodeId> active);

    [[nodiscard]] const GraphData& graph() const { return graph_; }

    /// The last round in which a node may turn active and count.
    [[nodiscard]] std::uint32_t rounds() const { return rounds_; }

    /// Whether every node weighs 1.
    [[nodiscard]] bool is_everyone() const { return weights_.empty(); }
    [[nodiscard]] double weight(NodeId node) const { return is_everyone() ? 1 : weights_[node]; }

    /// The strength of an arc into `head`, times the weights of its ends.
    [[nodiscard]] double strength(NodeId head, ArcId arc) const {
        return graph_.strengths[arc] * weight(head) * weight(graph_.tails[arc]);
    }

    /// The sum of the weights.
    [[nodiscard]] double total_weight() const { return total_weight_; }

    /// The sum of `strength` over the arcs into a node.
    [[nodiscard]] double strength_into(NodeId head) const;

    /// The same over all arcs. Throws InputError if an audience leaves nothing to gain.
    [[nodiscard]] double total_strength(Loops& loops) const;

    [[nodiscard]] std::uint64_t bytes() const { return weights_.bytes(); }

private:
    const GraphData& graph_;
    std::uint32_t rounds_;
    Buffer<double> weights_;
    double total_weight_;
};

} // namespace actimax
