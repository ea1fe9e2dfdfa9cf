#pragma once

// The text of a dense matrix, as both its reader and its detection see it.

#include "core/io/assembly/arc_table.hpp"
#include "core/io/text/scanner.hpp"

namespace actimax {

using Cells = std::vector<std::string>;

/// A cell's number. Spreadsheets leave a cell without an arc empty, or write a dash.
std::optional<double> cell_value(std::string_view cell);
bool all_values(std::span<const std::string> cells);

/// Reads rows of any length.
class MatrixRows {
public:
    /// The longest row is counted against `charged`, unless that is null.
    MatrixRows(Input& input, ArcTable* charged);

    /// The first row that is not a title or the number of nodes.
    Cells first();
    /// Empty at the end.
    Cells next();

    std::uint64_t line = 0; ///< Of the last row.

private:
    std::string separators_;
    Scanner scanner_;
    ArcTable* charged_;
    std::size_t most_bytes_ = 0;
};

/// What stands beside the numbers.
struct Frame {
    Cells names;            ///< Of the columns; empty if there is no header.
    bool row_names = false; ///< Whether each row starts with its name.
};

/// `rows` counts these two as well, and is 0 if there are too many to count.
Frame frame_of(Cells first, const Cells& second, std::size_t rows, std::optional<bool> has_header);

} // namespace actimax
