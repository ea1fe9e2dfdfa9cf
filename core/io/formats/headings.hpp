#pragma once

// What the name above a column says, in a table of any kind.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace actimax {

/// "~startNodeId" and "START_NODE_ID" both give start, node and id. Nothing from a '(' on counts,
/// so there may be no words where `plain_name` finds letters.
std::vector<std::string> words_of(std::string_view name);

bool is_word_for_node(std::string_view word);

/// Whether a column may give each node a weight, an amount or a cost.
bool names_a_number(std::string_view name);

/// What a column's name says that it holds.
enum class Meaning : std::uint8_t {
    unknown,
    record, ///< A number for the row.
    detail  ///< A time, a type or a weight.
};

Meaning meaning_of(std::string_view name);

/// The columns at the start that have no name, as the index of pandas and the row names of R.
std::size_t index_width(std::span<const std::string> names);

} // namespace actimax
