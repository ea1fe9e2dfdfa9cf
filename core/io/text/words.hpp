#pragma once

#include "core/support/digits.hpp"

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace actimax {

constexpr bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

constexpr bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

/// Without blanks, no-break spaces and stray byte-order marks at either end.
std::string_view trim(std::string_view text);

std::string lower_case(std::string_view text);

/// Lower case without ASCII punctuation, so that "Node_1" and "node 1" are one name.
std::string plain_name(std::string_view text);

/// The runs of characters between blanks.
std::vector<std::string_view> split_words(std::string_view text);

/// In quotes for a message, cut short if it is long.
std::string quote(std::string_view text);

/// The first few of `items`, with commas between them.
std::string list_of(const std::vector<std::string>& items);

/// The decimal mark that a table is known to use. It decides only whether "1,234" and "1.234",
/// which could also be thousands, are read or refused. They are thousands in a table that
/// groups digits elsewhere, as in "1,250.5".
enum class DecimalMark : std::uint8_t {
    point,
    comma,
    either,
    point_with_groups,
    comma_with_groups
};

/// A number with a decimal point or comma; infinities and NaN are numbers too.
std::optional<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);

/// The digits of a whole number that is written as 7, 7.0 or 7e0, if a spreadsheet could hold it.
std::optional<std::string> whole_number(std::string_view text);

/// Whether a number lacks some of the digits before its point, as 1.2316E+18 does.
bool is_rounded(std::string_view text);

/// Whether `text` is a number with a `mark` that cannot be one of thousands.
bool shows_decimal_mark(std::string_view text, char mark);

/// Whether `text` is a number whose marks can only be read with thousands, such as "1,250.5".
bool shows_groups(std::string_view text);

/// Why `parse_number` refused `text`, to follow it in a message.
std::string_view why_not_a_number(std::string_view text);

} // namespace actimax
