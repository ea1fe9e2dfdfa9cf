// Whether the rows of a table look like the arcs of a graph.

#include "core/io/formats/ends.hpp"
#include "core/io/formats/matrix_rows.hpp"
#include "core/io/formats/profile.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace actimax {
namespace {

/// An edge list seldom has more fields than two ends, a weight and a time.
constexpr std::size_t usual_width = 4;

/// What is odd about the ends themselves; empty if nothing is.
std::string symptom_of(EndFields ends, std::span<const Profile> columns) {
    for (const std::size_t field : {ends.tail, ends.head}) {
        if (columns[field].counts_up || columns[field].constant()) {
            return fmt::format("column {} {}", field + 1,
                               columns[field].constant() ? "is constant" : "counts up");
        }
    }
    return overlap(columns[ends.tail], columns[ends.head]) == 0
               ? "no node is both a tail and a head"
               : "";
}

/// Stars, paths and bipartite graphs have such symptoms too. This tells whether ends that never
/// meet are odd even for those: there are other ids to choose, or it is a table of nodes.
bool oddly_apart(EndFields ends, std::span<const Profile> columns, bool all) {
    const Profile& tails = columns[ends.tail];
    const Profile& heads = columns[ends.head];
    const auto has_ids = [&](const Profile& column) {
        return &column != &tails && &column != &heads && !column.amounts &&
               column.values.size() > 1;
    };
    const bool star = std::min(tails.values.size(), heads.values.size()) < enough_values;
    return overlap(tails, heads) == 0 && !star &&
           ((tails.counts_up && tails.numbers != heads.numbers) ||
            ((all || tails.counts_up) && std::ranges::any_of(columns, has_ids)));
}

} // namespace

std::optional<Message> doubt_ends(EndFields ends, std::span<const Row> rows, bool all,
                                  char separator) {
    const std::vector<Profile> columns = profiles_of(rows);
    if (rows.size() < enough_rows || std::max(ends.tail, ends.head) >= columns.size()) {
        return std::nullopt;
    }
    const Profile& tails = columns[ends.tail];
    const Profile& heads = columns[ends.head];
    const std::optional<EndFields> better = better_ends(ends, columns, all);
    std::string symptom =
        better || oddly_apart(ends, columns, all) ? symptom_of(ends, columns) : "";
    for (std::size_t field = 0; field < columns.size() && symptom.empty(); ++field) {
        if (field != ends.tail && field != ends.head &&
            (holds_nodes_of(columns[field], tails) || holds_nodes_of(columns[field], heads))) {
            symptom = fmt::format("the unused column {} holds nodes too", field + 1);
        }
    }
    const auto is_bits = [](const Profile& column) {
        return column.numbers && column.values.size() <= 2;
    };
    const bool cells = columns.size() >= usual_width && is_bits(tails) && is_bits(heads);
    if (symptom.empty() && !cells) {
        return std::nullopt;
    }
    Message remedy =
        mention("ends", better ? fmt::format("{},{}", better->tail + 1, better->head + 1) : "A,B");
    remedy += tails.distinct() && overlap(tails, heads) > 0
                  ? ", or " + mention("format", "adjlist") + " if a row lists neighbours"
                  : "";
    remedy += separator == blanks && !tails.numbers ? ", or quote labels that hold a space" : "";
    return fmt::format("columns {} and {} were taken as the ends, but {}; if they are not, pass ",
                       ends.tail + 1, ends.head + 1,
                       symptom.empty() ? "each has only two values" : symptom) +
           remedy;
}

void refuse_matrix(std::span<const std::string> names, EndFields ends, std::span<const Row> rows) {
    const Profile first(rows, 0);
    const bool headed = !names.empty() && first.distinct();
    const std::size_t start = headed ? 1 : 0;
    const std::size_t width = names.empty() && !rows.empty() ? rows[0].fields.size() : names.size();
    // pandas numbers the rows and the columns of an edge list too.
    const bool counted = width > 1 && headed && first.numbers && names[1] == "0" &&
                         (names[0].empty() || width <= usual_width + 1);
    // Words before the rows, or ids above the columns, name nodes.
    const bool named = headed && (!first.numbers || (!counted && all_values(names.subspan(1))));
    std::size_t blank = 0;
    std::size_t columns_of_rows = 0;
    bool bits = true;
    bool without_ends = false;
    for (const Row& row : rows) {
        const auto value = [&](std::size_t field) {
            return cell_value(field < row.fields.size() ? row.fields[field] : "");
        };
        const auto is_blank_cell = [&](std::size_t field) {
            return value(field) && !(std::abs(*value(field)) > 0);
        };
        for (std::size_t field = start; field < width; ++field) {
            if (!value(field)) {
                return;
            }
            blank += is_blank_cell(field) ? 1 : 0;
            bits = bits && (is_blank_cell(field) || value(field) == 1);
        }
        without_ends = without_ends || (is_blank_cell(ends.tail) && is_blank_cell(ends.head));
        if (headed && !counted && !row.fields.empty()) {
            columns_of_rows += std::ranges::count(names.subspan(1), row.fields[0]);
        }
    }
    const bool wide = width >= usual_width && rows.size() >= (named ? 2 : enough_values);
    const bool sparse = 3 * blank >= rows.size() * (width - start);
    const bool framed = named && !first.numbers && names[0].empty() && width > usual_width + 1;
    const bool cells =
        bits || framed || (sparse && (named || (without_ends && width > usual_width)));
    if ((wide && cells) || (columns_of_rows > 1 && 2 * columns_of_rows >= rows.size())) {
        throw Fault("this looks like a matrix that is not square, or whose rows and columns name "
                    "different nodes; list its cells as rows of source,target,weight, or pass " +
                    mention("ends") + " if each row is an arc");
    }
}

void refuse_other_shapes(EndFields ends, std::span<const Row> rows, bool all, char separator) {
    const auto half_tuple = [&](const Row& row) {
        const std::string_view tail =
            ends.tail < row.fields.size() ? row.fields[ends.tail] : std::string_view();
        return tail.find_first_of("([") == 0 && tail.find_first_of(")]") > tail.size();
    };
    if (!rows.empty() && std::ranges::all_of(rows, half_tuple)) {
        throw Fault(rows[0].line,
                    "the row holds a tuple or list, which the separator cuts in half; "
                    "drop the brackets, or put a tab between the two ends");
    }
    for (const Row& row : rows) {
        if (separator == blanks && !row.attributes.empty() && row.fields.size() > 2) {
            throw Fault(row.line, "more than two words come before the attributes, so a label "
                                  "holds a space; write the file with a tab or comma as delimiter");
        }
    }
    // Two rows of ends and perhaps one of weights, as in PyTorch Geometric's edge_index.
    if (all && rows.size() >= 2 && rows.size() <= 3 && rows[0].fields.size() > usual_width) {
        std::array<std::vector<std::string>, 2> lines{rows[0].fields, rows[1].fields};
        std::ranges::sort(lines[0]);
        std::ranges::sort(lines[1]);
        std::vector<std::string> both;
        std::ranges::set_intersection(lines[0], lines[1], std::back_inserter(both));
        both.erase(std::unique(both.begin(), both.end()), both.end());
        if (lines[0].size() == lines[1].size() && both.size() >= enough_values) {
            throw Fault(rows[0].line,
                        "the table seems to have an arc in each column; transpose it, or pass " +
                            mention("ends", "1,2") + " if each row is an arc");
        }
    }
}

} // namespace actimax
