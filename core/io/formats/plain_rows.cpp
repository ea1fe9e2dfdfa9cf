// The parsers for rows that hold nothing odd. They leave any other row to the one that knows all.

#include "core/io/formats/digits.hpp"
#include "core/io/formats/rows.hpp"

#include <bit>
#include <cstring>

namespace actimax {
namespace {

bool is_numeric(char c) {
    return is_digit(c) || c == '.' || c == '-' || c == 'e' || c == 'E' || c == '+';
}

bool separates(char c, char separator) {
    return c == separator || (separator == blanks && c == '\t');
}

std::size_t length_with_line_end(const char* row, const char* end) {
    return static_cast<std::size_t>(end - row) + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
}

/// The first separator, or byte that is outside ASCII or comes before '$' in it: blanks, line
/// breaks, quotes and # are among those. It looks at eight bytes at a time.
const char* end_of_word(const char* at, char separator) {
    constexpr std::uint64_t each = 0x0101010101010101;
    for (;; at += sizeof(std::uint64_t)) {
        std::uint64_t bytes = 0;
        std::memcpy(&bytes, at, sizeof(bytes));
        const std::uint64_t others = bytes ^ (each * static_cast<unsigned char>(separator));
        // A borrow may mark a later byte too, but never an earlier one.
        const std::uint64_t stops = (bytes | (bytes - each * '$') | (others - each)) & (each << 7U);
        if (stops != 0) {
            return at + std::countr_zero(stops) / 8;
        }
    }
}

} // namespace

/// Reads a row of plain integer ids and numbers, and returns its length; 0 for any other row.
std::size_t RowParser::parse_numeric_row(std::string_view text, ArcBatch& batch) {
    const char* row = text.data();
    const char separator = layout_.separator;
    Ends<Key> ends{};
    const char* at = scan_id(row, ends.tail);
    at = at != nullptr && separates(*at, separator) ? scan_id(at + 1, ends.head) : nullptr;
    if (at == nullptr) {
        return 0;
    }
    words_.clear();
    while (separates(*at, separator) && is_numeric(at[1])) {
        const char* start = ++at;
        while (is_numeric(*at)) {
            ++at;
        }
        words_.emplace_back(start, at);
    }
    at += *at == ' ' ? 1 : 0;
    const std::optional<NodeId> last = table_.declared.numbered_nodes;
    if (!is_line_end(*at) || words_.size() + 2 != layout_.usual_width ||
        static_cast<std::size_t>(at - row) > max_line_bytes ||
        (last && std::max(ends.tail - 1, ends.head - 1) >= *last)) {
        return 0;
    }
    ++report_.lines;
    batch.add(ends.tail, ends.head);
    for (std::size_t kept = 0; kept < table_.kept.size(); ++kept) {
        const std::size_t index = table_.columns[table_.kept[kept]].number - 3;
        batch.add_value(kept, index < words_.size() ? words_[index] : std::string_view(),
                        report_.lines, layout_.decimal_mark);
    }
    return length_with_line_end(row, at);
}

/// Reads a row of bare ASCII words, and returns its length; 0 for any other row.
std::size_t RowParser::parse_word_row(std::string_view text, ArcBatch& batch) {
    const char* row = text.data();
    const char* at = row;
    const std::size_t width = layout_.usual_width;
    words_.resize(width);
    for (std::size_t index = 0; index < width; ++index) {
        const char* start = index > 0 ? at + 1 : at;
        at = end_of_word(start, layout_.separator);
        if (at == start || *start == '{' ||
            !(index + 1 < width ? separates(*at, layout_.separator) : is_line_end(*at))) {
            return 0;
        }
        words_[index] = {start, at};
    }
    const std::string_view tail = words_[layout_.tail_field];
    const std::string_view head = words_[layout_.head_field];
    if (*row == '%' || static_cast<std::size_t>(at - row) > max_label_bytes ||
        is_missing_mark(tail) || is_missing_mark(head) || repeats_header(words_)) {
        return 0;
    }
    const std::uint64_t line = ++report_.lines;
    const auto end_of = [&](std::string_view word) {
        return is_digit(word[0]) ? end_named(word, line) : NamedEntries::End{.name = word};
    };
    named_.add(end_of(tail), end_of(head), Way::as_file, batch);
    for (std::size_t kept = 0; kept < table_.kept.size(); ++kept) {
        const std::size_t index = table_.columns[table_.kept[kept]].number - 1;
        batch.add_value(kept, index < width ? words_[index] : std::string_view(), line,
                        layout_.decimal_mark);
    }
    return length_with_line_end(row, at);
}

} // namespace actimax
