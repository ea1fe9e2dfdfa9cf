#pragma once

// The numbers behind the picture of a network.

#include "output/table.hpp"
#include "report/network.hpp"

namespace actimax::app {

std::string tooltip(const Network::Vertex& vertex);

Table vertex_table(const Network& network);

} // namespace actimax::app
