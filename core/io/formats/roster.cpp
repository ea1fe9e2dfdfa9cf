// Rosters, such as who is active: bare names, or a table in which a column may say yes or no.

#include "core/io/formats/named_rows.hpp"

#include <fmt/format.h>

#include <unordered_set>

namespace actimax {
namespace {

/// Such as 2025-03-01 or 1/3/25, with or without a time.
bool is_day(std::string_view cell) {
    const std::string_view day = cell.substr(0, cell.find_first_of(" T"));
    return std::ranges::any_of(std::string_view("-/."), [&](char mark) {
        return std::ranges::count(day, mark) == 2 && is_digit(day.front()) &&
               std::ranges::all_of(day, [&](char c) { return c == mark || is_digit(c); });
    });
}

std::optional<bool> yes_or_no(std::string_view cell) {
    const std::string word = lower_case(whole_number(cell).value_or(std::string(cell)));
    if (is_day(cell) || is_one_of(word, {"1", "yes", "y", "true", "t", "x"})) {
        return true;
    }
    return is_one_of(word, {"", "0", "no", "n", "false", "f"}) ? std::optional(false)
                                                               : std::nullopt;
}

/// A column that is not known to say who counts, and what its cells have held so far.
struct OtherColumn {
    std::size_t column;
    bool has_only_answers = true;
    bool has_answer = false;
    bool has_word = false;
    std::uint64_t first_no = 0; ///< Its line.
};

class RosterTable {
public:
    RosterTable(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                bool is_frame)
        : kind_(kind), notices_(notices), rows_(input, kind, notices, is_frame), builder_(kind) {
        const std::vector<std::string>& headings = rows_.header().fields;
        for (std::size_t column = 0; column < rows_.width(); ++column) {
            if (column == rows_.name_column()) {
                continue;
            }
            if (headings.empty() || !kind.heads_rows(headings[column])) {
                if (headings.empty() || column > rows_.name_column() || !headings[column].empty()) {
                    others_.push_back({column});
                }
            } else if (verdict_) {
                throw Fault(rows_.header().line,
                            fmt::format("both {} and {} could say who counts; rename one",
                                        rows_.title(*verdict_), rows_.title(column)));
            } else {
                verdict_ = column;
            }
        }
    }

    Ledger read() {
        while (rows_.next()) {
            if (verdict_) {
                judge_row();
            } else {
                builder_.add(rows_.name().value_or(rows_.cell(rows_.name_column())), {},
                             rows_.line());
                watch_for_answers();
            }
        }
        if (!verdict_ && !others_.empty() && !builder_.ledger.empty()) {
            account_for_others();
        }
        return std::move(builder_.ledger);
    }

private:
    void judge_row() {
        const std::string cell = rows_.cell(*verdict_);
        const std::optional<bool> counts = yes_or_no(cell);
        const std::string name = rows_.name().value_or(rows_.cell(rows_.name_column()));
        if (!counts) {
            const double number = parse_number(cell, DecimalMark::either).value_or(0);
            throw Fault(rows_.line(),
                        fmt::format("{} has {} under {}, which is {}", quote(name), quote(cell),
                                    rows_.title(*verdict_),
                                    number > 0 && number < 1
                                        ? "a chance and not what happened; write 1 or 0"
                                        : "neither yes nor no; write 1 or 0, or rename the column "
                                          "if every row counts"));
        }
        kind_.charge(LedgerBuilder::entry_bytes + name.size());
        const auto [first, is_new] = said_.try_emplace(name, *counts, rows_.line());
        if (first->second.first != *counts) {
            throw Fault(rows_.line(), fmt::format("{} has the opposite answer on line {}; keep one",
                                                  quote(name), first->second.second));
        }
        if (*counts) {
            builder_.add(name, {}, rows_.line());
        }
    }

    void watch_for_answers() {
        for (OtherColumn& other : others_) {
            if (other.has_only_answers) {
                const std::string cell = rows_.cell(other.column);
                const std::optional<bool> answer = yes_or_no(cell);
                other.has_only_answers = answer.has_value();
                other.first_no =
                    other.first_no == 0 && answer == false ? rows_.line() : other.first_no;
                other.has_answer |= !cell.empty();
                other.has_word |= cell.size() > 1 && !whole_number(cell);
            }
        }
    }

    /// A column of answers may tell who counts, or be anything else. Among several columns, digits
    /// and single letters are more likely codes, such as for a gender.
    void account_for_others() {
        std::vector<std::string> titles;
        titles.reserve(others_.size());
        for (const OtherColumn& other : others_) {
            titles.push_back(rows_.title(other.column));
            if (other.has_only_answers && other.first_no > 0 &&
                (others_.size() == 1 ? other.has_answer : other.has_word)) {
                throw Fault(
                    other.first_no,
                    fmt::format(
                        "column {} says no here, or nothing; if just the rows with yes or a "
                        "date belong in the {}, head the columns {} and {}; or else keep the rows "
                        "that do, and delete that column",
                        titles.back(), kind_.title, kind_.name, kind_.number));
            }
        }
        notices_.push_back(fmt::format(
            "in the {}, every row counts, whatever stands in column{} {}; a column named '{}' "
            "could say yes or no",
            kind_.title, titles.size() == 1 ? "" : "s", list_of(titles), kind_.number));
    }

    const LedgerKind& kind_;
    std::vector<std::string>& notices_;
    NamedRows rows_;
    LedgerBuilder builder_;
    std::optional<std::size_t> verdict_; ///< The column that says yes or no.
    std::unordered_map<std::string, std::pair<bool, std::uint64_t>> said_; ///< With the line.
    std::vector<OtherColumn> others_; ///< Without an index before the names.
};

/// A ledger would take the second of two names on a line for a number.
std::optional<Ledger> pair_of_names(const TableHead& head, const LedgerKind& kind,
                                    std::vector<std::string>& notices) {
    const std::vector<Row> rows = head.rows(head.likely_separator(), 2);
    if (rows.size() != 1 || !head.is_last(rows[0]) || rows[0].fields.size() != 2 ||
        !std::ranges::all_of(rows[0].fields, kind.knows)) {
        return std::nullopt;
    }
    LedgerBuilder builder(kind);
    for (const std::string& name : rows[0].fields) {
        builder.add(name, {}, rows[0].line);
    }
    if (yes_or_no(rows[0].fields[1])) {
        notices.push_back(fmt::format("in the {}, {} was read as a second {}; if it says yes or "
                                      "no, add the header {},{}",
                                      kind.title, quote(rows[0].fields[1]), kind.name, kind.name,
                                      kind.number));
    }
    return std::move(builder.ledger);
}

/// Whether some row has several cells that are not one name. A title above names is no such row.
bool has_columns(const TableHead& head, const LedgerKind& kind) {
    const char separator = head.likely_separator();
    const std::vector<Row> rows = head.rows(separator);
    return std::ranges::any_of(rows, [&](const Row& row) {
        const std::string_view text = head.text_of(row);
        const auto knows = [&](std::string_view field) {
            return known_name(field, kind.knows).has_value();
        };
        if (row.fields.size() < 2 || knows(trim(text.substr(0, line_end(text))))) {
            return false;
        }
        return std::ranges::any_of(row.fields, knows) ||
               (separator != blanks && (rows.size() == 1 || &row != rows.data())) ||
               (separator != blanks && std::ranges::any_of(row.fields, kind.heads_rows));
    });
}

Ledger entries_of_roster(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                         bool is_frame) {
    if (!is_frame) {
        const TableHead head(input, 0);
        if (std::optional<Ledger> pair = pair_of_names(head, kind, notices)) {
            return std::move(*pair);
        }
        if (!has_columns(head, kind) || names_in_list(input.peek(longest_list), kind)) {
            return read_ledger(input, kind, notices);
        }
    }
    return RosterTable(input, kind, notices, is_frame).read();
}

} // namespace

std::vector<std::string> read_roster(Input& input, const LedgerKind& kind,
                                     std::vector<std::string>& notices, bool is_frame) {
    const Ledger entries = entries_of_roster(input, kind, notices, is_frame);
    const auto is_answer = [](const LedgerEntry& entry) {
        return is_one_of(entry.name, {"0", "1"});
    };
    if (entries.size() > 2 && std::ranges::all_of(entries, is_answer)) {
        throw Fault(entries[2].line,
                    fmt::format("these look like answers of 0 and 1 without their {0}s; write "
                                "{0},{1} rows, or list each {0} once",
                                kind.name, kind.number));
    }
    if (entries.empty()) { // It may be meant, but a failed export looks the same.
        notices.push_back(fmt::format("the {} is empty", kind.title));
    }
    std::unordered_set<std::string_view> seen;
    std::vector<std::string> names;
    for (const LedgerEntry& entry : entries) {
        if (seen.insert(entry.name).second) {
            names.push_back(entry.name);
        }
    }
    return names;
}

} // namespace actimax
