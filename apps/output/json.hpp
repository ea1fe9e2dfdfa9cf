#pragma once

// The JSON of each command. Paths, thread counts and limits stay out of `graph` and `settings`,
// so that equal problems give equal documents.

#include "output/records.hpp"
#include "request/arguments.hpp"

#include <actimax/convert.hpp>

#include <functional>
#include <iosfwd>

namespace actimax::app {

// These two grow with the plan or the graph. They ask for the `run` last, so that it covers them.
void write_solve_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                      const Solution& solution, const std::function<Run()>& run);
void write_evaluate_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                         const Evaluation& evaluation, const std::function<Run()>& run);

std::string compare_json(const Arguments& arguments, const Graph& graph,
                         const Comparison& comparison);
std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling);
std::string info_json(const GraphSummary& graph, const Run& run);
std::string generate_json(const GenerateOptions& options, const Run& run);
std::string datasets_json(std::span<const DatasetRecord> datasets);

} // namespace actimax::app
