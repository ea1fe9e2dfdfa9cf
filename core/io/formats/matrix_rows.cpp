#include "core/io/formats/matrix_rows.hpp"

#include "core/io/formats/opening.hpp"

#include <set>

namespace actimax {

std::optional<double> cell_value(std::string_view cell) {
    const std::string lower = lower_case(cell);
    if (is_one_of(lower, {"", "-", "false", "true"})) {
        return lower == "true" ? 1 : 0;
    }
    return parse_number(lower == "na" ? "nan" : cell, DecimalMark::either);
}

bool all_values(std::span<const std::string> cells) {
    return std::ranges::all_of(cells,
                               [](const auto& cell) { return cell_value(cell).has_value(); });
}

MatrixRows::MatrixRows(Input& input, ArcTable* charged)
    : separators_(Opening(input).table_separators()), scanner_(input), charged_(charged) {}

Cells MatrixRows::next() {
    Cells cells;
    std::size_t bytes = 0;
    while (cells.empty() && !scanner_.at_end()) {
        line = scanner_.line();
        const bool comment = scanner_.next() == '#' || scanner_.next() == '%';
        while (const auto cell = comment ? std::nullopt : scanner_.cell(separators_)) {
            bytes += 2 * (sizeof(std::string) + cell->size());
            if (charged_ != nullptr && bytes > most_bytes_) {
                charged_->charge(bytes - std::exchange(most_bytes_, bytes));
            }
            cells.emplace_back(*cell);
        }
        scanner_.next_line();
        const bool filler = std::ranges::all_of(cells, &std::string::empty) ||
                            (line == 1 && cells[0].starts_with("sep="));
        cells.resize(filler ? 0 : cells.size());
    }
    return cells;
}

Cells MatrixRows::first() {
    Cells cells = next();
    const auto is_title = [&] {
        return !cells.empty() && (cells.size() == 1 || !cell_value(cells[0])) &&
               std::all_of(cells.begin() + 1, cells.end(), std::mem_fn(&std::string::empty));
    };
    while (is_title()) {
        cells = next();
    }
    return cells;
}

Frame frame_of(Cells first, const Cells& second, std::size_t rows, std::optional<bool> has_header) {
    if (has_header == false) {
        return {};
    }
    while (first.size() > 1 && first.back().empty() && !all_values(first)) {
        first.pop_back();
    }
    const bool numbers = all_values(first);
    const bool no_corner =
        second.size() == first.size() + 1 && second[0] == first[0]; // As R has it.
    const bool corner = !second.empty() && !no_corner && (!numbers || first[0].empty()) &&
                        !second[0].empty() && first.size() > 1 &&
                        (numbers ? std::set(first.begin(), first.end()).size() == first.size() &&
                                       second[0] == first[1]
                                 : !cell_value(second[0]) || first[0].empty() ||
                                       std::ranges::count(first, second[0]) > 0);
    if (corner) {
        first.erase(first.begin());
    }
    // Numbers are names if they make one row too many, or count up as pandas' do in a large matrix.
    bool counts_up = true;
    for (std::size_t column = 0; column < first.size(); ++column) {
        counts_up =
            counts_up && parse_count(first[column]) == parse_count(first[0]).value_or(0) + column;
    }
    const bool ids = first.size() > 2 && std::ranges::all_of(first, all_digits) &&
                     std::set(first.begin(), first.end()).size() == first.size();
    const bool distances = second.size() > 1 && cell_value(second[0]) > 0 && second[1] == "0";
    const bool numbered = rows > 0 ? ids && rows == first.size() + 1 && (counts_up || rows > 5)
                                   : ids && !distances && counts_up;
    const bool header = has_header || corner || no_corner || !numbers || numbered;
    return {header ? std::move(first) : Cells(), corner || no_corner};
}

} // namespace actimax
