#pragma once

// Tables of any width in which each row is about one node or action.

#include "core/io/formats/ledger.hpp"
#include "core/io/text/table_file.hpp"

namespace actimax {

class NamedRows {
public:
    /// Finds the header, if there is one, and the column of the names. `is_frame` is as for a
    /// ledger, and a guess adds to `notices`.
    NamedRows(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
              bool is_frame);

    /// It has no fields if the table has none.
    [[nodiscard]] const Row& header() const { return header_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::size_t name_column() const { return name_column_; }

    /// The column's heading in quotes, or else its number.
    [[nodiscard]] std::string title(std::size_t column) const;

    /// Moves to the next row, or returns false at the end. Throws Fault if it is malformed.
    bool next();

    [[nodiscard]] std::uint64_t line() const { return records_.line(); }
    [[nodiscard]] std::string cell(std::size_t column) const;
    /// Nothing if the row's name is unknown.
    [[nodiscard]] const std::optional<std::string>& name() const { return name_; }

private:
    const LedgerKind& kind_;
    RecordReader records_;
    Record record_;
    char separator_ = ',';
    Row header_;
    std::size_t width_ = 0;
    std::size_t name_column_ = 0;
    std::optional<std::string> name_;
};

} // namespace actimax
