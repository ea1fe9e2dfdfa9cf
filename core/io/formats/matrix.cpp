// Dense matrices: a cell that is not 0 is an arc from its row to its column. The nodes' names may
// stand above the columns, and then also before the rows; without names, nodes count from 0.

#include "core/io/formats/header.hpp"
#include "core/io/formats/matrix_rows.hpp"
#include "core/io/formats/opening.hpp"
#include "core/io/formats/readers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <unordered_map>

namespace actimax {
namespace {

class MatrixReader {
public:
    MatrixReader(Input& input, ArcTable& table) : rows_(input, &table), table_(table) {}

    /// `rows` is as for `frame_of`.
    void read(std::size_t rows, std::optional<bool> has_header) {
        const Cells first = rows_.first();
        const std::uint64_t first_line = rows_.line;
        Cells row = rows_.next();
        const Frame frame = frame_of(first, row, rows, has_header);
        row_names_ = frame.row_names;
        const std::size_t size = frame.names.empty() ? first.size() : frame.names.size();
        for (std::size_t column = 0; column < size; ++column) {
            add_node(frame.names.empty() ? std::to_string(column) : frame.names[column],
                     first_line);
        }
        table_.set_columns(weight_column(true));
        if (frame.names.empty() && !first.empty()) {
            add_row(first, first_line);
        }
        for (; !row.empty(); row = rows_.next()) {
            add_row(row, rows_.line);
        }
        if (rows_read_ != nodes_.size()) {
            throw Fault(fmt::format("the matrix has {} rows and {} columns, but a graph's is "
                                    "square; {}",
                                    rows_read_, nodes_.size(),
                                    rows_read_ <= 3
                                        ? "if each column is an arc, transpose the table"
                                        : "if it is cut short, get it again"));
        }
        table_.append(table_.store(batch_));
    }

private:
    void add_node(const std::string& name, std::uint64_t line) {
        const Key node = nodes_.emplace_back(table_.names.key_of(name, line));
        table_.declare_node(node);
        if (!has_row_.emplace(node, false).second) {
            throw Fault(line, "two columns of the matrix are named " + quote(name) +
                                  "; give each its own name");
        }
    }

    Key tail_of(const Cells& row, std::uint64_t line) {
        if (!row_names_) {
            if (rows_read_ == nodes_.size()) {
                throw Fault(line, fmt::format("the matrix has more rows than its {} columns, but a "
                                              "graph's is square; correct it, or name the right ",
                                              nodes_.size()) +
                                      mention("format"));
            }
            return nodes_[rows_read_];
        }
        const auto found = has_row_.find(table_.names.key_of(row[0], line));
        if (found == has_row_.end() || std::exchange(found->second, true)) {
            throw Fault(line, "the row " + quote(row[0]) +
                                  " is repeated or has no column of its name; a graph's matrix has "
                                  "a row and a column for each node");
        }
        return found->first;
    }

    void add_row(const Cells& row, std::uint64_t line) {
        const Key tail = tail_of(row, line);
        ++rows_read_;
        std::span cells = std::span(row).subspan(row_names_ ? 1 : 0);
        while (cells.size() > nodes_.size() && cells.back().empty()) {
            cells = cells.first(cells.size() - 1);
        }
        if (cells.size() > nodes_.size() ||
            (cells.size() < nodes_.size() && !may_be_short(cells))) {
            throw Fault(line, fmt::format("the row has {} cells, but the matrix has {} columns; "
                                          "correct it, or name the right ",
                                          cells.size(), nodes_.size()) +
                                  mention("format"));
        }
        for (std::size_t column = 0; column < cells.size(); ++column) {
            const std::optional<double> value = cell_value(cells[column]);
            const bool unknown = value && std::isnan(*value);
            if (!value || (!std::isfinite(*value) && tail != nodes_[column])) {
                throw Fault(line, fmt::format("the matrix holds {}, which is not a number; write 0 "
                                              "where there is no arc",
                                              quote(cells[column])));
            }
            if (*value != 0 && !unknown) {
                add_arc(tail, nodes_[column], *value == 1 ? "1" : cells[column], line);
            }
            zeros_written_ = zeros_written_ || cells[column] == "0";
        }
    }

    /// Only a matrix that leaves cells empty may leave out those at the end of a row.
    [[nodiscard]] bool may_be_short(std::span<const std::string> cells) const {
        return row_names_ && !zeros_written_ && std::ranges::count(cells, "0") == 0;
    }

    void add_arc(Key tail, Key head, std::string_view weight, std::uint64_t line) {
        table_.columns[0].implied = table_.columns[0].implied && weight == "1";
        batch_.add(tail, head);
        if (!table_.kept.empty()) {
            batch_.add_value(0, weight, line);
        }
        table_.append_if_full(batch_);
    }

    MatrixRows rows_;
    ArcTable& table_;
    ArcBatch batch_;
    std::vector<Key> nodes_;
    std::unordered_map<Key, bool> has_row_;
    std::size_t rows_read_ = 0;
    bool row_names_ = false;
    bool zeros_written_ = false;
};

/// A few rows of an edge list may be square by chance, but seldom have the marks of a matrix too.
bool bare_rows_fit(std::span<const Cells> rows) {
    bool empty_diagonal = true;
    bool symmetric = rows.size() > 3;
    bool only_bits = true;
    bool fractions = false;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        empty_diagonal = empty_diagonal && !(std::abs(*cell_value(rows[row][row])) > 0);
        fractions = fractions || rows[row][0].find_first_of(".,") != std::string::npos;
        for (std::size_t column = 0; column < rows[row].size(); ++column) {
            const std::optional<double> value = cell_value(rows[row][column]);
            only_bits = only_bits && (value == 0 || value == 1);
            symmetric =
                symmetric && (column >= rows.size() || value == cell_value(rows[column][row]));
        }
    }
    return empty_diagonal || symmetric || only_bits || fractions;
}

/// Most rows bear a column's name and most cells are numbers. The reader points out the others.
bool named_rows_fit(std::span<const Cells> rows, const Cells& names) {
    std::set<std::string> unmatched;
    std::ranges::transform(names, std::inserter(unmatched, unmatched.end()), lower_case);
    std::size_t matched = 0;
    std::size_t cells = 0;
    std::size_t values = 0;
    for (const Cells& row : rows) {
        matched += unmatched.erase(lower_case(row[0]));
        cells += row.size() - 1;
        values += std::count_if(row.begin() + 1, row.end(), [](const std::string& cell) {
            return cell_value(cell).has_value();
        });
    }
    return matched > 1 && 2 * matched > rows.size() && 3 * values > 2 * cells;
}

bool rows_fit(std::vector<Cells> rows, bool complete) {
    const Frame frame = frame_of(rows[0], rows[1], complete ? rows.size() : 0, std::nullopt);
    const std::size_t size = frame.names.empty() ? rows[0].size() : frame.names.size();
    rows.erase(rows.begin(), rows.begin() + (frame.names.empty() ? 0 : 1));
    if (named_ends(frame.names)) {
        return false;
    }
    if (frame.row_names) {
        constexpr std::size_t widest_frame = 4; // Two ends, a weight and a time.
        // pandas numbers the rows and columns of a short edge list from 0 too.
        if (frame.names[0] != "0" || size > widest_frame) {
            return named_rows_fit(rows, frame.names);
        }
        std::ranges::for_each(rows, [](Cells& row) { row.erase(row.begin()); });
    }
    const auto fits = [&](const Cells& row) { return row.size() == size && all_values(row); };
    return size > 2 && (complete ? rows.size() == size : rows.size() <= size) &&
           std::ranges::all_of(rows, fits) && bare_rows_fit(rows);
}

/// The rows in a text's opening; none if they cannot be a matrix's.
std::vector<Cells> opening_rows(std::string_view text, bool complete) {
    const std::size_t whole = complete ? text.size() : text.find_last_of("\r\n") + 1;
    Input head{std::string(text.substr(0, whole > 0 ? whole : text.size()))};
    std::vector<Cells> rows;
    try {
        MatrixRows source(head, nullptr);
        for (Cells row = source.first(); !row.empty(); row = source.next()) {
            rows.push_back(std::move(row));
            if (rows.size() > rows[0].size() + 2) { // A header, and perhaps a row of totals.
                return {};
            }
        }
    } catch (const Fault&) {
        return {};
    }
    return rows;
}

} // namespace

bool looks_like_matrix(Input& input) {
    const std::string_view text = input.peek(Opening::most_bytes);
    const bool complete = text.size() < Opening::most_bytes;
    std::vector<Cells> rows = opening_rows(text, complete);
    // A row that fills most of the opening is too wide for an edge list.
    if (!complete && rows.size() <= 2) {
        return !rows.empty() && rows.back().size() > max_columns + 2;
    }
    return rows.size() > 1 && rows_fit(std::move(rows), complete);
}

void read_matrix(Input& input, std::optional<bool> has_header, ArcTable& table) {
    const std::string_view text = input.peek(Opening::most_bytes);
    const std::size_t rows =
        text.size() < Opening::most_bytes ? opening_rows(text, true).size() : 0;
    MatrixReader(input, table).read(rows, has_header);
}

} // namespace actimax
