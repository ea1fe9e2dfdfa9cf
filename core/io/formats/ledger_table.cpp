// Ledgers as tables: rows of a name and a number, with or without a header, or bare names.

#include "core/io/formats/ledger.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/table_file.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <cstdlib>
#include <memory>
#include <utility>

namespace actimax {
namespace {

std::optional<std::size_t> name_field(const Row& header) {
    return find_field(header, {"action", "node", "label", "name", "id"});
}

/// A known name that differs from `text` only in how its accents are stored, as after a Mac has
/// saved one of the two files.
std::optional<std::string> known_equivalent(const std::string& text, const LedgerKind& kind) {
    for (const auto normalise : {utf8proc_NFC, utf8proc_NFD}) {
        const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> bytes(
            normalise(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str())), std::free);
        const char* name = reinterpret_cast<const char*>(bytes.get());
        if (name != nullptr && text.find('\0') == std::string::npos && kind.knows(name)) {
            return name;
        }
    }
    return std::nullopt;
}

class LedgerReader {
public:
    LedgerReader(Input& input, const LedgerKind& kind)
        : kind_(kind), records_(input), builder_(kind) {
        const TableHead head(input, 0);
        const auto header = head.find_header([&](std::span<const Row> rows, char) {
            return name_field(rows[0]) && number_field(rows[0]);
        });
        separator_ = header ? header->separator : likely_separator(head);
        const std::vector<Row> rows = head.rows(separator_);

        if (header) {
            const Row& names = rows[header->row];
            name_field_ = *name_field(names);
            number_field_ = *number_field(names);
            width_ = names.fields.size();
            shape_ = Shape::pairs;
            records_.skip_through(names);
        }
        mark_ = decimal_mark(rows, separator_, {name_field_});
    }

    Ledger read() {
        while (records_.next(separator_)) {
            read_record();
        }
        if (shape_ == Shape::unknown) {
            throw Fault(fmt::format("the {} is empty; write {},{} rows{}", kind_.title, kind_.name,
                                    kind_.number,
                                    kind_.bare.empty() ? "" : ", or one name a line"));
        }
        return std::move(builder_.ledger);
    }

private:
    enum class Shape : std::uint8_t { unknown, pairs, names };

    [[nodiscard]] std::optional<std::size_t> number_field(const Row& header) const {
        return find_field(header, {kind_.number, std::string(kind_.number) + "s"});
    }

    /// The known names settle what the look of the rows cannot, as in "offer no 7,1".
    [[nodiscard]] char likely_separator(const TableHead& head) const {
        return std::ranges::max(
            {head.likely_separator(), '\t', ';', ',', '|'}, {}, [&](char separator) {
                return std::ranges::count_if(head.rows(separator), [&](const Row& row) {
                    return row.fields.size() == 2 && kind_.knows(row.fields[0]) &&
                           parse_number(row.fields[1], DecimalMark::either);
                });
            });
    }

    /// The known name in a field, if it holds one.
    [[nodiscard]] std::optional<std::string> name_in(std::string_view field) const {
        const std::string text = to_utf8(field);
        // Only a table is guarded for certain, so in a list a name counts as it stands first.
        const std::string_view unguarded = without_guard(text);
        const bool literal_first = shape_ != Shape::pairs && kind_.knows(text);
        if (!literal_first && kind_.knows(unguarded)) {
            return std::string(unguarded);
        }
        return kind_.knows(text) ? std::optional(text) : known_equivalent(text, kind_);
    }

    void read_record() {
        const std::string_view text = records_.record().text();
        const std::uint64_t line = records_.line();
        const bool may_be_bare = shape_ != Shape::pairs && !kind_.bare.empty();
        const auto whole_line = may_be_bare ? name_in(trim(text)) : std::nullopt;
        if (whole_line) {
            shape_ = Shape::names;
            builder_.add(*whole_line, std::nullopt, line);
            return;
        }
        record_.split(text, separator_, Record::Comments::none);
        const std::vector<std::string_view>& fields = record_.fields();
        const std::string_view field = name_field_ < fields.size() ? fields[name_field_] : "";
        const std::optional<std::string> name = name_in(field);
        if (!name && (records_.record().is_comment() || is_heading(fields))) {
            return;
        }
        record_.check(line);
        if (shape_ == Shape::unknown) {
            shape_ = fields.size() > 1 || !may_be_bare ? Shape::pairs : Shape::names;
        }
        const std::string named = name.value_or(to_utf8(field));
        if (shape_ == Shape::pairs) {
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

    /// A first row such as "node", or "user,discount", that holds no known name.
    bool is_heading(const std::vector<std::string_view>& fields) {
        if (shape_ != Shape::unknown || fields.empty() || std::exchange(heading_seen_, true)) {
            return false;
        }
        if (fields.size() == 1) {
            return is_one_of(plain_name(fields[0]),
                             {"action", "node", "label", "name", "id", "seed", "actions", "nodes",
                              "seeds", "audience"});
        }
        return fields.size() == 2 && separator_ != blanks && !parse_number(fields[0]) &&
               !parse_number(fields[1], DecimalMark::either);
    }

    [[nodiscard]] double number_in(const std::vector<std::string_view>& fields,
                                   std::uint64_t line) const {
        if (fields.size() > width_ && name_field({.fields = {fields.begin(), fields.end()}})) {
            throw Fault(line, fmt::format("the header has no column '{}'; give one that name",
                                          kind_.number));
        }
        if (fields.size() > width_) {
            throw Fault(line, fmt::format("the row has {} fields, not {}; quote a name or a "
                                          "number that holds the separator",
                                          fields.size(), width_));
        }
        if (fields.size() <= number_field_ || fields[number_field_].empty()) {
            throw Fault(line, fmt::format("the row has no {}; give one in every row{}",
                                          kind_.number, kind_.bare.empty() ? "" : " or in none"));
        }
        const std::string_view text = fields[number_field_];
        const std::optional<double> number = parse_number(text, mark_);
        if (!number) {
            throw Fault(line, fmt::format("the {} is {}, {}", kind_.number, quote(text),
                                          why_not_a_number(text)));
        }
        return *number;
    }

    const LedgerKind& kind_;
    RecordReader records_;
    Record record_;
    LedgerBuilder builder_;
    char separator_ = ',';
    DecimalMark mark_ = DecimalMark::point;
    Shape shape_ = Shape::unknown;
    bool heading_seen_ = false;
    std::size_t name_field_ = 0;
    std::size_t number_field_ = 1;
    std::size_t width_ = 2;
};

} // namespace

Ledger read_ledger_table(Input& input, const LedgerKind& kind) {
    return LedgerReader(input, kind).read();
}

} // namespace actimax
