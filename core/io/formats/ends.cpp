#include "core/io/formats/ends.hpp"

#include "core/io/formats/headings.hpp"
#include "core/io/formats/profile.hpp"

#include <fmt/format.h>

namespace actimax {
namespace {

/// The columns that have values, and names that an end may have.
std::vector<std::size_t> plain_fields(std::span<const std::string> names,
                                      std::span<const Profile> columns) {
    std::vector<std::size_t> fields;
    const std::size_t width = std::min(columns.size(), names.empty() ? SIZE_MAX : names.size());
    for (std::size_t field = index_width(names); field < width; ++field) {
        const Meaning meaning = names.empty() ? Meaning::unknown : meaning_of(names[field]);
        // An id that repeats is a node's.
        if (columns[field].filled > 0 && meaning != Meaning::detail &&
            (meaning != Meaning::record || !columns[field].distinct())) {
            fields.push_back(field);
        }
    }
    return fields;
}

/// Passes over columns whose names say nothing, but whose values number, time or type the rows.
EndFields past_row_details(std::span<const std::size_t> plain, std::span<const Profile> columns,
                           bool all) {
    const EndFields first{plain[0], plain[1]};
    const std::optional<EndFields> better = better_ends(first, columns, all);
    if (!better || columns[first.tail].filled < enough_rows) {
        return first;
    }
    const bool apart = overlap(columns[first.tail], columns[first.head]) == 0;
    const auto settled = [&](std::size_t field) {
        const Profile& column = columns[field];
        return field == better->tail || field == better->head || column.counts_up ||
               (apart && (column.constant() || (column.distinct() && column.ascending)));
    };
    const auto is_plain = [&](std::size_t field) { return std::ranges::count(plain, field) > 0; };
    return settled(first.tail) && settled(first.head) && is_plain(better->tail) &&
                   is_plain(better->head)
               ? *better
               : first;
}

/// Whether a first column "id", which never repeats, is a node's as in "id,manager,salary". If it
/// is a record's, the ends are the second column and `other`.
bool id_is_node(std::span<const std::string> names, std::span<const Profile> columns,
                std::size_t other) {
    constexpr std::size_t most_grades = 10; // A column with more values is no scale of marks.
    const Profile& second = columns[1];
    const Profile& third = columns[other];
    if (third.amounts || third.constant() || second.constant()) {
        return true;
    }
    const auto names_id = [&](std::size_t field) {
        return plain_name(names[field]).ends_with("id");
    };
    const bool alike =
        (names_id(1) && names_id(other)) ||
        (second.numbers == third.numbers && third.values.size() > most_grades &&
         2 * third.values.size() > second.values.size() && overlap(second, third) > 0);
    return !alike && overlap(columns[0], second) > overlap(second, third);
}

} // namespace

EndFields given_ends(const std::string& option, std::span<const std::string> names,
                     std::size_t width) {
    Record record;
    record.split(option, ',', Record::Comments::none);
    if (record.fields().size() != 2 || record.fields()[0].empty()) {
        throw Fault(mention("ends") + " cannot be " + quote(option) +
                    "; give the tail's column and the head's, such as 2,3 or from,to");
    }
    const auto place = [&](std::string_view wanted) -> std::size_t {
        if (const std::size_t number = parse_count(wanted).value_or(0); number - 1 < width) {
            return number - 1;
        }
        auto found = std::ranges::find(names, wanted);
        found =
            found != names.end() ? found : std::ranges::find(names, lower_case(wanted), lower_case);
        if (found == names.end() || std::ranges::count(names, *found) > 1) {
            throw Fault(
                mention("ends") +
                fmt::format(
                    " asks for column {}, but {}; choose among {}1 to {}", quote(wanted),
                    found == names.end() ? "there is no such column" : "several have that name",
                    names.empty() ? "" : list_of({names.begin(), names.end()}) + ", or ", width));
        }
        return found - names.begin();
    };
    const EndFields ends{place(record.fields()[0]), place(record.fields()[1])};
    if (ends.tail == ends.head) {
        throw Fault(mention("ends") +
                    " names one column twice; give the tail's column and the head's");
    }
    return ends;
}

EndFields find_ends(std::span<const std::string> names, std::span<const Row> rows, bool all) {
    if (const std::optional<EndFields> ends = named_ends(names)) {
        return *ends;
    }
    const std::vector<Profile> columns = profiles_of(rows);
    const std::vector<std::size_t> plain = plain_fields(names, columns);
    if (const std::optional<EndFields> roles = ends_by_role(names)) {
        // In "u,v,start,end", the roles are those of times.
        const bool bare = lower_case(names[roles->tail]) == "start";
        const bool preceded = plain.size() > 1 && plain[1] < std::min(roles->tail, roles->head);
        if (!preceded || (!bare && overlap(columns[plain[0]], columns[plain[1]]) == 0)) {
            return *roles;
        }
    }
    // An index without a name holds both ends after a groupby, and the tails after a dict.
    const std::size_t index = std::min(index_width(names), columns.size());
    const double of_plain = plain.size() > 1 ? overlap(columns[plain[0]], columns[plain[1]]) : -1;
    if (index > 1 && overlap(columns[0], columns[1]) > of_plain) {
        return {};
    }
    if (index == 1 && !plain.empty() && !columns[0].numbers &&
        overlap(columns[0], columns[plain[0]]) > std::max(of_plain, 0.0)) {
        return {0, plain[0]};
    }
    if (plain.size() < 2) {
        return names.size() > 2 && index > 0 ? EndFields{1, 2} : EndFields{};
    }
    if (names.empty()) {
        return {plain[0], plain[1]};
    }
    if (plain[0] == index + 1 && plain_name(names[index]) == "id" &&
        id_is_node(names.subspan(index), std::span(columns).subspan(index), plain[1] - index)) {
        return {index, index + 1};
    }
    return past_row_details(plain, columns, all);
}

EndFields judge_ends(std::span<const std::string> names, std::span<const Row> rows, bool all,
                     char separator, std::vector<Message>& notices) {
    const EndFields ends = find_ends(names, rows, all);
    refuse_other_shapes(ends, rows, all && names.empty(), separator);
    if (named_ends(names) || ends_by_role(names) == ends) {
        return ends;
    }
    refuse_matrix(names, ends, rows);
    if (names.empty() && !rows.empty() && rows[0].fields.size() > 3 &&
        !parse_number(rows[0].fields[0])) {
        // Gaps in the cells hide that the first row is a header.
        refuse_matrix(rows[0].fields, ends, rows.subspan(1));
    }
    const std::size_t index = index_width(names);
    // Nothing need be said of the first two columns, unless they could be cells after row names.
    const bool first_two =
        ends == EndFields{} || (ends == EndFields{index, index + 1} &&
                                (Profile(rows, 0).numbers || !Profile(rows, index).numbers));
    if (const auto doubt = doubt_ends(ends, rows, all, separator)) {
        notices.push_back(*doubt);
    } else if (ends.head < names.size() && ends.tail < names.size() &&
               (!first_two || meaning_of(names[ends.head]) == Meaning::detail)) {
        notices.push_back(
            fmt::format("columns {} and {} were taken as the ends; if they are not, pass ",
                        quote(names[ends.tail]), quote(names[ends.head])) +
            mention("ends", "A,B"));
    }
    return ends;
}

bool has_row_names(std::span<const Row> rows, bool quoted) {
    const Profile first(rows, 0);
    const bool numbered = first.numbers && !first.amounts && first.distinct();
    return quoted ? numbered
                  : numbered && rows.size() >= enough_rows && first.counts_up &&
                        rows[0].fields[0] == "1" &&
                        overlap({rows, 1}, {rows, 2}) >= overlap(first, {rows, 1});
}

} // namespace actimax
