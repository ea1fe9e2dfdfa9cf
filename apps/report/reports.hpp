#pragma once

#include "output/comparison.hpp"
#include "output/reach.hpp"
#include "output/report.hpp"
#include "output/scenarios.hpp"
#include "report/network.hpp"
#include "report/rivals.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

// These two have a `network`, and a plan that spends anything has `rivals`, unless a limit left no
// room.
Report solve_report(const Arguments& arguments, const Graph& graph, const Solution& solution,
                    const Reach& reach, const std::optional<Network>& network,
                    const std::optional<Rivals>& rivals, const Run& run);
Report evaluate_report(const Arguments& arguments, const Graph& graph, const Plan& plan,
                       const Reach& reach, const std::optional<Network>& network);

Report compare_report(const Arguments& arguments, const Graph& graph, const Comparison& comparison);
Report scenarios_report(const Arguments& arguments, const Graph& graph, const Scenarios& scenarios);
Report scale_report(const Arguments& arguments, const Graph& graph, const Scaling& scaling);

} // namespace actimax::app
