#pragma once

#include "output/records.hpp"
#include "report/network.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

// These two have a `network` unless a limit left no room for one.
std::string solve_report(const Arguments& arguments, const Graph& graph, const Solution& solution,
                         const std::optional<Network>& network, const Run& run);
std::string evaluate_report(const Arguments& arguments, const Graph& graph, const Plan& plan,
                            const Evaluation& evaluation, const std::optional<Network>& network);

std::string compare_report(const Arguments& arguments, const Graph& graph,
                           const Comparison& comparison);
std::string scale_report(const Arguments& arguments, const Graph& graph, const Scaling& scaling);

} // namespace actimax::app
