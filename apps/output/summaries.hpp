#pragma once

// The sentences and tables that the terminal and the reports have in common.

#include "output/reach.hpp"
#include "output/records.hpp"
#include "output/table.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

/// "example: 2,000 nodes, 12,000 arcs".
std::string graph_summary(const Graph& graph);

std::string model_name(Model model);

/// The model and the probability.
std::string spreading_summary(const Arguments& arguments);

/// "seed 1", or "seeds 1 to 5".
std::string seeds_of(const Arguments& arguments);

/// The settings that it takes to repeat a solve, beside the problem.
std::string solver_origin(const Arguments& arguments);

/// The model, the weights and the strategy.
std::string problem_summary(const Arguments& arguments);

/// The lines that open a command's text: the graph, the problem and any campaign.
std::string heading_text(const Arguments& arguments, const Graph& graph);

/// The same for a page, with what ended the work early. Some may be empty.
std::vector<std::string> heading_lines(const Arguments& arguments, const Graph& graph,
                                       StoppedBy stopped_by);

/// Whether the value is simply the number of active nodes.
bool counts_nodes(const Arguments& arguments);

/// The label of an axis of values.
std::string value_label(const Arguments& arguments);

/// What the value counts, such as "activity" or "active nodes".
std::string unit_of(const Arguments& arguments);

/// What the given plan is worth alone, and what the new one adds.
std::string given_summary(const Interval& given, const Interval& together);

/// What a `value` has beyond what the active nodes are `already` worth.
std::string added_summary(double already, const Interval& value);

/// The ratio, the ceiling on the optimum, and the confidence.
std::string proof_summary(const Solution& solution);

/// The total, the threads and the memory.
std::string run_summary(const Run& run);

/// "load 1.2 ms, sample 30 ms, ...", for the phases that ran.
std::string phase_summary(const Seconds& seconds);

/// What ended a run early, as in "stopped by the time limit"; empty if nothing did.
std::string early_end(StoppedBy stopped_by);

/// The largest allocations, for a terminal. `for_the_rest` says where the others are.
std::string plan_text(const Plan& plan, const Reach& reach, std::span<const double> contributions,
                      const std::string& for_the_rest);

/// The largest groups likewise, and a blank line. Empty if there are none.
std::string groups_text(const Arguments& arguments, const Reach& reach);

/// What is timed: "solve" or "drawing".
std::string work_of(const Scaling& scaling);

/// One row for each thread count.
Table scaling_table(const Scaling& scaling);

/// One row for each phase at each thread count.
Table phase_table(const Scaling& scaling);

} // namespace actimax::app
