#pragma once

#include "report/network.hpp"
#include "report/page.hpp"

namespace actimax::app {

/// The picture of a network that has any vertices, with chances from so many cascades.
Page::Figure network_figure(const Network& network, const Graph& graph, std::uint64_t runs);

} // namespace actimax::app
