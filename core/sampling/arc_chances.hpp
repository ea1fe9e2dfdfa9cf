#pragma once

#include "core/sampling/live_arcs.hpp"

namespace actimax {

/// The probability or weight of each arc of some lists, read from where the graph keeps it.
class ArcChances {
public:
    /// Of the in-arcs, where those of a node may differ.
    ArcChances(const GraphData& graph, Model model)
        : each_(graph.own_values(model) != nullptr ? graph.own_values(model)
                                                   : graph.probabilities.doubles.data()),
          values_(graph.probabilities) {}

    /// Of the out-arcs that lead to `heads`, under weighted cascade.
    ArcChances(const GraphData& graph, std::span<const NodeId> heads)
        : values_(graph.probabilities), heads_(heads.data()), in_offsets_(graph.in_offsets.data()) {
    }

    double operator[](ArcId arc) const {
        if (each_ != nullptr) {
            return each_[arc];
        }
        if (heads_ == nullptr) {
            return values_[arc];
        }
        const ArcId* head = in_offsets_ + heads_[arc];
        return 1.0 / static_cast<NodeId>(head[1] - head[0]);
    }

    /// Where to prefetch. For out-arcs this reads the head, which is best fetched earlier still.
    [[nodiscard]] const void* address(ArcId arc) const {
        if (each_ != nullptr) {
            return each_ + arc;
        }
        if (heads_ == nullptr) {
            return values_.address(arc);
        }
        return in_offsets_ + heads_[arc];
    }

    void list(Adjacency lists, NodeId node, bool only_certain, const VisitNode& visit) const {
        for (ArcId arc = lists.offsets[node]; arc < lists.offsets[node + 1]; ++arc) {
            if (only_certain ? (*this)[arc] >= 1 : (*this)[arc] > 0) {
                visit(lists.neighbours[arc]);
            }
        }
    }

private:
    const double* each_ = nullptr;
    const Probabilities& values_;
    const NodeId* heads_ = nullptr;
    const ArcId* in_offsets_ = nullptr;
};

/// For any probabilities under IC. It adds 12 bits an arc, and about three bytes a node.
std::unique_ptr<LiveArcs> make_ticket_arcs(Adjacency lists, ArcChances chances, Loops& loops,
                                           MemoryBudget& budget);

/// For trivalency under IC, with under 2^32 arcs. It adds four bytes for a third of the arcs, and
/// four a node.
std::unique_ptr<LiveArcs> make_level_arcs(const GraphData& graph, Loops& loops,
                                          MemoryBudget& budget);

/// For any weights under LT that pass `check_weights`. It adds 12 bits an arc and four bytes a
/// node.
std::unique_ptr<LiveArcs> make_weighted_arcs(Adjacency lists, ArcChances weights, Loops& loops,
                                             MemoryBudget& budget);

} // namespace actimax
