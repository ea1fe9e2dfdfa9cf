#pragma once

#include <actimax/message.hpp>

#include <cstdint>
#include <optional>
#include <string>

namespace actimax::app {

/// What the program writes.
enum class Format : std::uint8_t { csv, html, edge_list, binary_graph };

/// A notice, if the file's name promises another format than the one that it gets.
std::optional<Message> misleading_ending(const std::string& path, Format written);

} // namespace actimax::app
