#pragma once

#include <string>
#include <string_view>

namespace actimax::app {

/// Valid UTF-8 in which control characters and changes of writing direction are spelled \uXXXX,
/// as JSON spells them, so that no label can steer a terminal.
std::string printable(std::string_view text);

/// The same, but line breaks stay.
std::string printable_lines(std::string_view text);

/// Printable text that is safe in an HTML or SVG element or attribute.
std::string html(std::string_view text);

/// The columns that the text takes on a terminal.
std::size_t display_width(std::string_view text);

/// The text, cut with an ellipsis if it is wider than `width`.
std::string shortened(std::string_view text, std::size_t width);

} // namespace actimax::app
