#pragma once

// The JSON of each command. Paths, thread counts and limits stay out of `graph` and `settings`,
// so that equal problems give equal documents.

#include "output/comparison.hpp"
#include "output/reach.hpp"
#include "output/scenarios.hpp"
#include "request/arguments.hpp"

#include <actimax/convert.hpp>

#include <functional>
#include <iosfwd>

namespace actimax::app {

// These grow with the plans or the graph. Most ask for the `run` last, so that it covers them.
void write_solve_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                      const Solution& solution, const Reach& reach,
                      const std::function<Run()>& run);
void write_evaluate_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                         const Reach& reach, const std::function<Run()>& run);
void write_rank_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                     const Ranking& ranking, const std::function<Run()>& run);
void write_compare_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                        const Comparison& comparison);
void write_scenarios_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                          const Scenarios& scenarios);

std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling);
std::string info_json(const GraphSummary& graph, const std::optional<Degrees>& degrees,
                      const Run& run);
std::string generate_json(const GenerateOptions& options, const Run& run);
std::string datasets_json(std::span<const DatasetRecord> datasets);

} // namespace actimax::app
