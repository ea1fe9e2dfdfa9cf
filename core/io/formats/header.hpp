#pragma once

#include "core/io/text/table.hpp"

#include <actimax/message.hpp>

#include <optional>
#include <span>
#include <string>

namespace actimax {

struct EndFields {
    std::size_t tail = 0;
    std::size_t head = 1;

    friend bool operator==(const EndFields&, const EndFields&) = default;
};

/// The fields that bear known names for an arc's two ends, such as source and target.
std::optional<EndFields> named_ends(std::span<const std::string> fields);

/// The fields whose names differ only in the two roles of a tie, such as caller_id and callee_id.
/// These are less sure than `named_ends`.
std::optional<EndFields> ends_by_role(std::span<const std::string> fields);

/// Whether the first of `rows` names the two ends, and the others are not more of its kind.
bool is_known_header(std::span<const Row> rows, char separator);

/// Whether the first of `rows` has words where all the others have numbers, dates or one type.
bool differs_like_a_header(std::span<const Row> rows);

/// Whether a name among the ends of `first` is also an end of one of the `others`.
bool labels_recur(const Row& first, std::span<const Row> others, EndFields ends);

bool has_integer_ends(const Row& row, EndFields ends = {});

/// The first rows of a table.
struct TableStart {
    char separator;
    std::vector<Row> rows;
    std::optional<std::size_t> header; ///< Its place in `rows`; those before it are titles.
};

/// `has_header` and `ends` are what the user has said. A guess adds to `notices`.
TableStart find_table(const TableHead& head, std::optional<bool> has_header,
                      const std::string& ends, std::vector<Message>& notices);

} // namespace actimax
