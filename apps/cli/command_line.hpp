#pragma once

#include "request/arguments.hpp"

#include <optional>

namespace actimax::app {

struct CommandLine {
    Arguments arguments;
    std::vector<Message> notices{};
};

/// Returns nothing if the line asked only for help or the version, which is then printed.
std::optional<CommandLine> parse_command_line(int argc, char** argv);

} // namespace actimax::app
