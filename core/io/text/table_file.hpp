#pragma once

#include "core/io/text/table.hpp"

#include <string>
#include <string_view>

namespace actimax {

/// Opens a table as a graph is opened: unpacked, and decoded to UTF-8. `encoding` is for a table
/// that is not UTF-8 already, as the plans that actimax writes are.
Input open_text(const std::string& path, const std::string& encoding, const Pulse& pulse);

/// Reads the records of a table one by one.
class RecordReader {
public:
    explicit RecordReader(Input& input) : input_(input) {}

    /// Passes over everything up to the end of `row`, which must be from the table's head.
    void skip_through(const Row& row);

    /// Moves to the next record that is not blank; it may be a comment. False at the end.
    bool next(char separator);

    [[nodiscard]] const Record& record() const { return record_; }
    [[nodiscard]] std::uint64_t line() const { return line_; }

private:
    Input& input_;
    Record record_;
    std::uint64_t lines_read_ = 0;
    std::uint64_t line_ = 0;
};

/// A CSV field that no spreadsheet takes for a formula, and no reader here for a comment.
std::string safe_field(std::string_view label);

/// A field without the apostrophe that `safe_field` would have put before it.
std::string_view without_guard(std::string_view field);

} // namespace actimax
