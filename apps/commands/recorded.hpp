#pragma once

#include "request/arguments.hpp"

#include <map>

namespace actimax::app {

/// What a plan's JSON says of its problem, by paths such as "settings.model".
using Recorded = std::map<std::string, std::string>;

/// A notice for each way in which the problem at hand is another, with the option that would match.
std::vector<Message> differences(const Recorded& recorded, const Arguments& arguments,
                                 const Graph& graph);

} // namespace actimax::app
