#pragma once

#include "core/strategy/scope.hpp"
#include "parallel/runtime/run.hpp"

namespace actimax {

/// What is left to win once a campaign's active nodes have done their spreading. That is the same
/// problem on a graph without their arcs, so nothing else needs to know of them. docs/method.md
/// derives it. Without active nodes it is the whole problem, and costs nothing.
class Remainder {
public:
    /// Throws InputError for a wrong audience or node.
    Remainder(const GraphData& whole, const Campaign& campaign, Model model, Objective objective);
    Remainder(const Remainder&) = delete;
    Remainder& operator=(const Remainder&) = delete;

    /// Makes the graph, which until then has no arcs. Throws InputError if nothing is left to win.
    void cut(Run& run);

    [[nodiscard]] const Scope& scope() const { return left_scope_ ? *left_scope_ : whole_; }

    /// The whole graph, in which the active nodes weigh nothing.
    [[nodiscard]] Scope unwon() const { return {whole_, whole_.graph(), active_}; }

    /// In order.
    [[nodiscard]] std::span<const NodeId> active() const { return active_; }

    /// After `cut`: what the active nodes are worth alone.
    [[nodiscard]] double already() const { return already_; }

    /// Without the graph that `cut` makes, which it counts itself.
    [[nodiscard]] std::uint64_t bytes() const;

    /// About the most that this graph takes, with a sampler's tables.
    [[nodiscard]] double foreseen_bytes() const;

private:
    [[nodiscard]] Array<double> ties_to_active(Run& run, std::span<const bool> is_active);
    void fill_list(NodeId head, std::span<const bool> is_active, double ties);

    Scope whole_;
    Model model_;
    bool of_arcs_;
    std::vector<NodeId> active_;
    double already_ = 0;
    GraphData left_;
    std::optional<Scope> left_scope_;
};

} // namespace actimax
