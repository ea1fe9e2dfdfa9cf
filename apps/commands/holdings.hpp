#pragma once

// About what a command holds while it calls the library for something else.

#include <actimax/load.hpp>
#include <actimax/solve.hpp>

namespace actimax::app {

std::uint64_t bytes_of(const Campaign& campaign);
std::uint64_t bytes_of(const Graph& graph, const LoadOptions& options);

/// Without its plan, which an evaluation counts for itself.
std::uint64_t bytes_beside_plan(const Solution& solution);

} // namespace actimax::app
