// Edge lists: one arc a row, in whichever dialect the opening rows show.

#include "core/io/formats/ends.hpp"
#include "core/io/formats/preamble.hpp"
#include "core/io/formats/readers.hpp"
#include "core/io/formats/roles.hpp"
#include "core/io/text/encoding.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace actimax {
namespace {

/// Holds back a first row of two integers, until the rest shows whether it gives the counts.
bool hold_first_line(std::span<const Row> rows, std::optional<bool> is_size, ArcTable& table) {
    std::vector<std::string_view> words;
    if (!rows.empty() && rows[0].attributes.empty()) {
        // The counts may have a space between them, whatever parts the rows' fields.
        words.assign(rows[0].fields.begin(), rows[0].fields.end());
        words = words.size() == 1 ? split_words(words[0]) : words;
    }
    const auto nodes = words.size() == 2 ? plain_integer(words[0]) : std::nullopt;
    const auto arcs = words.size() == 2 ? plain_integer(words[1]) : std::nullopt;
    if (is_size == true && !(nodes && arcs)) {
        throw Fault(
            rows.empty() ? 0 : rows[0].line,
            mention("size-line", "yes") +
                " needs a first line of two counts, of nodes and of arcs; leave the option out");
    }
    if (!nodes || !arcs || is_size == false) {
        return false;
    }
    if (is_size) {
        checked_node_count(*nodes, rows[0].line);
    }
    const bool narrower =
        rows.size() > 1 && std::ranges::all_of(rows.subspan(1), [&](const Row& row) {
            return row.fields.size() > rows[0].fields.size();
        });
    table.declared.first_line = {rows[0].line, *nodes, *arcs, is_size.has_value(), narrower};
    return true;
}

void measure_rows(std::span<const Row> rows, RowLayout& layout) {
    std::map<std::size_t, std::size_t> rows_of_width;
    for (const Row& row : rows) {
        ++rows_of_width[std::max<std::size_t>(row.fields.size(), 2)];
    }
    if (!rows.empty()) {
        layout.usual_width = std::ranges::max_element(rows_of_width, {}, [](const auto& item) {
                                 return item.second;
                             })->first;
        layout.plain_width = rows_of_width.rbegin()->first;
    }
}

std::vector<std::string> names_in_comment(const std::string& comment, const RowLayout& layout,
                                          bool asked_for) {
    Record record;
    record.split(comment, layout.separator == '\t' ? blanks : layout.separator);
    std::vector<std::string> names(record.fields().begin(), record.fields().end());
    const bool fits = names.size() == layout.usual_width && (asked_for || named_ends(names));
    return fits ? names : std::vector<std::string>();
}

/// Whether rows such as "#cats,bob" are arcs. They are under a header, or where heads have such
/// labels too, unless they look like arcs that someone has commented out.
bool has_hashtags(std::span<const Row> rows, const RowLayout& layout) {
    std::set<std::string_view> labels;
    std::vector<std::string_view> tags;
    for (const Row& row : rows) {
        if (row.fields.size() >= 2 && starts_with_tag(row.fields[0])) {
            tags.push_back(std::string_view(row.fields[0]).substr(1));
        } else if (row.fields.size() >= 2 && starts_with_tag(row.fields[1]) &&
                   !row.fields[0].starts_with('#')) {
            return true;
        } else {
            labels.insert(row.fields.begin(), row.fields.end());
        }
    }
    return !layout.header.empty() && std::ranges::none_of(tags, [&](std::string_view tag) {
        return labels.contains(tag) || all_digits(tag);
    });
}

/// The rows below `last_line`, with those that start with a hashtag if `layout` has such.
std::vector<Row> body_of(const TableHead& head, std::uint64_t last_line, RowLayout& layout) {
    const std::size_t most = layout.plain_width > 2 ? rows_for_ends : sampled_rows;
    const auto below = [&](std::size_t count, Record::Comments comments) {
        std::vector<Row> rows = head.rows(layout.separator, count, comments);
        std::erase_if(rows, [&](const Row& row) { return row.line <= last_line; });
        return rows;
    };
    const std::vector<Row> all = below(sampled_rows, Record::Comments::none);
    layout.hashtags = has_hashtags(all, layout);
    const bool any = layout.hashtags && std::ranges::any_of(all, [](const Row& row) {
                         return !row.fields.empty() && starts_with_tag(row.fields[0]);
                     });
    std::vector<Row> rows = below(most, any ? Record::Comments::none : Record::Comments::marked);
    std::erase_if(rows, [&](const Row& row) {
        const bool comment = trim(head.text_of(row)).find_first_of("#%") == 0;
        return comment &&
               !(row.fields.size() >= layout.usual_width && starts_with_tag(row.fields[0]));
    });
    return rows;
}

/// Takes the names, with an empty one for the row names that R's write.table puts first.
void take_header(const TableHead& head, const Row& header, std::span<const Row> rows,
                 RowLayout& layout, ArcTable& table) {
    layout.header = header.fields;
    layout.quoted = !header.fields.empty() && head.text_of(header).starts_with('"') &&
                    header.fields[0].find_first_of(" ,;|") == std::string::npos;
    const auto wider = [&](const Row& row) {
        return row.fields.size() == header.fields.size() + 1;
    };
    if (!rows.empty() && std::ranges::all_of(rows, wider) &&
        has_row_names(rows, head.text_of(rows[0]).starts_with('"'))) {
        layout.row_names = true;
        table.notices.emplace_back(
            "the header has one name too few, so the first column was taken as row numbers");
    }
    layout.plain_width =
        std::max<std::size_t>(layout.header.size() + (layout.row_names ? 1 : 0), 2);
    layout.usual_width = std::min(layout.usual_width, layout.plain_width);
}

void take_roles(const ArcRoles& roles, std::span<const Row> rows, RowLayout& layout) {
    const EndFields ends = roles.ends;
    layout.type_field = roles.type;
    layout.visibility_field = roles.visibility;
    layout.ends_named = !layout.row_names && named_ends(layout.header) == ends;
    layout.tail_field = ends.tail;
    layout.head_field = ends.head;
    layout.decimal_mark = decimal_mark(rows, layout.separator, {ends.tail, ends.head});
    layout.integer_ids =
        2 * std::ranges::count_if(rows,
                                  [&](const Row& row) { return has_integer_ends(row, ends); }) >=
        std::ssize(rows);
}

std::vector<Column> list_columns(std::span<const std::string> names, std::span<const Row> rows,
                                 const RowLayout& layout) {
    std::vector<Column> columns;
    for (std::size_t field = 0; field < layout.plain_width; ++field) {
        const bool index = field == 0 && !names.empty() && names[0].empty();
        if (!index && field != layout.tail_field && field != layout.head_field &&
            field != layout.type_field) {
            columns.push_back(
                {.number = field + 1, .name = field < names.size() ? to_utf8(names[field]) : ""});
        }
    }
    std::size_t number = layout.plain_width;
    std::vector<Attribute> attributes;
    for (const Row& row : rows) {
        split_attributes(row.attributes, attributes);
        for (const Attribute& attribute : attributes) {
            // A header's name for the dictionary as a whole gives way to the attribute.
            const auto same = [&](const Column& column) { return column.name == attribute.name; };
            std::erase_if(columns, [&](const Column& column) {
                return same(column) && column.number <= layout.plain_width;
            });
            if (columns.size() <= max_columns && std::ranges::none_of(columns, same)) {
                columns.push_back({.number = ++number, .name = to_utf8(attribute.name)});
            }
        }
    }
    return columns;
}

} // namespace

RowLayout open_edge_list(Input& input, const TableOptions& options, ArcTable& table) {
    const Preamble preamble = read_preamble(input, table.declared);
    if (input.peek(1).empty()) {
        fail_no_arcs();
    }
    const TableHead head(input, preamble.lines);
    const auto [separator, sample, header] =
        find_table(head, options.has_header, options.ends, table.notices);
    RowLayout layout{.lines_before = preamble.lines, .separator = separator};
    std::size_t opening_rows = header ? *header + 1 : 0;
    if (header > 0U) {
        table.notices.push_back(fmt::format("the text above the header on line {} was skipped as a "
                                            "title; if it is arcs, pass ",
                                            sample[*header].line) +
                                mention("header", "no"));
    }
    if ((!header || options.has_size_line == true) &&
        hold_first_line(std::span(sample).subspan(opening_rows), options.has_size_line, table)) {
        ++opening_rows;
    }
    const std::span<const Row> first_rows = std::span(sample).subspan(opening_rows);
    measure_rows(first_rows, layout);
    if (header) {
        take_header(head, sample[*header], first_rows, layout, table);
    }
    const bool commented = !header && options.has_header != false;
    std::vector<std::string> names =
        commented ? names_in_comment(preamble.last, layout, !options.ends.empty()) : layout.header;
    names.insert(names.begin(), layout.row_names ? 1 : 0, "");
    const std::vector<Row> rows =
        body_of(head, opening_rows > 0 ? sample[opening_rows - 1].last_line : 0, layout);
    const bool all = rows.empty() || head.is_last(rows.back());
    const ArcRoles roles = arc_roles({names, rows, all, layout.separator, layout.plain_width},
                                     options.ends, table.notices);
    take_roles(roles, std::span(rows).first(std::min(rows.size(), sampled_rows)), layout);
    if (std::optional<FirstLine>& held = table.declared.first_line;
        held && roles.ends != EndFields{}) {
        // Among rows of two fields it may be an arc, and then must be read as they are.
        held->is_size = held->is_size || layout.usual_width > 2;
        opening_rows -= held->is_size ? 0 : 1;
        held = held->is_size ? held : std::nullopt;
    }
    if (layout.hashtags && names.empty() && preamble.tagged) {
        table.notices.emplace_back("the first rows look like arcs but were skipped as comments; "
                                   "add a header, or quote a label that starts with # or %");
    }
    table.set_columns(list_columns(names, first_rows, layout));
    if (opening_rows > 0) {
        input.skip(sample[opening_rows - 1].end);
        layout.lines_before = sample[opening_rows - 1].last_line;
    }
    return layout;
}

RowLayout open_next_part(Input& input, RowLayout layout) {
    layout.lines_before = skip_comments(input, [&](std::string_view comment) {
        if (layout.hashtags && layout.header.empty() && starts_with_tag(comment)) {
            throw Fault("the part starts with a hashtag, which passes for a comment; quote it");
        }
    });
    const std::vector<Row> rows = TableHead(input, layout.lines_before).rows(layout.separator);
    if (!rows.empty() && rows[0].fields == layout.header) {
        input.skip(rows[0].end);
        layout.lines_before = rows[0].last_line;
    } else if (!rows.empty() && (is_known_header(rows, layout.separator) ||
                                 (!layout.header.empty() && differs_like_a_header(rows)))) {
        throw Fault(rows[0].line, "this header differs from that of the first part; give all the "
                                  "parts the same columns, or read one with " +
                                      mention("member"));
    }
    return layout;
}

} // namespace actimax
