// Matrix Market's coordinate format: an entry is an arc from its row to its column. Network
// Repository writes the banner with one %, and sometimes the size line as a comment.

#include "core/io/formats/readers.hpp"
#include "core/io/text/table.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

struct Size {
    std::uint64_t rows;
    std::uint64_t columns;
    std::uint64_t entries;

    friend bool operator==(const Size&, const Size&) = default;
};

template <typename Words> std::optional<Size> size_in(const Words& words) {
    if (words.size() != 3 || !std::ranges::all_of(words, all_digits)) {
        return std::nullopt;
    }
    return Size{*parse_count(words[0]), *parse_count(words[1]), *parse_count(words[2])};
}

struct Banner {
    bool pattern = false;
    bool symmetric = false;
};

/// Goes by the letters alone, so that odd spacing cannot hide the symmetry.
Banner read_banner(std::string_view line) {
    const std::string letters = plain_name(line);
    const auto has = [&](std::string_view word) { return letters.find(word) != std::string::npos; };
    for (const std::string_view kind : {"array", "vector", "complex", "hermitian", "skew"}) {
        if (has(kind)) {
            throw Fault(1, fmt::format("a Matrix Market file of the kind {} is not read; write a "
                                       "coordinate matrix that is pattern, integer or real, and "
                                       "general or symmetric",
                                       quote(kind)));
        }
    }
    return {.pattern = has("pattern"),
            .symmetric = has("symmetric") && !has("asymmetric") && !has("unsymmetric")};
}

} // namespace

RowLayout open_matrix_market(Input& input, ArcTable& table) {
    Banner banner;
    std::optional<Size> size;
    RowLayout layout{.integer_ids = true};
    layout.lines_before = skip_comments(input, [&](std::string_view comment) {
        if (plain_name(comment).starts_with("matrixmarket")) {
            banner = read_banner(comment);
        } else if (const std::optional<Size> commented = size_in(split_words(comment.substr(1)))) {
            size = commented;
        }
    });
    std::uint64_t size_line = layout.lines_before;
    std::vector<Row> rows = TableHead(input, layout.lines_before).rows(blanks);
    // After a commented size, three integers may also be an entry with its value.
    const std::optional<Size> stated = rows.empty() ? std::nullopt : size_in(rows[0].fields);
    const auto fits_stated = [&](const Row& row) {
        return row.fields.size() > 1 && parse_count(row.fields[0]) <= stated->rows &&
               parse_count(row.fields[1]) <= stated->rows;
    };
    const bool stated_fits =
        stated && stated->rows == stated->columns &&
        rows.size() == std::min<std::uint64_t>(stated->entries, sampled_rows - 1) + 1 &&
        std::all_of(rows.begin() + 1, rows.end(), fits_stated);
    if (stated && (!size || size == stated || stated->rows > size->rows || stated_fits ||
                   (banner.pattern && stated->rows == stated->columns))) {
        size = stated;
        size_line = layout.lines_before = rows[0].last_line;
        input.skip(rows[0].end);
        rows.erase(rows.begin());
    }
    if (!size) {
        throw Fault(size_line + 1, "the Matrix Market size line is missing; write the counts of "
                                   "rows, columns and entries here, or pass " +
                                       mention("format", "edges"));
    }
    if (size->rows != size->columns) {
        throw Fault(size_line, fmt::format("the matrix has {} rows and {} columns, but a graph's "
                                           "is square; give both sides ids from one range",
                                           size->rows, size->columns));
    }
    table.declared.undirected = banner.symmetric;
    table.declared.numbered_nodes = checked_node_count(size->rows, size_line);
    layout.promised_entries = size->entries;
    layout.decimal_mark = decimal_mark(rows, blanks, {0, 1});
    layout.usual_width = layout.plain_width = rows.empty() ? 2 : rows[0].fields.size();
    std::vector<Column> columns;
    for (std::size_t number = 3; number <= layout.plain_width; ++number) {
        columns.push_back({.number = number, .name = number == 3 ? "weight" : ""});
    }
    table.set_columns(std::move(columns));
    return layout;
}

} // namespace actimax
