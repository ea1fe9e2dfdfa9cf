#include "core/io/formats/named_rows.hpp"

#include "core/io/formats/headings.hpp"
#include "core/io/formats/roles.hpp"
#include "core/io/text/encoding.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

bool has_known_name(const Row& row, const LedgerKind& kind) {
    return std::ranges::any_of(row.fields, [&](const std::string& field) {
        return known_name(field, kind.knows).has_value();
    });
}

bool may_be_entry(const Row& row, const LedgerKind& kind) {
    return has_known_name(row, kind) ||
           std::ranges::any_of(row.fields, [](const std::string& field) {
               return parse_number(field, DecimalMark::either).has_value();
           });
}

/// A row of headings that say what they are, with nothing but titles above it.
std::optional<TableHead::Header> telling_header(const TableHead& head, const LedgerKind& kind) {
    const auto tells = [&](const std::string& heading) {
        return heads_names(heading) || (kind.heads_rows && kind.heads_rows(heading));
    };
    const auto header = head.find_header([&](std::span<const Row> rows, char separator) {
        const Row& row = rows[0];
        // Any title has blanks, and some have a comma, but few have the width of the table.
        // With nothing below it, "user 7" is no header either.
        const bool fits = rows.size() == 1 ? index_width(row.fields) > 0 || !may_be_entry(row, kind)
                          : separator == blanks
                              ? rows[1].fields.size() - row.fields.size() < 2
                              : separator == head.likely_separator() || rows[1].fields.size() > 1 ||
                                    head.likely_separator() == blanks;
        return row.fields.size() > 1 && fits && !known_name(row.fields[0], kind.knows) &&
               (index_width(row.fields) > 0 || std::ranges::any_of(row.fields, tells));
    });
    const auto above = header ? head.rows(header->separator, header->row) : std::vector<Row>();
    const auto is_entry = [&](const Row& row) {
        return !row.fields.empty() && kind.knows(row.fields[0]);
    };
    return std::ranges::any_of(above, is_entry) ? std::nullopt : header;
}

/// Failing that, a first row of several words that name nobody, above other rows.
std::optional<TableHead::Header> likely_header(const TableHead& head, const LedgerKind& kind) {
    const char separator = head.likely_separator();
    const std::vector<Row> rows = head.rows(separator);
    const auto first = std::ranges::find_if(
        rows, [&](const Row& row) { return row.fields.size() > 1 || has_known_name(row, kind); });
    if (rows.end() - first < 2 || may_be_entry(*first, kind)) {
        return std::nullopt;
    }
    return TableHead::Header{separator, static_cast<std::size_t>(first - rows.begin())};
}

} // namespace

NamedRows::NamedRows(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                     bool is_frame)
    : kind_(kind), records_(input) {
    const TableHead head(input, 0);
    auto found = is_frame ? TableHead::Header{',', 0} : telling_header(head, kind);
    found = found ? found : likely_header(head, kind);
    separator_ = found ? found->separator : head.likely_separator();
    const std::vector<Row> rows = head.rows(separator_);
    if (!found || rows.empty()) {
        for (const Row& row : rows) {
            width_ = std::max(width_, row.fields.size());
        }
        return;
    }
    const std::span<const Row> below = std::span(rows).subspan(found->row + 1);
    header_ = with_unnamed_columns(head, rows[found->row], below, separator_);
    std::ranges::transform(header_.fields, header_.fields.begin(),
                           [](const std::string& heading) { return to_utf8(heading); });
    width_ = header_.fields.size();
    name_column_ = width_ > 1 ? column_of_names(header_, below, kind, notices) : 0;
    records_.skip_through(header_);
}

std::string NamedRows::title(std::size_t column) const {
    return column < header_.fields.size() && !header_.fields[column].empty()
               ? quote(header_.fields[column])
               : std::to_string(column + 1);
}

bool NamedRows::next() {
    while (records_.next(separator_)) {
        record_.split(records_.record().text(), separator_, Record::Comments::none);
        name_ = known_name(cell(name_column_), kind_.knows);
        if (!name_ && records_.record().is_comment()) {
            continue;
        }
        record_.check(line());
        const std::size_t fields = record_.fields().size();
        // Between blanks, nothing shows which cell is missing.
        if (fields > width_ || (separator_ == blanks && fields < width_)) {
            throw Fault(line(), fmt::format("the row has {} field{}, not {}; quote a cell that is "
                                            "empty or holds the separator",
                                            fields, fields == 1 ? "" : "s", width_));
        }
        if (fields > 0) {
            return true;
        }
    }
    return false;
}

std::string NamedRows::cell(std::size_t column) const {
    return column < record_.fields().size() ? to_utf8(record_.fields()[column]) : "";
}

} // namespace actimax
