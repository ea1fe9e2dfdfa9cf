// Where an edge list's header is, if it has one.

#include "core/io/formats/header.hpp"
#include "core/io/formats/profile.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

/// pandas names a frame's columns 0, 1, ... and leaves the name of its index empty.
bool is_pandas_header(std::span<const Row> rows) {
    const std::vector<std::string>& names = rows[0].fields;
    if (rows.size() < 2 || names.size() < 2 || rows[1].fields.empty()) {
        return false;
    }
    if (names[0].empty()) {
        return names.size() > 2 && !rows[1].fields[0].empty();
    }
    const auto has_number = [](const Row& row) {
        return row.fields.size() < 2 || parse_number(row.fields[0]) || parse_number(row.fields[1]);
    };
    return names[0] == "0" && names[1] == "1" && (names.size() == 2 || names[2] == "2") &&
           std::ranges::none_of(rows.subspan(1), has_number);
}

/// Whether the first row's ends stand apart from the others: "who,whom", or "0,1" over "101,102".
bool stands_apart(std::span<const Row> rows) {
    const std::vector<std::string>& names = rows[0].fields;
    if (!has_integer_ends(rows[0])) {
        return names.size() >= 2 && !labels_recur(rows[0], rows.subspan(1), {});
    }
    return names[0] == "0" && names[1] == "1" &&
           std::ranges::all_of(rows.subspan(1), [](const Row& row) {
               return row.fields.size() > 1 && row.fields[0].size() > 1 && row.fields[1].size() > 1;
           });
}

/// A header of unknown names, below any titles of one field.
std::optional<std::size_t> guess_header(std::span<const Row> rows, bool certain, char separator,
                                        std::vector<Message>& notices) {
    const auto is_title = [](const Row& row) {
        return row.fields.size() == 1 && !all_digits(row.fields[0]);
    };
    const auto rest = rows.subspan(std::ranges::find_if_not(rows, is_title) - rows.begin());
    if (rest.empty()) {
        return std::nullopt;
    }
    if (!certain && (differs_like_a_header(rest) || is_pandas_header(rest))) {
        notices.push_back(
            fmt::format("line {} was taken as a header; if it is an arc, pass ", rest[0].line) +
            mention("header", "no"));
    } else if (!certain) {
        if (separator != blanks && rows.size() >= enough_rows && stands_apart(rows)) {
            notices.push_back(
                fmt::format("line {} was read as an arc; if it is a header, pass ", rows[0].line) +
                mention("header", "yes"));
        }
        return std::nullopt;
    }
    return rows.size() - rest.size();
}

/// Rows above a header are titles unless they have ids, or labels that come again below it.
bool titles_above(std::span<const Row> rows, std::size_t header) {
    const EndFields ends = named_ends(rows[header].fields)
                               .value_or(ends_by_role(rows[header].fields).value_or(EndFields{}));
    return std::ranges::none_of(rows.first(header), [&](const Row& row) {
        return has_integer_ends(row, ends) ||
               (row.fields.size() == rows[header].fields.size() && !row.fields[ends.tail].empty() &&
                !row.fields[ends.head].empty() &&
                labels_recur(row, rows.subspan(header + 1), ends));
    });
}

} // namespace

bool has_integer_ends(const Row& row, EndFields ends) {
    return row.fields.size() > std::max(ends.tail, ends.head) &&
           all_digits(row.fields[ends.tail]) && all_digits(row.fields[ends.head]);
}

TableStart find_table(const TableHead& head, std::optional<bool> has_header,
                      const std::string& ends, std::vector<Message>& notices) {
    Record asked;
    asked.split(ends, ',', Record::Comments::none);
    const auto has_asked = [&](std::span<const Row> rows, char /*separator*/) {
        return std::ranges::all_of(asked.fields(),
                                   [&](std::string_view name) {
                                       return all_digits(name) ||
                                              std::ranges::count(rows[0].fields, lower_case(name),
                                                                 lower_case) > 0;
                                   }) &&
               rows[0].fields.size() > 1;
    };
    // The row that has the names in --ends is the header.
    if (has_header != false && !std::ranges::all_of(asked.fields(), all_digits)) {
        if (const auto named = head.find_header(has_asked)) {
            return {named->separator, head.rows(named->separator), named->row};
        }
    }
    const auto known = has_header == false ? std::nullopt : head.find_header(is_known_header);
    if (known) {
        std::vector<Row> rows = head.rows(known->separator);
        if (titles_above(rows, known->row)) {
            return {known->separator, std::move(rows), known->row};
        }
    }
    const char separator = head.likely_separator();
    std::vector<Row> rows = head.rows(separator);
    const auto header = has_header == false
                            ? std::nullopt
                            : guess_header(rows, has_header.has_value(), separator, notices);
    return {separator, std::move(rows), header};
}

} // namespace actimax
