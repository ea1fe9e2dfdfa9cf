#pragma once

#include "core/graph/graph_data.hpp"
#include "core/math/estimators.hpp"
#include "core/math/tail_bounds.hpp"
#include "core/sampling/sample.hpp"
#include "core/strategy/lattice.hpp"
#include "parallel/measure/remainder.hpp"
#include "parallel/solvers/epoch.hpp"

#include <actimax/solve.hpp>

#include <numbers>

namespace actimax {

/// What greedy is sure of on a DR-submodular function.
inline constexpr double greedy_ratio = 1 - 1 / std::numbers::e;

/// A caller's request, checked and with its defaults filled in.
struct Problem {
    /// `left` is the remainder of the same problem at another budget, if there is one.
    Problem(const Strategy& strategy, SolveOptions asked, std::shared_ptr<Remainder> left = {});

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
        return remainder->bytes() + lattice.strategy().bytes() + lattice.bytes();
    }

    [[nodiscard]] Goal goal(const Tuning& tuning) const;

    SolveOptions options;
    double delta;
    std::shared_ptr<Remainder> remainder; ///< It must be cut before the next two are used.
    const Scope& scope;
    const GraphData& graph;
    Lattice lattice;
};

} // namespace actimax
