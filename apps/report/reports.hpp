#pragma once

#include "output/records.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

/// `reach` is an evaluation of the plan with its nodes, unless a limit left no room for one.
std::string solve_report(const Arguments& arguments, const Strategy& strategy,
                         const Solution& solution, const std::optional<Evaluation>& reach,
                         const Run& run);
std::string evaluate_report(const Arguments& arguments, const Strategy& strategy, const Plan& plan,
                            const Evaluation& evaluation);
std::string compare_report(const Arguments& arguments, const Graph& graph,
                           const Comparison& comparison);
std::string scale_report(const Arguments& arguments, const Graph& graph, const Scaling& scaling);

} // namespace actimax::app
