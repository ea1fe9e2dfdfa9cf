#pragma once

// The JSON of each command. Paths, thread counts and limits stay out of `graph` and `settings`,
// so that equal problems give equal documents.

#include "output/records.hpp"
#include "request/arguments.hpp"

#include <actimax/convert.hpp>

namespace actimax::app {

std::string solve_json(const Arguments& arguments, const Graph& graph, const Solution& solution,
                       const Run& run);
std::string evaluate_json(const Arguments& arguments, const Graph& graph,
                          const Evaluation& evaluation, const Run& run);
std::string compare_json(const Arguments& arguments, const Graph& graph,
                         const Comparison& comparison);
std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling);
std::string info_json(const GraphSummary& graph, const Run& run);
std::string generate_json(const GenerateOptions& options, const Run& run);
std::string datasets_json(std::span<const DatasetRecord> datasets);

} // namespace actimax::app
