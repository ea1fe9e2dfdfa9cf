#pragma once

#include "request/options.hpp"

#include <string>
#include <vector>

namespace actimax::app {

struct Command {
    std::string name;
    std::string summary;
    void (*run)(Session&);
    std::string operand; ///< GRAPH, NAME or nothing.
    std::vector<OptionGroup> groups;
    std::vector<std::string> examples;
};

/// The commands and their options: the one table behind parsing, help and suggestions.
std::vector<Command> all_commands();

} // namespace actimax::app
