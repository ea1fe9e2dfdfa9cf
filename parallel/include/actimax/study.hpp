#pragma once

// For experiments: many budgets at once, and the speed of sampling alone.

#include <actimax/solve.hpp>

#include <cstdint>
#include <functional>
#include <vector>

namespace actimax {

/// Gets one budget's solution. The call holds `kept_bytes` meanwhile, beside the graph and the
/// strategy.
using OnSolution = std::function<void(double budget, Solution solution, std::uint64_t kept_bytes)>;

/// Solves for each budget in place of the options' own, the largest first. The certified method
/// draws one pool for them all. Each solution has the guarantee of a solve with its own delta, and
/// counts only the time and the samples that it added. It may lack the contributions, and the
/// candidates that were not chosen. The limits are for the whole call, which
/// throws LimitError at the first budget for which they leave no result.
void solve_budgets(const Strategy& strategy, std::vector<double> budgets,
                   const SolveOptions& options, const Control& control,
                   const OnSolution& on_solution);

struct SamplingTime {
    std::uint64_t entries = 0; ///< The nodes in all the samples.
    double seconds = 0;
    double processor_seconds = 0; ///< Of the whole process, in that time.
    double serial_seconds = 0;    ///< As in `PhaseSeconds`.
};

/// Times the drawing and storing of so many whole samples, for the options' model, objective,
/// audience, deadline and seed. Throws LimitError unless all are drawn.
SamplingTime time_sampling(const Graph& graph, std::uint64_t samples,
                           const SolveOptions& options = {}, const Control& control = {});

} // namespace actimax
