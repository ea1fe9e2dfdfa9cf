#pragma once

#include "core/graph/graph_data.hpp"
#include "core/math/estimators.hpp"
#include "core/math/tail_bounds.hpp"
#include "core/sampling/sample.hpp"
#include "core/strategy/lattice.hpp"
#include "core/strategy/scope.hpp"
#include "parallel/solvers/epoch.hpp"

#include <actimax/solve.hpp>

#include <numbers>

namespace actimax {

/// What greedy is sure of on a DR-submodular function.
inline constexpr double greedy_ratio = 1 - 1 / std::numbers::e;

/// A caller's request, checked and with its defaults filled in.
struct Problem {
    Problem(const Strategy& strategy, const SolveOptions& asked);

    [[nodiscard]] bool is_influence() const { return options.objective == Objective::influence; }

    /// The samples whose mean is the objective's share of its total.
    [[nodiscard]] SampleKind sample_kind() const {
        return is_influence() ? SampleKind::uniform_node : SampleKind::arc;
    }

    /// What greedy maximises. On samples of one set the three quantities are the same.
    [[nodiscard]] std::vector<Quantity> quantities() const {
        return is_influence() ? std::vector{Quantity::upper}
                              : std::vector{Quantity::lower, Quantity::activity, Quantity::upper};
    }

    /// Of the graph, the strategy and the campaign.
    [[nodiscard]] std::uint64_t bytes() const {
        return graph.bytes() + lattice.strategy().bytes() + lattice.bytes() + scope.bytes();
    }

    [[nodiscard]] Goal goal(const Tuning& tuning) const;

    const GraphData& graph;
    SolveOptions options;
    double delta;
    Scope scope;
    Lattice lattice;
};

} // namespace actimax
