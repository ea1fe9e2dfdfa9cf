#include "core/io/formats/roles.hpp"

#include "core/io/formats/ends.hpp"
#include "core/io/formats/headings.hpp"
#include "core/io/formats/profile.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

namespace actimax {
namespace {

/// Whatever its case and punctuation, and in the plural too.
bool is_called(std::string_view heading, std::string_view name) {
    const std::string plain = plain_name(heading);
    return plain == name || plain == std::string(name) + "s";
}

/// The singular comes first, since "nodes" may stand beside "node" as a count.
std::optional<std::size_t> column_called(const Row& header, const std::string& name) {
    for (const std::string& wanted : {name, name + "s"}) {
        const auto found = std::ranges::find(header.fields, wanted, plain_name);
        if (found == header.fields.end()) {
            continue;
        }
        if (std::ranges::count(header.fields, *found) > 1) {
            throw Fault(header.line, "two columns are named " + quote(*found) + "; rename one");
        }
        return found - header.fields.begin();
    }
    return std::nullopt;
}

/// How surely a column of a ledger holds its names, from most to least.
enum class Claim : std::uint8_t { action, node, label, name, person, id, unknown, index, number };

Claim claim_of(std::string_view heading) {
    constexpr std::array<std::string_view, 4> sure{"action", "node", "label", "name"};
    const auto* found =
        std::ranges::find_if(sure, [&](auto name) { return is_called(heading, name); });
    const std::vector<std::string> words = words_of(heading);
    return found != sure.end()                      ? static_cast<Claim>(found - sure.begin())
           : is_called(heading, "id")               ? Claim::id
           : meaning_of(heading) == Meaning::record ? Claim::index
           : words.empty()                          ? Claim::unknown
           : is_word_for_node(words.back()) || is_one_of(words.back(), {"seeds", "audience"})
               ? Claim::person
           : names_a_number(heading) ? Claim::number
                                     : Claim::unknown;
}

std::string_view cell_in(const Row& row, std::size_t field) {
    return field < row.fields.size() ? row.fields[field] : std::string_view();
}

/// From 0, or from 1 as R does.
bool numbers_rows(std::span<const Row> rows, std::size_t field) {
    std::size_t next = !rows.empty() && cell_in(rows[0], field) == "1" ? 1 : 0;
    return std::ranges::all_of(
        rows, [&](const Row& row) { return parse_count(cell_in(row, field)) == next++; });
}

/// A column that may hold a table's names.
struct NameColumn {
    std::size_t field;
    Claim claim;
    std::size_t known; ///< Distinct names, since a column of 0 and 1 may be all nodes too.
    bool counts_up;

    NameColumn(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
               std::size_t column)
        : field(column), claim(std::min(claim_of(header.fields[column]), Claim::unknown)),
          counts_up(numbers_rows(rows, column)) {
        std::set<std::optional<std::string>> names{std::nullopt};
        for (const Row& row : rows) {
            names.insert(known_name(cell_in(row, field), kind.knows));
        }
        known = names.size() - 1;
    }

    /// A person's name may stand beside labels under any heading, even none.
    [[nodiscard]] bool is_claimed() const {
        return claim < Claim::unknown && (claim != Claim::name || known > 0);
    }

    /// The greatest wins.
    [[nodiscard]] auto merit() const {
        return std::tuple(is_claimed(), known, -static_cast<int>(claim), !counts_up);
    }
};

/// Weighs a ledger's headings, and its values only where those leave a choice.
class LedgerJudge {
public:
    LedgerJudge(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
                std::vector<std::string>& notices)
        : header_(header), rows_(rows), kind_(kind), notices_(notices) {
        const std::size_t unnamed = index_width(header.fields);
        for (std::size_t field = 0; field < header.fields.size(); ++field) {
            const std::string& heading = header.fields[field];
            const bool is_index =
                field < unnamed || (heading.empty() && numbers_rows(rows_, field));
            claims_.push_back(is_index ? Claim::index : claim_of(heading));
            (claims_[field] == Claim::index ? indices_ : others_).push_back(field);
        }
        std::ranges::stable_sort(others_, {}, [&](std::size_t field) { return claims_[field]; });
    }

    LedgerRoles roles() {
        const std::optional<std::size_t> named = column_called(header_, std::string(kind_.number));
        const std::optional<std::size_t> number = named ? named : unnamed_number();
        if (!number && (kind_.bare.empty() || others_.size() > 2)) {
            fail_without(kind_.number);
        }
        std::erase(others_, number);
        const std::size_t name = names();
        const bool by_place = number && !named && claims_[*number] != Claim::number;
        // pandas heads a Series with 0, which is plain enough beside names that are no numbers.
        const bool series = by_place && all_digits(header_.fields[*number]) &&
                            (claims_[name] != Claim::index || !Profile(rows_, name).numbers);
        // Whole numbers could be ids, ranks or groups.
        if (by_place && !series && !Profile(rows_, *number).amounts) {
            doubt(*number, kind_.number);
        } else if (claims_[name] == Claim::index && numbers_rows(rows_, name)) {
            doubt(name, kind_.name);
        }
        return {name, number};
    }

private:
    /// Of two columns, the one less likely to hold names. Of one beside an index, see `is_list`.
    std::optional<std::size_t> unnamed_number() {
        if (others_.empty() || others_.size() > 2) {
            return std::nullopt;
        }
        const std::size_t last = others_.back();
        if (claims_[last] < Claim::unknown) {
            // "node,is_customer" flags some nodes, while "id,customer" only numbers them.
            const std::size_t field =
                claims_[others_[0]] <= Claim::node ? last : std::max(others_[0], last);
            const bool flags = others_.size() == 2 && claims_[field] > Claim::node &&
                               claims_[last] != Claim::id && Profile(rows_, field).numbers &&
                               !plain_name(header_.fields[field]).ends_with("id");
            return flags ? std::optional(field) : std::nullopt;
        }
        const bool list = others_.size() == 1 && claims_[last] == Claim::unknown &&
                          (indices_.empty() || is_list(indices_[0], last));
        return list ? std::nullopt : std::optional(last);
    }

    /// pandas and R write a list of names as they write numbers by name: with an index before it.
    bool is_list(std::size_t index, std::size_t field) {
        const Profile values(rows_, field);
        if (!Profile(rows_, index).numbers || !values.numbers || kind_.bare.empty()) {
            return Profile(rows_, index).numbers && !kind_.bare.empty();
        }
        const bool as_numbers = std::ranges::all_of(rows_, [&](const Row& row) {
            try {
                const auto name = known_name(cell_in(row, index), kind_.knows);
                return name && kind_.settle(*name, parse_number(cell_in(row, field))) >= 0;
            } catch (const Fault&) {
                return false;
            }
        });
        const bool as_names =
            values.distinct() && !values.amounts && std::ranges::all_of(values.values, kind_.knows);
        const bool list = numbers_rows(rows_, index) ? as_names || !(as_numbers || values.amounts)
                                                     : as_names && !as_numbers;
        if (list && (as_numbers || !numbers_rows(rows_, index))) {
            doubt(field, kind_.name);
        }
        return list;
    }

    std::size_t names() {
        if (!others_.empty() && claims_[others_[0]] < Claim::unknown) {
            return claims_[others_[0]] <= Claim::node ? others_[0] : among_rivals();
        }
        std::erase_if(others_, [&](std::size_t field) { return claims_[field] == Claim::number; });
        const bool indexed = indices_.size() == 1;
        if (indexed && (others_.empty() ||
                        (!Profile(rows_, indices_[0]).numbers && holds_names(indices_[0])))) {
            return indices_[0];
        }
        if (others_.size() != 1) {
            fail_without(kind_.name);
        }
        if (indexed && !numbers_rows(rows_, indices_[0]) && holds_names(indices_[0])) {
            doubt(others_[0], kind_.name);
        }
        return others_[0];
    }

    /// A table of people may have a record's id, a user's id and a name.
    std::size_t among_rivals() {
        const std::size_t first = others_[0];
        std::erase_if(others_, [&](std::size_t field) {
            return claims_[field] >= Claim::unknown || !holds_names(field);
        });
        const auto differs = [&](std::size_t field) {
            return std::ranges::any_of(
                rows_, [&](const Row& row) { return cell_in(row, field) != cell_in(row, first); });
        };
        if (std::ranges::any_of(others_, differs)) {
            doubt(others_[0], kind_.name);
        }
        return others_.empty() ? first : others_[0];
    }

    [[nodiscard]] bool holds_names(std::size_t field) const {
        return std::ranges::any_of(rows_, [&](const Row& row) {
            return known_name(cell_in(row, field), kind_.knows).has_value();
        });
    }

    void doubt(std::size_t field, std::string_view role) {
        const std::string& heading = header_.fields[field];
        if (!rows_.empty()) {
            notices_.push_back(fmt::format(
                "in the {}, {} was taken as the {}; if it is not, name the columns {} and {}",
                kind_.title,
                heading.empty() ? "the unnamed column" : "the column " + quote(heading), role,
                kind_.name, kind_.number));
        }
    }

    [[noreturn]] void fail_without(std::string_view role) const {
        throw Fault(header_.line,
                    fmt::format("the header has no column '{}'; give one that name", role));
    }

    const Row& header_;
    std::span<const Row> rows_;
    const LedgerKind& kind_;
    std::vector<std::string>& notices_;
    std::vector<Claim> claims_;
    std::vector<std::size_t> indices_;
    std::vector<std::size_t> others_; ///< By their claims.
};

} // namespace

ArcRoles arc_roles(const ArcSample& table, const std::string& asked,
                   std::vector<Message>& notices) {
    const auto& [names, rows, all, separator, width] = table;
    ArcRoles roles{.ends = asked.empty() ? judge_ends(names, rows, all, separator, notices)
                                         : given_ends(asked, names, width)};
    for (std::size_t field = 0; field < names.size(); ++field) {
        const auto gives_direction = [field](const Row& row) {
            return field < row.fields.size() &&
                   is_one_of(lower_case(row.fields[field]), {"directed", "undirected"});
        };
        const std::string name = plain_name(names[field]);
        if (name == "type" && std::ranges::any_of(rows, gives_direction)) {
            roles.type = field;
        } else if (name == "visibility" && std::ranges::count(names, "vertex1", plain_name) > 0) {
            roles.visibility = field;
        }
    }
    return roles;
}

bool heads_names(std::string_view heading) {
    // A name such as "user 7" or "Big Customer" is no heading. "(node)" is one without words.
    const std::vector<std::string> words = words_of(heading);
    return claim_of(heading) < Claim::unknown &&
           (words.size() <= 1 || is_one_of(words.back(), {"id", "name"}));
}

bool is_ledger_header(const Row& row, char separator, const LedgerKind& kind) {
    // Between blanks, as in "seed cost study", other words for a number may be those of a title.
    const auto heads_numbers = [&](const std::string& heading) {
        return is_called(heading, kind.number) ||
               (separator != blanks && claim_of(heading) == Claim::number);
    };
    const std::array signs{index_width(row.fields) > 0,
                           std::ranges::any_of(row.fields, heads_names),
                           std::ranges::any_of(row.fields, heads_numbers)};
    return std::ranges::count(signs, true) > 1;
}

LedgerRoles ledger_roles(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
                         std::vector<std::string>& notices) {
    return LedgerJudge(header, rows, kind, notices).roles();
}

Row with_unnamed_columns(const TableHead& head, Row header, std::span<const Row> rows,
                         char separator) {
    const std::string_view text = head.text_of(header);
    const std::string_view line = trim(text.substr(0, line_end(text)));
    // R's write.table gives its row names no heading, and an empty last heading is no field.
    const auto has_one_more = [&](const Row& row) {
        return row.fields.size() == header.fields.size() + 1;
    };
    if (!rows.empty() && std::ranges::all_of(rows, has_one_more)) {
        if (line.ends_with(separator)) {
            header.fields.emplace_back();
        } else if (line.starts_with('"') && head.text_of(rows[0]).starts_with('"') &&
                   has_row_names(rows, true)) {
            header.fields.insert(header.fields.begin(), "");
        }
    }
    return header;
}

std::size_t column_of_names(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
                            std::vector<std::string>& notices) {
    if (const auto named = column_called(header, std::string(kind.name))) {
        return *named;
    }
    std::vector<NameColumn> columns;
    for (std::size_t field = 0; field < header.fields.size(); ++field) {
        if (!kind.heads_rows(header.fields[field])) {
            columns.emplace_back(header, rows, kind, field);
        }
    }
    if (columns.empty()) {
        return 0;
    }
    const NameColumn best = std::ranges::max(columns, {}, &NameColumn::merit);
    const auto is_rival = [&](const NameColumn& other) {
        const auto differs = [&](const Row& row) {
            return cell_in(row, other.field) != cell_in(row, best.field);
        };
        const bool is_index = other.counts_up && other.claim == Claim::unknown;
        return other.known >= std::max<std::size_t>(best.known, 1) && !is_index &&
               (other.is_claimed() || !best.is_claimed() || best.counts_up) &&
               std::ranges::any_of(rows, differs);
    };
    const std::string& heading = header.fields[best.field];
    if (best.claim > Claim::node && !rows.empty() &&
        (std::ranges::any_of(columns, is_rival) || (best.counts_up && !best.is_claimed()))) {
        notices.push_back(fmt::format(
            "in the {0}, {1} was taken as the {2}; if it is not, name the right column {2}",
            kind.title, heading.empty() ? "the unnamed column" : "the column " + quote(heading),
            kind.name));
    }
    return best.field;
}

std::optional<StrategyRoles> strategy_roles(const Row& header) {
    const auto action = column_called(header, "action");
    const auto node = action ? column_called(header, "node") : std::nullopt;
    const auto curve = node ? column_called(header, "curve") : std::nullopt;
    const auto rate = curve ? column_called(header, "rate") : std::nullopt;
    if (!rate) {
        return std::nullopt;
    }
    return StrategyRoles{*action, *node, *curve, *rate,
                         column_called(header, "cap").value_or(header.fields.size())};
}

} // namespace actimax
