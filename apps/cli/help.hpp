#pragma once

#include "cli/syntax.hpp"

namespace actimax::app {

std::string program_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);

} // namespace actimax::app
