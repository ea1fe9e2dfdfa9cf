#include "core/io/formats/header.hpp"

#include "core/io/formats/headings.hpp"

#include <array>

namespace actimax {
namespace {

using NamePair = std::array<std::string_view, 2>;

/// These may be followed by any ending that both share, as in source_id and target_id.
constexpr std::array<NamePair, 7> starts{{{"source", "target"},
                                          {"from", "to"},
                                          {"src", "dst"},
                                          {"src", "dest"},
                                          {"src", "tgt"},
                                          {"source", "destination"},
                                          {"source", "dest"}}};

constexpr std::array<NamePair, 10> whole_names{{{"node1", "node2"},
                                                {"id1", "id2"},
                                                {"numericid1", "numericid2"},
                                                {"nodeid1", "nodeid2"},
                                                {"vertex1", "vertex2"},
                                                {"user1", "user2"},
                                                {"startid", "endid"},
                                                {"origin", "destination"},
                                                {"sender", "receiver"},
                                                {"sender", "recipient"}}};

/// A tail's role and a head's.
constexpr std::array<NamePair, 31> roles{{{"source", "target"},
                                          {"source", "destination"},
                                          {"source", "sink"},
                                          {"src", "dst"},
                                          {"src", "dest"},
                                          {"src", "trg"},
                                          {"from", "to"},
                                          {"start", "end"},
                                          {"tail", "head"},
                                          {"origin", "destination"},
                                          {"origin", "dest"},
                                          {"sender", "receiver"},
                                          {"sender", "recipient"},
                                          {"follower", "followed"},
                                          {"follower", "followee"},
                                          {"follower", "following"},
                                          {"caller", "callee"},
                                          {"citing", "cited"},
                                          {"parent", "child"},
                                          {"ego", "alter"},
                                          {"payer", "payee"},
                                          {"inviter", "invitee"},
                                          {"referrer", "referred"},
                                          {"trustor", "trustee"},
                                          {"truster", "trustee"},
                                          {"1", "2"},
                                          {"a", "b"},
                                          {"u", "v"},
                                          {"i", "j"},
                                          {"one", "two"},
                                          {"first", "second"}}};

/// The roles from here on only count beside a word for a node: user_a, but not price_a.
constexpr std::size_t first_vague_role = 25;

/// Whether a field holds a date or a time of day.
bool is_date(std::string_view field) {
    return field.size() >= 5 && is_digit(field[0]) && field.find_first_of("-/:.") < 5 &&
           std::ranges::count_if(field, is_digit) >= 4;
}

template <typename Rows> bool all_numbers(const Rows& rows, std::size_t field) {
    return std::ranges::all_of(rows, [&](const Row& row) {
        return field < row.fields.size() && parse_number(row.fields[field], DecimalMark::either);
    });
}

std::string_view without_last_digits(std::string_view label) {
    return label.substr(0, label.find_last_not_of("0123456789") + 1);
}

} // namespace

std::optional<EndFields> named_ends(std::span<const std::string> fields) {
    std::vector<std::string> names;
    std::ranges::transform(fields, std::back_inserter(names), plain_name);
    const auto place = [&](std::string_view name) {
        return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    };
    const auto exactly = [&](std::span<const NamePair> pairs) -> std::optional<EndFields> {
        for (const auto& [tail, head] : pairs) {
            if (std::max(place(tail), place(head)) < names.size()) {
                return EndFields{place(tail), place(head)};
            }
        }
        return std::nullopt;
    };
    std::optional<EndFields> ends = exactly(starts);
    ends = ends ? ends : exactly(whole_names);
    for (std::size_t field = 0; field < names.size() && !ends; ++field) {
        for (const auto& [tail, head] : starts) {
            if (names[field].starts_with(tail) && !ends &&
                meaning_of(fields[field]) != Meaning::detail) {
                const std::string partner = std::string(head) + names[field].substr(tail.size());
                ends = exactly(std::array<NamePair, 1>{{{names[field], partner}}});
            }
        }
    }
    return ends;
}

std::optional<EndFields> ends_by_role(std::span<const std::string> fields) {
    std::vector<std::vector<std::string>> names;
    std::ranges::transform(fields, std::back_inserter(names), words_of);
    for (std::size_t role = 0; role < roles.size(); ++role) {
        for (std::size_t tail = 0; tail < names.size(); ++tail) {
            const auto word = std::ranges::find(names[tail], roles[role][0]);
            if (word == names[tail].end() || meaning_of(fields[tail]) == Meaning::detail ||
                (role >= first_vague_role && std::ranges::none_of(names[tail], is_word_for_node))) {
                continue;
            }
            std::vector<std::string> partner = names[tail];
            partner[word - names[tail].begin()] = roles[role][1];
            const std::size_t head = std::ranges::find(names, partner) - names.begin();
            // A table that starts with the followed already runs the way that influence does.
            if (head == 0 && tail == 1 && *word == "follower") {
                return EndFields{};
            }
            if (head < names.size()) {
                return EndFields{tail, head};
            }
        }
    }
    return std::nullopt;
}

bool labels_recur(const Row& first, std::span<const Row> others, EndFields ends) {
    // node1 is a label, not a column's name, in a file that also has node7.
    const auto stem = [&](const Row& row, std::size_t field) {
        return field < row.fields.size() ? without_last_digits(row.fields[field]) : "";
    };
    return std::ranges::any_of(others, [&](const Row& row) {
        const auto recurs = [&](std::size_t field) {
            return !stem(row, field).empty() &&
                   is_one_of(stem(row, field), {stem(first, ends.tail), stem(first, ends.head)});
        };
        return row.fields != first.fields && (recurs(ends.tail) || recurs(ends.head));
    });
}

bool is_known_header(std::span<const Row> rows, char separator) {
    const std::vector<std::string>& names = rows[0].fields;
    const std::optional<EndFields> named = named_ends(names);
    const std::optional<EndFields> ends = named ? named : ends_by_role(names);
    if (!ends || rows.size() == 1) {
        return named || (ends && names.size() > 2);
    }
    // "Mail from staff to managers" is a title.
    const bool sentence = separator == blanks && names.size() > rows[1].fields.size() &&
                          std::max(ends->tail, ends->head) > 1;
    // "source" may well be a word in a graph of words, but node1 beside node7 is a label.
    const bool numbered = !named || is_digit(plain_name(names[ends->tail]).back());
    const auto continues = [&](const Row& row) {
        // So is user_a beside user_c.
        const auto start = words_of(row.fields.empty() ? "" : row.fields[0]);
        return row.fields != names && start.size() > 1 &&
               start[0] == words_of(names[ends->tail])[0];
    };
    if (!named && std::ranges::any_of(rows.subspan(1), continues)) {
        return false;
    }
    const bool splits_rows =
        std::ranges::any_of(rows.subspan(1), [](const Row& row) { return row.fields.size() >= 2; });
    return splits_rows && !sentence && !(numbered && labels_recur(rows[0], rows.subspan(1), *ends));
}

bool differs_like_a_header(std::span<const Row> rows) {
    const std::vector<std::string>& names = rows[0].fields;
    if (rows.size() < 2 || names.size() < 2 || labels_recur(rows[0], rows.subspan(1), {})) {
        return false;
    }
    bool word_over_numbers = false;
    for (std::size_t field = 0; field < names.size(); ++field) {
        if (parse_number(names[field], DecimalMark::either)) {
            return false;
        }
        const auto is_detail = [&](const Row& row) {
            return field < row.fields.size() && row.fields[field] != names[field] &&
                   field < rows[1].fields.size() &&
                   (is_date(row.fields[field]) || row.fields[field] == rows[1].fields[field]);
        };
        word_over_numbers = word_over_numbers || all_numbers(rows.subspan(1), field) ||
                            (names.size() > 2 && meaning_of(names[field]) == Meaning::detail &&
                             std::ranges::all_of(rows.subspan(1), is_detail));
    }
    return word_over_numbers;
}

} // namespace actimax
