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
    /// For cells that need no quotes: numbers and the program's own words.
    [[nodiscard]] std::string csv() const;
};

/// One line of a summary, "Name       text", made printable.
std::string field(std::string_view name, std::string_view text);

} // namespace actimax::app
