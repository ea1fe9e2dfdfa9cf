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
          graph_(graph) {}

    /// Of the out-arcs that lead to `heads`, under IC. Unless they follow from the heads' degrees,
    /// each is looked up among its head's in-arcs, which `copies` spares if it is not empty.
    ArcChances(const GraphData& graph, std::span<const NodeId> heads, std::span<const float> copies)
        : graph_(graph), heads_(heads.data()), copies_(copies.empty() ? nullptr : copies.data()) {}

    /// What out-arcs make of a probability. One too small for single precision still is one.
    static float copy_of(double chance) {
        constexpr float least = std::numeric_limits<float>::min();
        return std::max(static_cast<float>(chance), chance > 0 ? least : 0);
    }

    /// For in-arcs.
    double operator[](ArcId arc) const {
        return each_ != nullptr ? each_[arc] : graph_.probabilities[arc];
    }

    /// For an arc in the list of `node`.
    [[nodiscard]] double of(NodeId node, ArcId arc) const {
        if (heads_ == nullptr) {
            return (*this)[arc];
        }
        if (graph_.weighted_cascade) {
            return 1.0 / graph_.in_degree(heads_[arc]);
        }
        if (copies_ != nullptr) {
            return copies_[arc];
        }
        const std::optional<ArcId> in_arc = graph_.find_arc(node, heads_[arc]);
        return in_arc ? copy_of(graph_.probabilities[*in_arc]) : 0;
    }

    /// Where to prefetch. For out-arcs this reads the head, which is best fetched earlier still.
    [[nodiscard]] const void* address(ArcId arc) const {
        if (each_ != nullptr) {
            return each_ + arc;
        }
        if (heads_ == nullptr) {
            return graph_.probabilities.address(arc);
        }
        return copies_ != nullptr ? static_cast<const void*>(copies_ + arc)
                                  : &graph_.in_offsets[heads_[arc]];
    }

    void list(Adjacency lists, NodeId node, bool only_certain, const VisitNode& visit) const {
        for (ArcId arc = lists.offsets[node]; arc < lists.offsets[node + 1]; ++arc) {
            if (only_certain ? of(node, arc) >= 1 : of(node, arc) > 0) {
                visit(lists.neighbours[arc]);
            }
        }
    }

private:
    const double* each_ = nullptr;
    const GraphData& graph_;
    const NodeId* heads_ = nullptr;
    const float* copies_ = nullptr;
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
