// SpreadsheetML (ECMA-376): a zip archive with a list of sheets, a list of the strings that they
// share, and a file for each sheet. A sheet is turned into text, for the readers of tables.

#include "core/io/text/workbook.hpp"

#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"
#include "core/io/text/xml.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace actimax {
namespace {

/// The size of Excel's grid.
constexpr std::uint64_t last_row = 1U << 20U;
constexpr std::uint64_t last_column = 1U << 14U;

/// Calls `use` with the attributes of each element that is called `element`.
void for_each_element(Input input, std::string_view element,
                      const std::function<void(const XmlAttributes&)>& use) {
    struct Finder final : XmlReader {
        void open(std::string_view name, const XmlAttributes& attributes) override {
            if (name == wanted) {
                check_count();
                found(attributes);
            }
        }
        void check_count() {
            if (++count > last_column) {
                throw Fault("the workbook has too many sheets; save the one with the arcs as CSV");
            }
        }
        std::string_view wanted;
        std::function<void(const XmlAttributes&)> found;
        std::uint64_t count = 0;
    } finder;
    finder.wanted = element;
    finder.found = use;
    finder.parse_all(input);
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

/// Writers store the id 101 as 101.0 or 1.01E2. Past Excel's 15 digits it stays as it is, and so
/// shows that it was rounded.
std::string number_text(const std::string& stored) {
    const double number = parse_number(stored).value_or(0.5);
    return std::abs(number) < 1e15 && number == std::floor(number) ? fmt::format("{:.0f}", number)
                                                                   : stored;
}

class SheetText final : public Source, StringReader {
public:
    SheetText(Input xml, std::shared_ptr<const SharedStrings> strings)
        : xml_(std::move(xml)), strings_(std::move(strings)) {}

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
            column_ = tabs_ = 0;
        } else if (name == "c") {
            std::uint64_t column = 0;
            for (const char c : attributes["r"].substr(0, 4)) {
                column = c >= 'A' && c <= 'Z' ? 26 * column + (c - 'A' + 1) : column;
            }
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
            text_ += '\n';
        } else if (name == "c" && !value.empty() && column_ > tabs_) {
            text_.append(column_ - 1 - tabs_, '\t');
            tabs_ = column_ - 1;
            if (is_one_of(type_, {"", "n"})) {
                value = number_text(value);
            }
            write(trim(type_ == "s" ? strings_->at(value) : value));
        }
    }

    void check_place(std::uint64_t place, std::uint64_t before, std::uint64_t last) const {
        if (place <= before || place > last) {
            throw Fault(rows_, "the sheet's cells are out of order or range; save it again");
        }
    }

    void write(std::string_view cell) {
        const bool quoted = type_ != "e" && cell.find_first_of(" ,;|\"\t\r\n#%{") < cell.size();
        text_.append(quoted ? 1 : 0, '"');
        for (const char c : cell) {
            text_.append(c == '"' ? 2 : 1, c);
        }
        text_.append(quoted ? 1 : 0, '"');
    }

    Input xml_;
    std::shared_ptr<const SharedStrings> strings_;
    std::string text_;
    std::size_t start_ = 0;
    bool more_ = true;
    std::uint64_t rows_ = 0;
    std::uint64_t column_ = 0;
    std::uint64_t tabs_ = 0;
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
            sheets.push_back({names.emplace_back(sheet["name"]), path->second,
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
    return {sheets[0].name, text_of(sheets[0]), names.size() == 1};
}

} // namespace actimax
