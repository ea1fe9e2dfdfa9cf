// Ledgers as tables: rows of a name and a number, with or without a header, or bare names.

#include "core/io/formats/ends.hpp"
#include "core/io/formats/headings.hpp"
#include "core/io/formats/roles.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/table_file.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

class LedgerReader {
public:
    LedgerReader(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                 bool is_frame)
        : kind_(kind), records_(input), builder_(kind) {
        const TableHead head(input, 0);
        const auto found = is_frame ? TableHead::Header{',', 0} : sure_header(head);
        separator_ = found ? found->separator : likely_separator(head);
        const std::vector<Row> rows = head.rows(separator_);
        const bool hinted = !rows.empty() && head.text_of(rows[0]).starts_with("sep=");
        if (const std::size_t at = found ? found->row : hinted ? 1 : 0; at < rows.size()) {
            take_header(head, rows[at], std::span(rows).subspan(at + 1), found.has_value(),
                        notices);
        }
        mark_ = is_frame ? DecimalMark::point : decimal_mark(rows, separator_, {roles_.name});
    }

    Ledger read() {
        while (records_.next(separator_)) {
            read_record();
        }
        if (shape_ == Shape::unknown && !kind_.is_roster) {
            throw Fault(fmt::format("the {} is empty; write {},{} rows{}", kind_.title, kind_.name,
                                    kind_.number,
                                    kind_.bare.empty() ? "" : ", or one name a line"));
        }
        return std::move(builder_.ledger);
    }

private:
    enum class Shape : std::uint8_t { unknown, columns, names };

    [[nodiscard]] bool is_entry(const Row& row) const {
        return row.fields.size() == 2 && kind_.knows(row.fields[0]) &&
               parse_number(row.fields[1], DecimalMark::either);
    }

    /// What stands above it is passed over, and so must not be entries.
    [[nodiscard]] std::optional<TableHead::Header> sure_header(const TableHead& head) const {
        const auto header = head.find_header([&](std::span<const Row> rows, char separator) {
            return is_ledger_header(rows[0], separator, kind_);
        });
        const auto above = header ? head.rows(header->separator, header->row) : std::vector<Row>();
        const auto enters = [&](const Row& row) { return is_entry(row); };
        return std::ranges::any_of(above, enters) ? std::nullopt : header;
    }

    /// The known names settle what the look of the rows cannot, as in "offer no 7,1".
    [[nodiscard]] char likely_separator(const TableHead& head) const {
        return std::ranges::max(
            {head.likely_separator(), '\t', ';', ',', '|'}, {}, [&](char separator) {
                return std::ranges::count_if(head.rows(separator),
                                             [&](const Row& row) { return is_entry(row); });
            });
    }

    /// Whether a first row is words such as "who,how much", or has pandas' ",0" or "0,1".
    [[nodiscard]] bool is_heading(const std::vector<std::string>& fields) const {
        const auto is_number = [](const std::string& field) {
            return parse_number(field, DecimalMark::either).has_value();
        };
        return !fields.empty() && !known_name(fields[0], kind_.knows) &&
               (index_width(fields) > 0 || fields == std::vector<std::string>{"0", "1"} ||
                (std::ranges::none_of(fields, is_number) &&
                 (separator_ != blanks || std::ranges::any_of(fields, heads_names))));
    }

    void take_header(const TableHead& head, Row header, std::span<const Row> rows, bool is_sure,
                     std::vector<std::string>& notices) {
        const std::string_view text = head.text_of(header);
        const std::string_view line = trim(text.substr(0, line_end(text)));
        if (kind_.heads_rows && kind_.heads_rows(line) && !known_name(line, kind_.knows)) {
            records_.skip_through(header);
            return;
        }
        header = with_unnamed_columns(head, std::move(header), rows, separator_);
        if (!is_sure && (!is_heading(header.fields) || known_name(line, kind_.knows))) {
            // In a sorted table, node 0 with the number 1 comes first as a matter of course.
            const auto first_number = [](const Row& row) {
                return parse_count(row.fields.empty() ? "" : row.fields[0]);
            };
            if (line == "0,1" && !std::ranges::is_sorted(rows, {}, first_number)) {
                notices.push_back(
                    fmt::format("in the {}, '0,1' was read as a row; if it is a header, delete it",
                                kind_.title));
            }
            return;
        }
        // Above bare names, two words are a title.
        const auto has_columns = [](const Row& row) { return row.fields.size() > 1; };
        if (is_sure || (has_columns(header) && std::ranges::any_of(rows, has_columns))) {
            roles_ = ledger_roles(header, rows, kind_, notices);
            width_ = header.fields.size();
            shape_ = Shape::columns;
            records_.skip_through(header);
        } else if (header.fields.size() == 1 ? heads_names(header.fields[0])
                                             : header.fields.size() == 2 && separator_ != blanks) {
            records_.skip_through(header);
        }
    }

    void read_record() {
        const std::string_view text = records_.record().text();
        const std::uint64_t line = records_.line();
        const bool may_be_bare = shape_ != Shape::columns && !kind_.bare.empty();
        // Only a table is guarded for certain, so in a list a name counts as it stands first.
        const auto whole_line =
            may_be_bare ? known_name(trim(text), kind_.knows, false) : std::nullopt;
        if (whole_line) {
            shape_ = Shape::names;
            builder_.add(*whole_line, std::nullopt, line);
            return;
        }
        record_.split(text, separator_, Record::Comments::none);
        const std::vector<std::string_view>& fields = record_.fields();
        const std::string_view field = roles_.name < fields.size() ? fields[roles_.name] : "";
        const std::optional<std::string> name =
            known_name(field, kind_.knows, shape_ == Shape::columns);
        if (!name && records_.record().is_comment()) {
            return;
        }
        record_.check(line);
        if (shape_ == Shape::unknown) {
            // An unknown "Ann Smyth" is a name with a slip, and no row without a number.
            const bool has_columns =
                fields.size() > 1 &&
                (name || separator_ != blanks || parse_number(fields.back(), DecimalMark::either));
            shape_ = has_columns || !may_be_bare ? Shape::columns : Shape::names;
        }
        const std::string named = name.value_or(to_utf8(field));
        if (shape_ == Shape::columns) {
            builder_.add(named, number_in(fields, line), line);
        } else if (fields.size() > 1 && name) {
            throw Fault(
                line,
                fmt::format(
                    "the rows above have no {}, but this one has; give one in every row or in none",
                    kind_.number));
        } else {
            builder_.add(fields.size() > 1 ? to_utf8(trim(text)) : named, std::nullopt, line);
        }
    }

    [[nodiscard]] std::optional<double> number_in(const std::vector<std::string_view>& fields,
                                                  std::uint64_t line) const {
        if (fields.size() > width_) {
            throw Fault(line, fmt::format("the row has {} fields, not {}; quote a name or a "
                                          "number that holds the separator",
                                          fields.size(), width_));
        }
        if (!roles_.number) {
            return std::nullopt;
        }
        if (fields.size() <= *roles_.number || fields[*roles_.number].empty()) {
            throw Fault(line, fmt::format("the row has no {}; give one in every row{}",
                                          kind_.number, kind_.bare.empty() ? "" : " or in none"));
        }
        const std::string_view text = fields[*roles_.number];
        const std::optional<double> number = parse_number(text, mark_);
        if (!number) {
            throw Fault(line, fmt::format("the {} is {}, {}", kind_.number, quote(text),
                                          why_not_a_number(text)));
        }
        return number;
    }

    const LedgerKind& kind_;
    RecordReader records_;
    Record record_;
    LedgerBuilder builder_;
    char separator_ = ',';
    DecimalMark mark_ = DecimalMark::point;
    Shape shape_ = Shape::unknown;
    LedgerRoles roles_;
    std::size_t width_ = 2;
};

} // namespace

Ledger read_ledger_table(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                         bool is_frame) {
    return LedgerReader(input, kind, notices, is_frame).read();
}

} // namespace actimax
