#include "core/io/formats/rows.hpp"

#include "core/io/formats/id_pairs.hpp"

#include <fmt/format.h>

namespace actimax {

void RowReport::add(const RowReport& next) {
    other_width.add(next.other_width, lines);
    arcs_in_comments.add(next.arcs_in_comments, lines);
    repeated_headers.add(next.repeated_headers, lines);
    hashtags.add(next.hashtags, lines);
    without_ends.add(next.without_ends, lines);
    marks_as_nodes.add(next.marks_as_nodes, lines);
    without_heads.add(next.without_heads, lines);
    marked_to_skip.add(next.marked_to_skip, lines);
    lines += next.lines;
}

RowReport RowParser::parse(std::string_view block, ArcBatch& batch) {
    report_ = {};
    named_.forget();
    const bool alike = !layout_.type_field && !layout_.visibility_field;
    const bool words = alike && !table_.declared.numbered_nodes &&
                       layout_.usual_width <= layout_.plain_width &&
                       layout_.usual_width > std::max(layout_.tail_field, layout_.head_field);
    const bool numeric = layout_.tail_field == 0 && layout_.head_field == 1 && alike;
    const bool pairs = numeric && layout_.usual_width == 2 && table_.kept.empty();
    std::vector<Ends<Key>>& ends = batch.lane(Way::as_file).ends;
    // Four parsers, each for the rows that the faster one before it leaves.
    for (bool try_pairs = pairs; !block.empty();) {
        if (try_pairs) {
            const std::size_t before = ends.size();
            block.remove_prefix(
                parse_id_pairs(block, layout_.separator, table_.declared.numbered_nodes, ends));
            report_.lines += ends.size() - before;
            if (block.empty()) {
                break;
            }
        }
        std::size_t length = numeric && is_digit(block[0]) ? parse_numeric_row(block, batch) : 0;
        try_pairs = pairs && length > 0;
        length = length == 0 && words ? parse_word_row(block, batch) : length;
        block.remove_prefix(length > 0 ? length : parse_any_row(block, batch));
    }
    named_.settle(batch);
    return report_;
}

std::size_t RowParser::parse_any_row(std::string_view text, ArcBatch& batch) {
    const std::size_t length = record_.split(text, layout_.separator);
    const std::uint64_t line = report_.lines + 1;
    report_.lines += record_.lines();
    record_.check(line);
    if (record_.is_comment() && !is_tagged_arc()) {
        return length;
    }
    if (layout_.separator == '\t') {
        split_loosely(record_.text());
    }
    if (repeats_header(record_.fields())) {
        report_.repeated_headers.add({1, line});
    } else if (!record_.fields().empty() && !is_no_arc(line)) {
        add_entry(batch, line);
    }
    return length;
}

/// Files of integers mix tabs and spaces, which is safe to allow as no id holds a space.
void RowParser::split_loosely(std::string_view text) {
    const auto spaced = [&](std::size_t index) {
        return field(index).find(' ') != std::string::npos;
    };
    if (layout_.integer_ids && (spaced(layout_.tail_field) || spaced(layout_.head_field))) {
        record_.split(text, blanks);
        if (!all_digits(field(layout_.tail_field)) || !all_digits(field(layout_.head_field))) {
            record_.split(text, '\t');
        }
    }
}

/// A row whose first label is a hashtag looks like a comment, and must not vanish unseen.
bool RowParser::is_tagged_arc() {
    const std::string_view text = trim(record_.text());
    if (layout_.integer_ids || text.size() < 2 || is_blank(text[1])) {
        return false;
    }
    record_.split(text, layout_.separator, Record::Comments::none);
    const std::size_t width = record_.fields().size();
    if (width < layout_.usual_width || width > layout_.plain_width || !record_.well_formed()) {
        return false;
    }
    const bool is_arc = layout_.hashtags && starts_with_tag(text);
    (is_arc ? report_.hashtags : report_.arcs_in_comments).add({1, report_.lines});
    return is_arc;
}

/// In a header of two rows, merged cells repeat only the names of the ends.
bool RowParser::repeats_header(std::span<const std::string_view> fields) const {
    const auto same = [&](std::size_t at) {
        return at < fields.size() && fields[at] == layout_.header[at];
    };
    return layout_.ends_named ? same(layout_.tail_field) && same(layout_.head_field)
                              : !fields.empty() && std::ranges::equal(fields, layout_.header);
}

/// Such as a node's row in a table of both, one to which R gives no end, or one that NodeXL skips.
bool RowParser::is_no_arc(std::uint64_t line) {
    if (layout_.visibility_field &&
        is_one_of(plain_name(field(*layout_.visibility_field)), {"skip", "skip0", "0"})) {
        report_.marked_to_skip.add({1, line});
        return true;
    }
    const std::string_view tail = field(layout_.tail_field);
    const std::string_view head = field(layout_.head_field);
    const auto is_mark = [&](std::string_view end) {
        return is_missing_mark(end) &&
               (end.data() == record_.text().data() || *(end.data() - 1) != '"');
    };
    const bool marked = is_mark(tail) || is_mark(head);
    // "ann bob" among rows with commas is an arc that is written wrongly.
    if (!marked && !tail.empty() && head.empty() && !layout_.header.empty() &&
        (tail != trim(record_.text()) || tail.find_first_of(" \t,;|") == std::string_view::npos)) {
        report_.lone_nodes.push_back(table_.names.key_of(tail, line));
        report_.without_heads.add({1, line});
        return true;
    }
    if (!marked && !tail.empty()) {
        return false;
    }
    // Among codes of two letters, NA is Namibia.
    const bool codes = tail.size() == 2 && head.size() == 2 && !layout_.integer_ids &&
                       tail != head && record_.text().find('"') == std::string_view::npos;
    const bool missing = (tail == "NA" && is_mark(tail)) || (head == "NA" && is_mark(head));
    if ((layout_.quoted && missing && !codes) ||
        (tail.empty() && head.empty() && !layout_.header.empty() && layout_.plain_width > 2)) {
        report_.without_ends.add({1, line});
        return true;
    }
    if (marked && !codes) {
        report_.marks_as_nodes.add({1, line});
    }
    return false;
}

void RowParser::add_entry(ArcBatch& batch, std::uint64_t line) {
    const std::size_t width = record_.fields().size();
    if (width <= std::max(layout_.tail_field, layout_.head_field)) {
        throw Fault(line, fmt::format("{} has {}, but an arc needs both of its ends; complete the "
                                      "line, or start it with # to skip it",
                                      quote(record_.text()),
                                      width == 1 ? "one field" : "too few fields"));
    }
    if (!layout_.header.empty() && width > layout_.plain_width) {
        throw Fault(line, fmt::format("the row has {} fields, but the header names {}; quote a "
                                      "field that holds the separator, or name every column",
                                      width, layout_.header.size()));
    }
    if (!split_attributes(record_.attributes(), attributes_)) {
        throw Fault(line,
                    fmt::format("cannot read the attributes {}; write them as {{'weight': 2}}",
                                quote(record_.attributes())));
    }
    if (width != layout_.usual_width && layout_.header.empty()) {
        report_.other_width.add({1, line});
    }
    const NamedEntries::End tail = end_at(layout_.tail_field, line);
    named_.add(tail, end_at(layout_.head_field, line), way(line), batch);
    for (std::size_t kept = 0; kept < table_.kept.size(); ++kept) {
        const Column& column = table_.columns[table_.kept[kept]];
        std::string_view value = field(column.number - 1);
        if (column.number > layout_.plain_width) {
            const auto found = std::ranges::find(attributes_, column.name, &Attribute::name);
            value = found != attributes_.end() ? found->value : std::string_view();
        }
        batch.add_value(kept, value, line, layout_.decimal_mark);
    }
}

std::string_view RowParser::field(std::size_t index) const {
    return index < record_.fields().size() ? record_.fields()[index] : std::string_view();
}

NamedEntries::End RowParser::end_named(std::string_view label, std::uint64_t line) {
    // A label with a quote may lie in the record, which does not last.
    if (Names::is_name(label) && label.find('"') == std::string_view::npos) {
        return {.name = label};
    }
    return {.key = table_.names.key_of(label, line)};
}

NamedEntries::End RowParser::end_at(std::size_t index, std::uint64_t line) {
    if (const std::optional<NodeId> last = table_.declared.numbered_nodes) {
        return {.key = numbered_node(field(index), *last, line)};
    }
    return end_named(field(index), line);
}

Way RowParser::way(std::uint64_t line) const {
    if (!layout_.type_field) {
        return Way::as_file;
    }
    const std::string type = lower_case(field(*layout_.type_field));
    if (!is_one_of(type, {"", "directed", "undirected", "mutual"})) {
        throw Fault(line, fmt::format("the type {} is unknown; write Directed or Undirected",
                                      quote(field(*layout_.type_field))));
    }
    return type.empty() ? Way::as_file : type == "directed" ? Way::one : Way::both;
}

void finish_rows(const RowLayout& layout, const RowReport& report, ArcTable& table) {
    if (layout.promised_entries) {
        check_entry_count(*layout.promised_entries, table.entries, "entries");
    }
    const auto warn = [&](const Oddity& oddity, const Message& what) {
        if (oddity.count > 0) {
            const std::string others =
                oddity.count > 1 ? fmt::format(" (and {} more)", oddity.count - 1) : "";
            table.notices.push_back(fmt::format("line {}{} ", oddity.line, others) + what);
        }
    };
    warn(report.other_width,
         fmt::format("does not have the {} fields of the other rows; one arc was taken from "
                     "it, so quote a label that holds a space or separator, or pass ",
                     layout.usual_width) +
             mention("format", "adjlist") + " if rows list neighbours");
    warn(report.arcs_in_comments, "looks like an arc but was skipped as a comment; quote a label "
                                  "that starts with # or %");
    warn(report.hashtags, "starts with # or % but was read as an arc; if it is a comment, put a "
                          "space after the mark");
    warn(report.without_ends, "has NA or nothing for an end, and was skipped");
    warn(report.without_heads, "has no head, and was read as a node without an arc");
    warn(report.marked_to_skip, "has the visibility Skip, and was skipped");
    warn(report.marks_as_nodes, "has an end such as NA or NULL, which was read as a node; if it "
                                "stands for a missing value, delete the line");
    warn(report.repeated_headers, "repeats the header and was skipped");
}

} // namespace actimax
