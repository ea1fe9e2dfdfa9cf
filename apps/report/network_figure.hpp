#pragma once

#include "report/network.hpp"
#include "report/page.hpp"

namespace actimax::app {

/// The picture of a network that has any vertices.
Page::Figure network_figure(const Network& network, const Graph& graph);

} // namespace actimax::app
