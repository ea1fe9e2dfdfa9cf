#pragma once

#include "core/sampling/live_arcs.hpp"

namespace actimax {

/// The probability or weight of each in-arc, read from where the graph keeps it.
class ArcChances {
public:
    /// For a graph in which those of a node may differ.
    ArcChances(const GraphData& graph, Model model)
        : each_(graph.own_values(model) != nullptr ? graph.own_values(model)
                                                   : graph.probabilities.doubles.data()),
          graph_(graph) {}

    double operator[](ArcId arc) const {
        return each_ != nullptr ? each_[arc] : graph_.probabilities[arc];
    }

    /// Where to prefetch.
    [[nodiscard]] const void* address(ArcId arc) const {
        return each_ != nullptr ? each_ + arc : graph_.probabilities.address(arc);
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
    const GraphData& graph_;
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
