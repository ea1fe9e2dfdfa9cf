#include "core/io/text/table_file.hpp"

#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/unpack.hpp"

namespace actimax {
namespace {

/// A spreadsheet runs a cell that starts so. An apostrophe is guarded too, so that the guard can
/// always be told from the label.
bool needs_guard(std::string_view label) {
    const std::string_view visible =
        label.substr(std::min(label.size(), label.find_first_not_of(' ')));
    return visible.find_first_of("=+-@\t\r\n'") == 0;
}

} // namespace

Input open_text(const std::string& path, const std::string& encoding, const Pulse& pulse) {
    Unpacked content = unpack(std::make_shared<File>(path, pulse), path, "", pulse);
    if (content.workbook) {
        throw Fault("this is a workbook, from which only graphs are read; save the table as CSV");
    }
    std::string_view head = content.input.peek(max_line_bytes);
    head = head.size() < max_line_bytes ? head : head.substr(0, head.find_last_of("\r\n"));
    // UTF-16 and ISO 2022 may pass for UTF-8, but for their zeros and escapes.
    const bool plain = is_utf8(head) && head.find_first_of({"\0\x1B", 2}) == std::string_view::npos;
    decode_text(content.input, plain ? "" : encoding);
    return std::move(content.input);
}

void RecordReader::skip_through(const Row& row) {
    input_.skip(row.end);
    lines_read_ = row.last_line;
}

bool RecordReader::next(char separator) {
    for (std::string_view text; !(text = input_.peek(longest_record)).empty();) {
        input_.skip(record_.split(text, separator));
        line_ = lines_read_ + 1;
        lines_read_ += record_.lines();
        if (record_.text().size() > max_line_bytes) {
            record_.check(line_);
        }
        if (!is_filler(record_.text())) {
            return true;
        }
    }
    return false;
}

std::string safe_field(std::string_view label) {
    std::string field = needs_guard(label) ? "'" : "";
    for (const char c : label) {
        field.append(c == '"' ? 2 : 1, c);
    }
    const bool plain = label.find_first_of(",;|\"\t\r\n") == std::string_view::npos &&
                       label.find_first_of("#%{[") != 0 && trim(label) == label;
    return plain ? field : '"' + field + '"';
}

std::string_view without_guard(std::string_view field) {
    return field.starts_with('\'') && needs_guard(field.substr(1)) ? field.substr(1) : field;
}

} // namespace actimax
