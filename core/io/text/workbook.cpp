// SpreadsheetML (ECMA-376): a zip archive with a list of sheets, a list of the strings that they
// share, and a file for each sheet. A sheet is turned into text, for the readers of tables.

#include "core/io/text/workbook.hpp"

#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"
#include "core/io/text/xml.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <map>

namespace actimax {
namespace {

/// The size of Excel's grid.
constexpr std::uint64_t last_row = 1U << 20U;
constexpr std::uint64_t last_column = 1U << 14U;

/// Calls `use` with the attributes of each element that is called `element`.
void for_each_element(Input input, std::string_view element,
                      const std::function<void(const XmlAttributes&)>& use,
                      std::uint64_t most = last_column) {
    struct Finder final : XmlReader {
        void open(std::string_view name, const XmlAttributes& attributes) override {
            if (name == wanted && left-- == 0) {
                throw Fault("the workbook has too many sheets; save the one with the arcs as CSV");
            }
            if (name == wanted) {
                found(attributes);
            }
        }
        std::string_view wanted;
        std::function<void(const XmlAttributes&)> found;
        std::uint64_t left = 0;
    } finder;
    finder.left = most;
    finder.wanted = element;
    finder.found = use;
    finder.parse_all(input);
}

bool holds(Input input, std::string_view part) {
    constexpr std::size_t step = std::size_t{1} << 16U;
    for (; input.peek(step).find(part) == std::string_view::npos; input.skip(step - part.size())) {
        if (input.peek(step).size() < step) {
            return false;
        }
    }
    return true;
}

/// A character that XML cannot hold is stored as its UTF-16 code: _x000D_, and _x005F_ for the
/// underscore of such a text. Line breaks at the end are dropped, like the blanks there.
std::string unescaped(std::string_view text) {
    constexpr std::size_t length = 7;
    const auto code_at = [&](std::size_t at) -> std::optional<char32_t> {
        const std::string_view mark = text.substr(std::min(at, text.size()), length);
        std::uint32_t code = 0;
        const bool fits = mark.size() == length && mark.starts_with("_x") && mark.ends_with('_') &&
                          std::from_chars(&mark[2], &mark.back(), code, 16).ptr == &mark.back();
        return fits ? std::optional<char32_t>(code) : std::nullopt;
    };
    std::string plain;
    for (std::size_t at = 0; at < text.size();) {
        const std::optional<char32_t> code = text[at] == '_' ? code_at(at) : std::nullopt;
        const char32_t next = code ? code_at(at + length).value_or(0) : 0;
        if (code && *code >> 10U == 0x36 && next >> 10U == 0x37) { // A pair of surrogates.
            append_utf8(plain, 0x10000 + ((*code & 0x3FFU) << 10U | (next & 0x3FFU)));
            at += 2 * length;
        } else if (code && *code >> 11U != 0x1B) {
            append_utf8(plain, *code);
            at += length;
        } else {
            plain += text[at++];
        }
    }
    return plain.substr(0, plain.find_last_not_of(" \t\r\n") + 1);
}

/// A cell's place, from a name such as B7. What is not given is 0.
struct Place {
    explicit Place(std::string_view name) {
        for (; !name.empty() && name[0] >= 'A' && name[0] <= 'Z'; name.remove_prefix(1)) {
            column = std::min(26 * column + (name[0] - 'A' + 1), last_column + 1);
        }
        row = parse_count(name).value_or(0);
    }

    std::uint64_t row = 0;
    std::uint64_t column = 0;
};

/// The last row of each block of merged cells that spans rows, by the row and column of its first.
using Merges = std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t>;

/// They follow the rows, and so take a pass of their own.
Merges merges_in(const Archive& workbook, const std::string& path, MemoryBudget& budget) {
    constexpr std::size_t bytes_a_merge = 64;
    constexpr std::string_view element = "mergeCell";
    // Few sheets have any, and a search is far quicker than the parser.
    if (!holds(workbook.open(path), element)) {
        return {};
    }
    Merges merges;
    const auto note = [&](const XmlAttributes& merge) {
        const std::string_view range = merge["ref"];
        const Place first(range.substr(0, range.find(':')));
        const Place last(range.substr(range.find(':') + 1));
        if (last.row > first.row) {
            budget.take(bytes_a_merge);
            merges[{first.row, first.column}] = last.row;
        }
    };
    for_each_element(workbook.open(path), element, note, last_row * last_column);
    return merges;
}

/// Gathers a string from its runs, without the phonetic guides above them.
class StringReader : public XmlReader {
protected:
    void open(std::string_view name, const XmlAttributes& /*attributes*/) override {
        if (name == "t" || name == "v") {
            collect_text(value);
        } else if (name == "rPh") {
            guide_.clear();
            collect_text(guide_);
        }
    }

    std::string value;

private:
    std::string guide_;
};

class SharedStrings final : public StringReader {
public:
    explicit SharedStrings(MemoryBudget& budget) : text_(budget), starts_(budget, 1) {}

    [[nodiscard]] std::string_view at(std::string_view number) const {
        const std::uint64_t index = parse_count(number).value_or(count_);
        if (index >= count_) {
            throw Fault("a cell refers to a string that the workbook lacks; save it again");
        }
        return {text_.data() + starts_[index], text_.data() + starts_[index + 1]};
    }

private:
    void close(std::string_view name) override {
        if (name == "si") {
            const std::size_t start = starts_[count_++];
            text_.ensure(start + value.size());
            std::ranges::copy(value, text_.data() + start);
            starts_.ensure(count_ + 1);
            starts_[count_] = start + value.size();
            value.clear();
        }
    }

    Array<char> text_;
    Array<std::size_t> starts_;
    std::size_t count_ = 0;
};

class SheetText final : public Source, StringReader {
public:
    SheetText(Input xml, std::shared_ptr<const SharedStrings> strings, Merges merges = {})
        : xml_(std::move(xml)), strings_(std::move(strings)), merges_(std::move(merges)) {}

    std::size_t read(char* into, std::size_t size) override {
        // Small, since a few bytes may stand for a long shared string.
        constexpr std::size_t step = 1024;
        while (start_ == text_.size() && more_) {
            text_.clear();
            start_ = 0;
            more_ = parse_some(xml_, step);
        }
        const std::size_t count = text_.copy(into, size, start_);
        start_ += count;
        return count;
    }

private:
    void open(std::string_view name, const XmlAttributes& attributes) override {
        if (name == "row") {
            const std::uint64_t row = parse_count(attributes["r"]).value_or(rows_ + 1);
            check_place(row, rows_, last_row);
            text_.append(row - rows_ - 1, '\n');
            rows_ = row;
            column_ = written_ = 0;
        } else if (name == "c") {
            std::uint64_t column = Place(attributes["r"]).column;
            column = column > 0 ? column : column_ + 1;
            check_place(column, column_, last_column);
            column_ = column;
            type_ = attributes["t"];
            value.clear();
        } else {
            StringReader::open(name, attributes);
        }
    }

    void close(std::string_view name) override {
        if (name == "row") {
            // A row that is merged with the one above in every cell is no further row.
            repeat_merged(written_ > 0 ? last_column : 0);
            text_ += '\n';
        } else if (name == "c" && !value.empty() && column_ > written_) {
            repeat_merged(column_);
            if (column_ > written_) {
                take_cell();
            }
        }
    }

    void take_cell() {
        // Writers store the id 101 as 101.0 or 1.01E2. Past Excel's 15 digits it stays as it is,
        // and so shows that it was rounded.
        const std::string cell = field_of(
            is_one_of(type_, {"", "n"}) ? whole_number(value).value_or(value)
                                        : unescaped(type_ == "s" ? strings_->at(value) : value));
        write(column_, cell);
        if (const auto merge = merges_.find({rows_, column_}); merge != merges_.end()) {
            merged_[column_] = {merge->second, cell};
            merged_bytes_ += cell.size();
        }
        if (merged_bytes_ > max_line_bytes) {
            throw Fault(rows_, "the row's merged cells hold over 1 MiB; shorten them");
        }
    }

    /// A merged cell stands in each of its rows, in its first column. This writes those up to
    /// `last`.
    void repeat_merged(std::uint64_t last) {
        for (auto at = merged_.upper_bound(written_); at != merged_.end() && at->first <= last;) {
            const auto& [end, cell] = at->second;
            if (end >= rows_) {
                write((at++)->first, cell);
            } else {
                merged_bytes_ -= cell.size();
                at = merged_.erase(at);
            }
        }
    }

    void check_place(std::uint64_t place, std::uint64_t before, std::uint64_t last) const {
        if (place <= before || place > last) {
            throw Fault(rows_, "the sheet's cells are out of order or range; save it again");
        }
    }

    [[nodiscard]] std::string field_of(std::string_view cell) const {
        cell = trim(cell);
        const bool quoted = type_ != "e" && cell.find_first_of(" ,;|\"\t\r\n#%{") < cell.size();
        std::string field;
        for (const char c : cell) {
            field.append(c == '"' ? 2 : 1, c);
        }
        return quoted ? '"' + field + '"' : field;
    }

    void write(std::uint64_t column, const std::string& field) {
        text_.append(column - std::max<std::uint64_t>(written_, 1), '\t');
        text_ += field;
        written_ = column;
    }

    Input xml_;
    std::shared_ptr<const SharedStrings> strings_;
    Merges merges_;
    /// By column, the last row and the text of the merged cells that have begun.
    std::map<std::uint64_t, std::pair<std::uint64_t, std::string>> merged_;
    std::size_t merged_bytes_ = 0;
    std::string text_;
    std::size_t start_ = 0;
    bool more_ = true;
    std::uint64_t rows_ = 0;
    std::uint64_t column_ = 0;
    std::uint64_t written_ = 0; ///< The row's last column that has a value.
    std::string type_;
};

struct Listing {
    std::string name;
    std::string path;
    bool hidden;
};

/// Keeps the sheets that `fits` accepts, unless that is none of them.
void narrow(std::vector<Listing>& sheets, const std::function<bool(const Listing&)>& fits) {
    std::vector<Listing> fitting;
    if (sheets.size() > 1) {
        std::ranges::copy_if(sheets, std::back_inserter(fitting), fits);
    }
    if (!fitting.empty()) {
        sheets = std::move(fitting);
    }
}

} // namespace

bool is_workbook(const Archive& archive) {
    return archive.has("xl/workbook.xml");
}

Sheet open_sheet(const Archive& workbook, const std::string& wanted, MemoryBudget& budget) {
    std::map<std::string, std::string> paths;
    std::string strings_path;
    for_each_element(workbook.open("xl/_rels/workbook.xml.rels"), "Relationship", [&](auto& link) {
        const std::string target(link["Target"]);
        const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        if (link["Type"].ends_with("/sharedStrings")) {
            strings_path = path;
        } else if (link["Type"].ends_with("/worksheet")) {
            paths.emplace(link["Id"], path);
        }
    });
    std::vector<Listing> sheets;
    std::vector<std::string> names;
    for_each_element(workbook.open("xl/workbook.xml"), "sheet", [&](auto& sheet) {
        if (const auto path = paths.find(std::string(sheet["id"])); path != paths.end()) {
            sheets.push_back({names.emplace_back(unescaped(sheet["name"])), path->second,
                              !is_one_of(sheet["state"], {"", "visible"})});
        }
    });
    const auto strings = std::make_shared<SharedStrings>(budget);
    if (workbook.has(strings_path)) {
        Input xml = workbook.open(strings_path);
        strings->parse_all(xml);
    }
    const auto text_of = [&](const Listing& sheet) {
        return Input(std::make_shared<SheetText>(workbook.open(sheet.path), strings));
    };
    // NodeXL keeps the direction among its settings, and may leave nodes out on their own sheet.
    const auto says = [&, all = sheets](std::string_view name, std::string_view cells) {
        const auto sheet = std::ranges::find(all, name, &Listing::name);
        return sheet != all.end() && holds(text_of(*sheet), cells);
    };
    if (wanted.empty()) {
        constexpr std::size_t opening = 4096; // Past any title.
        narrow(sheets, [](const Listing& sheet) { return !sheet.hidden; });
        narrow(sheets, [&](const Listing& sheet) {
            return text_of(sheet).peek(opening).find('\t') != std::string_view::npos;
        });
        narrow(sheets, [](const Listing& sheet) {
            return is_one_of(plain_name(sheet.name), {"edges", "edgelist", "links", "arcs"});
        });
        narrow(sheets, [](const Listing& sheet) {
            return !is_one_of(plain_name(sheet.name), {"nodes", "vertices", "readme", "notes"});
        });
    } else {
        std::erase_if(sheets, [&](const Listing& sheet) {
            return lower_case(sheet.name) != lower_case(wanted);
        });
    }
    if (sheets.size() != 1) {
        throw Fault(fmt::format("the workbook has {}; choose one with ",
                                sheets.empty() ? "no sheet " + quote(wanted) : "several sheets") +
                    mention("member") + ": " + list_of(names));
    }
    const auto& [name, path, hidden] = sheets[0];
    return {.name = name,
            .text = Input(std::make_shared<SheetText>(workbook.open(path), strings,
                                                      merges_in(workbook, path, budget))),
            .alone = names.size() == 1,
            .undirected = name == "Edges" && says("Misc", "\"Graph Directedness\"\tUndirected"),
            .skips_nodes =
                name == "Edges" &&
                std::ranges::any_of(std::array{"\tSkip\t", "\tSkip\n", "\t\"Skip (0)"},
                                    [&](const char* mark) { return says("Vertices", mark); })};
}

} // namespace actimax
