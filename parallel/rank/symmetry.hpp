#pragma once

#include "core/graph/graph_data.hpp"
#include "parallel/runtime/run.hpp"

namespace actimax {

/// Whether every arc has its reverse, however the file listed them.
bool is_symmetric(Run& run, const GraphData& graph);

} // namespace actimax
