#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

/// Rows of plain text under a header. Each rendering does its own escaping.
struct Table {
    using Row = std::vector<std::string>;

    Row header;
    std::size_t word_columns = 1; ///< These come first and align left; the rest align right.
    std::vector<Row> rows;

    void drop_empty_columns();

    /// Indented and aligned, for a terminal.
    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string markup() const;
    /// Cells that are neither numbers nor the program's own words need `text_cell`.
    [[nodiscard]] std::string csv() const;
};

/// Any text as one field of a CSV, which a spreadsheet will not take for a formula.
std::string text_cell(std::string_view text);

/// One line of a summary, "Name       text", made printable.
std::string field(std::string_view name, std::string_view text);

} // namespace actimax::app
