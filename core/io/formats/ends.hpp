#pragma once

// Which two columns of a table are an arc's ends, and whether they look it.

#include "core/io/formats/header.hpp"

#include <vector>

namespace actimax {

/// Enough rows for the ends of a large graph to meet, and still parsed in a millisecond or two.
inline constexpr std::size_t rows_for_ends = 4000;

/// The columns that `--ends` names.
EndFields given_ends(const std::string& option, std::span<const std::string> names,
                     std::size_t width);

/// The ends by what the header means, which may be empty, and by the values where that is open.
/// `all` says that no more rows follow.
EndFields find_ends(std::span<const std::string> names, std::span<const Row> rows, bool all);

/// Whether the first column can be the row names for which R writes no heading.
bool has_row_names(std::span<const Row> rows, bool quoted);

/// A warning if `ends` do not look like those of a graph.
std::optional<Message> doubt_ends(EndFields ends, std::span<const Row> rows, bool all,
                                  char separator);

/// Throws Fault for rows that are sure to give a wrong graph, whichever columns are the ends.
void refuse_other_shapes(EndFields ends, std::span<const Row> rows, bool all, char separator);

/// Throws Fault if `ends`, which no name speaks for, are among the cells of a matrix.
void refuse_matrix(std::span<const std::string> names, EndFields ends, std::span<const Row> rows);

/// Finds the ends, refuses other shapes, and adds to `notices` where the ends are a guess.
EndFields judge_ends(std::span<const std::string> names, std::span<const Row> rows, bool all,
                     char separator, std::vector<Message>& notices);

} // namespace actimax
