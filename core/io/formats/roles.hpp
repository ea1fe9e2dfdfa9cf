#pragma once

// Which column means what, in every kind of table. Files and tables in memory both ask here.

#include "core/io/formats/header.hpp"
#include "core/io/formats/ledger.hpp"

namespace actimax {

struct ArcRoles {
    EndFields ends;
    std::optional<std::size_t> type;       ///< Gephi's Directed or Undirected.
    std::optional<std::size_t> visibility; ///< NodeXL's, which may say Skip.
};

/// The first rows of a table of arcs, below its header.
struct ArcSample {
    std::span<const std::string> names; ///< May be empty.
    std::span<const Row> rows;
    bool all; ///< Whether no more rows follow.
    char separator;
    std::size_t width;
};

/// `asked` is the value of --ends, if any. A guess adds to `notices`, and a table that is sure to
/// give a wrong graph throws Fault.
ArcRoles arc_roles(const ArcSample& table, const std::string& asked, std::vector<Message>& notices);

struct LedgerRoles {
    std::size_t name = 0;
    std::optional<std::size_t> number = 1; ///< None in a list of names.
};

/// Whether a heading is one that nodes or actions have.
bool heads_names(std::string_view heading);

/// Whether a row can only be a ledger's header, even below a title.
bool is_ledger_header(const Row& row, char separator, const LedgerKind& kind);

/// A guess adds to `notices`, and a header that leaves too much open throws Fault.
LedgerRoles ledger_roles(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
                         std::vector<std::string>& notices);

/// A header with an empty heading for a first or last column that only its `rows` have.
Row with_unnamed_columns(const TableHead& head, Row header, std::span<const Row> rows,
                         char separator);

/// In a table of any width, the column that names the nodes or actions. A guess adds to `notices`.
std::size_t column_of_names(const Row& header, std::span<const Row> rows, const LedgerKind& kind,
                            std::vector<std::string>& notices);

struct StrategyRoles {
    std::size_t action;
    std::size_t node;
    std::size_t curve;
    std::size_t rate;
    std::size_t cap; ///< Past the last column if there is none.
};

/// Nothing if the row is not a strategy's header.
std::optional<StrategyRoles> strategy_roles(const Row& header);

} // namespace actimax
