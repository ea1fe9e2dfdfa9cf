// Names as other tools print them: on one line, in brackets, under their count, or under the
// header that pandas or R gives a column.

#include "core/io/formats/ledger.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/records.hpp"
#include "core/io/text/words.hpp"

namespace actimax {
namespace {

using ListedNames = std::vector<ListedName>;

/// The names in a list that starts on `line`. Commas part them if there are any, and else blanks
/// do.
ListedNames split_list(std::string_view text, std::uint64_t line, const Charge& charge) {
    const bool commas = text.find_first_of(",;\t") != std::string_view::npos;
    const std::string_view separators = commas ? ",;\t\r\n" : " \r\n";
    ListedNames names;
    constexpr std::string_view gaps = " ,;\t\r\n";
    for (std::size_t at = text.find_first_not_of(gaps), counted = 0; at < text.size();) {
        line += count_line_breaks(text.substr(counted, at - counted));
        counted = at;
        const bool quoted = text[at] == '"' || text[at] == '\'';
        const std::size_t close = quoted ? text.find(text[at], at + 1) : at;
        const std::size_t end = std::min(text.size(), text.find_first_of(separators, close));
        charge(3 * sizeof(ListedName) + end - at);
        names.push_back({to_utf8(unwrap(unwrap(text.substr(at, end - at)))), line});
        at = text.find_first_not_of(gaps, end);
    }
    return names;
}

/// What stands between the brackets of Python's list, set or tuple, or R's c().
std::optional<std::string_view> inside_brackets(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const std::size_t last = text.find_last_not_of(" \t\r\n\x1A");
    if (first > last || last == std::string_view::npos) {
        return std::nullopt;
    }
    text = text.substr(first, last + 1 - first);
    for (const auto& [start, end] : {std::pair<std::string_view, std::string_view>{"[", "]"},
                                     {"{", "}"},
                                     {"(", ")"},
                                     {"c(", ")"},
                                     {"array([", "])"}}) {
        if (text.starts_with(start) && text.ends_with(end)) {
            return text.substr(start.size(), text.size() - start.size() - end.size());
        }
    }
    return std::nullopt;
}

/// The lines of `text` as lists, without those that are blank or comments. It stops at a line that
/// shows the text to be a table.
std::vector<ListedNames> split_lines(std::string_view text, const LedgerKind& kind) {
    std::vector<ListedNames> lines;
    std::uint64_t number = 0;
    for (std::size_t at = 0, end = 0; at < text.size(); at = next_line(text, end)) {
        end = line_end(text, at);
        ++number;
        const std::string line = to_utf8(trim(text.substr(at, end - at)));
        if (kind.knows(line)) {
            kind.charge(3 * (sizeof(ListedNames) + sizeof(ListedName) + line.size()));
            lines.push_back({{line, number}});
        } else if (!line.starts_with('#') && !is_filler(line)) {
            if (ListedNames names = split_list(line, number, kind.charge); !names.empty()) {
                lines.push_back(std::move(names));
            }
        }
        if (lines.size() > 2 && lines.back().size() > 1) {
            break;
        }
    }
    return lines;
}

} // namespace

std::optional<std::vector<ListedName>> names_in_list(std::string_view text,
                                                     const LedgerKind& kind) {
    if (const auto inside = inside_brackets(text)) {
        return split_list(*inside,
                          1 + count_line_breaks(text.substr(0, inside->data() - text.data())),
                          kind.charge);
    }
    if (text.starts_with(',') ||
        text.starts_with(';')) { // A table's header, without a name for its index.
        return std::nullopt;
    }
    const std::vector<ListedNames> lines = split_lines(text, kind);
    if (lines.size() == 1) {
        // "ann,3" is a row with a number, whatever else it could be.
        const ListedNames& line = lines[0];
        const bool row = line.size() == 2 && parse_number(line[1].name, DecimalMark::either) &&
                         (text.find_first_of(",;\t") < text.size() || !kind.knows(line[1].name));
        const bool known = std::ranges::count_if(line, [&](const ListedName& listed) {
                               return kind.knows(listed.name);
                           }) > 1;
        return known && !row ? std::optional(line) : std::nullopt;
    }
    if (lines.empty()) {
        return std::nullopt;
    }
    ListedNames names;
    for (auto line = lines.begin() + 1; line != lines.end(); ++line) {
        if (lines.size() > 2 && line->size() > 1) {
            return std::nullopt;
        }
        names.insert(names.end(), line->begin(), line->end());
    }
    const std::string& heading = lines[0][0].name;
    const bool headed = lines[0].size() == 1 && (is_one_of(heading, {"0", "x", "V1"}) ||
                                                 parse_count(heading) == names.size());
    return headed ? std::optional(names) : std::nullopt;
}

} // namespace actimax
