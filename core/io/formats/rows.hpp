#pragma once

#include "core/io/assembly/arc_table.hpp"
#include "core/io/assembly/named_entries.hpp"
#include "core/io/text/records.hpp"

#include <optional>
#include <string>
#include <vector>

namespace actimax {

/// How to read the body of a format that has one entry a row: an edge list or a Matrix Market file.
struct RowLayout {
    std::uint64_t lines_before = 0;
    char separator = blanks;
    DecimalMark decimal_mark = DecimalMark::point;
    std::size_t tail_field = 0;
    std::size_t head_field = 1;
    std::optional<std::size_t> type_field;       ///< Gephi's Directed or Undirected.
    std::optional<std::size_t> visibility_field; ///< NodeXL's, which may say Skip.
    std::size_t usual_width = 2;                 ///< The fields that most rows have.
    std::size_t plain_width = 2;     ///< The columns after these are attributes, by name.
    std::vector<std::string> header; ///< Empty if there is none.
    bool integer_ids = false;        ///< Whether the first rows have only such.
    bool ends_named = false; ///< Whether the header calls them source and target, or the like.
    bool quoted = false;     ///< Whether text is in quotes, so that a bare NA is R's for no value.
    bool row_names = false;  ///< Whether each row has a first field that the header lacks.
    bool hashtags = false;   ///< Whether a full row that starts with # or % is an arc.
    /// The entries that a size line promises.
    std::optional<std::uint64_t> promised_entries;
};

/// Whether text starts like a hashtag: with the mark of a comment, but no gap after it.
inline bool starts_with_tag(std::string_view text) {
    return text.size() > 1 && text.find_first_of("#%") == 0 && text.find_first_of("#% \t", 1) != 1;
}

/// Whether a field is what some program writes for a missing value.
inline bool is_missing_mark(std::string_view field) {
    constexpr std::size_t longest = 4;
    return field.size() <= longest && !field.empty() && !is_digit(field.back()) &&
           is_one_of(field,
                     {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"});
}

/// Something that is worth a warning: how often it happened, and on which line first.
struct Oddity {
    std::uint64_t count = 0;
    std::uint64_t line = 0;

    void add(const Oddity& later, std::uint64_t lines_before = 0) {
        line = count > 0 ? line : later.line + lines_before;
        count += later.count;
    }
};

/// What a block of rows held beside its entries. Lines count from the block's start.
struct RowReport {
    std::uint64_t lines = 0;
    Oddity other_width;
    Oddity arcs_in_comments;
    Oddity repeated_headers;
    Oddity hashtags;
    Oddity without_ends;
    Oddity marks_as_nodes;
    Oddity without_heads;
    Oddity marked_to_skip;
    std::vector<Key> lone_nodes; ///< Those of the rows without heads. `add` leaves them out.

    void add(const RowReport& next);
};

/// The bytes that `RowParser::parse` may look at, but not use, past the end of a block.
inline constexpr std::size_t block_padding = 128;

/// Turns blocks of whole rows into entries. Each thread has its own.
class RowParser {
public:
    RowParser(const RowLayout& layout, ArcTable& table)
        : layout_(layout), table_(table), named_(table.names) {}

    /// `block` must end with a line break. Throws Fault with a line counted from its start.
    RowReport parse(std::string_view block, ArcBatch& batch);

private:
    std::size_t parse_numeric_row(std::string_view text, ArcBatch& batch);
    std::size_t parse_word_row(std::string_view text, ArcBatch& batch);
    std::size_t parse_any_row(std::string_view text, ArcBatch& batch);
    void split_loosely(std::string_view text);
    bool is_tagged_arc();
    [[nodiscard]] bool repeats_header(std::span<const std::string_view> fields) const;
    bool is_no_arc(std::uint64_t line);
    void add_entry(ArcBatch& batch, std::uint64_t line);
    [[nodiscard]] std::string_view field(std::size_t index) const;
    [[nodiscard]] NamedEntries::End end_named(std::string_view label, std::uint64_t line);
    [[nodiscard]] NamedEntries::End end_at(std::size_t index, std::uint64_t line);
    [[nodiscard]] Way way(std::uint64_t line) const;

    const RowLayout& layout_;
    ArcTable& table_;
    NamedEntries named_;
    Record record_;
    std::vector<Attribute> attributes_;
    std::vector<std::string_view> words_;
    RowReport report_;
};

/// Checks the promised count, and turns the whole body's oddities into notices.
void finish_rows(const RowLayout& layout, const RowReport& report, ArcTable& table);

} // namespace actimax
