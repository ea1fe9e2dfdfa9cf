#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/sample.hpp"
#include "core/sampling/weighted_choice.hpp"
#include "core/strategy/scope.hpp"

#include <array>
#include <optional>
#include <span>

namespace actimax {

/// Draws the nodes from which samples start, in proportion to what the audience makes them worth.
class Roots {
public:
    /// Throws InputError if the audience leaves nothing to draw.
    Roots(const Scope& scope, SampleKind kind, Loops& loops, MemoryBudget& budget);

    [[nodiscard]] unsigned per_sample() const { return kind_ == SampleKind::arc ? 2 : 1; }

    /// The weight of all that it draws from: the objective if everyone is active.
    [[nodiscard]] double total() const { return total_; }

    /// The arcs or nodes that it draws from.
    [[nodiscard]] std::uint64_t count() const {
        return !audience_.empty()                  ? audience_.size()
               : kind_ == SampleKind::uniform_node ? graph_.node_count
                                                   : graph_.arc_count();
    }

    /// Gives each of `sides` its root. A tag is twice a sample's number, plus 1 for an arc's head.
    void draw(std::span<const Luck> samples, std::span<Pick> sides) const;

private:
    /// An arc's tail and head, or one node twice.
    using Ends = std::array<NodeId, 2>;

    void list_audience(const Scope& scope, Loops& loops, MemoryBudget& budget);
    void index_heads(Loops& loops);
    void draw_ends(std::span<const Luck> samples, std::span<Pick> sides) const;
    void find_heads(std::span<const ArcId> arcs, std::span<NodeId> heads) const;

    const GraphData& graph_;
    SampleKind kind_;
    double total_;
    unsigned stride_bits_ = 0;
    Array<NodeId> stride_heads_;           ///< The head of every 2^stride_bits-th arc.
    Array<Ends> audience_;                 ///< With one: the arcs or nodes that have any weight.
    std::optional<WeightedChoice> choice_; ///< Among those, or among arcs of unequal strength.
};

} // namespace actimax
