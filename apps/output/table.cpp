#include "output/table.hpp"

#include "output/escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

namespace actimax::app {
namespace {

/// Longer cells stick out, so that one long label does not push every row off the screen.
constexpr std::size_t widest_column = 40;

template <typename Render> std::string each_row(const Table& table, Render render) {
    std::string text = render(table.header);
    for (const Table::Row& row : table.rows) {
        text += render(row);
    }
    return text;
}

} // namespace

void Table::drop_empty_columns() {
    for (std::ptrdiff_t column = std::ssize(header) - 1; column >= 0; --column) {
        if (std::ranges::all_of(rows, [&](const Row& row) { return row[column].empty(); })) {
            header.erase(header.begin() + column);
            for (Row& row : rows) {
                row.erase(row.begin() + column);
            }
            word_columns -= std::cmp_less(column, word_columns) ? 1 : 0;
        }
    }
}

std::string Table::text() const {
    std::vector<std::size_t> widths;
    for (std::size_t column = 0; column < header.size(); ++column) {
        std::size_t width = display_width(header[column]);
        for (const Row& row : rows) {
            width = std::max(width, display_width(printable(row[column])));
        }
        widths.push_back(std::min(width, widest_column));
    }
    return each_row(*this, [&](const Row& row) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string cell = printable(row[column]);
            const std::string gap(widths[column] - std::min(widths[column], display_width(cell)),
                                  ' ');
            line += "  " + (column < word_columns ? cell + gap : gap + cell);
        }
        return line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    });
}

std::string Table::markup() const {
    const std::string body = each_row(*this, [&](const Row& row) {
        std::string line = "<tr>";
        for (std::size_t column = 0; column < row.size(); ++column) {
            line += fmt::format(column < word_columns
                                    ? fmt::runtime(R"(<{0} class="words"><bdi>{1}</bdi></{0}>)")
                                    : fmt::runtime("<{0}>{1}</{0}>"),
                                &row == &header ? "th" : "td", html(row[column]));
        }
        return line + "</tr>\n";
    });
    return "<table>\n" + body + "</table>\n";
}

std::string Table::csv() const {
    return each_row(*this, [](const Row& row) {
        std::string line;
        for (const std::string& cell : row) {
            line += cell + ",";
        }
        line.back() = '\n';
        return line;
    });
}

std::string text_cell(std::string_view text) {
    std::string cell = printable(text);
    if (cell.find_first_of("=+-@'") == cell.find_first_not_of(' ')) {
        cell.insert(0, "'");
    }
    std::ostringstream quoted;
    quoted << std::quoted(cell, '"', '"');
    return cell.find_first_of(",\"") == std::string::npos ? cell : quoted.str();
}

std::string field(std::string_view name, std::string_view text) {
    return fmt::format("{:10} {}\n", name, printable(text));
}

} // namespace actimax::app
