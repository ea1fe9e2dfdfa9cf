#pragma once

#include "core/graph/graph_data.hpp"
#include "core/math/tail_bounds.hpp"
#include "core/sampling/sample.hpp"
#include "core/strategy/lattice.hpp"

#include <actimax/solve.hpp>

#include <numbers>

namespace actimax {

/// What greedy is sure of on a DR-submodular function.
inline constexpr double greedy_ratio = 1 - 1 / std::numbers::e;

/// The failure probability that `delta` or `ell` asks for. Throws InputError if they are wrong.
double resolve_delta(std::optional<double> delta, double ell, std::uint64_t arcs);

/// A caller's request, checked and with its defaults filled in.
struct Problem {
    Problem(const Strategy& strategy, const SolveOptions& asked);

    [[nodiscard]] bool is_influence() const { return options.objective == Objective::influence; }

    /// The samples whose mean is the objective's share of `total`.
    [[nodiscard]] SampleKind sample_kind() const {
        return is_influence() ? SampleKind::uniform_node : SampleKind::arc;
    }

    /// T, or the number of nodes.
    [[nodiscard]] double total() const {
        return is_influence() ? graph.node_count : graph.total_activity;
    }

    /// Where a stopping rule gives up on an objective that is a very rare event.
    [[nodiscard]] std::uint64_t sample_ceiling() const;

    const GraphData& graph;
    SolveOptions options;
    double delta;
    Lattice lattice;
};

} // namespace actimax
