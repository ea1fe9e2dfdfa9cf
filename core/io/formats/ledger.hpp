#pragma once

// Plans, audiences and costs are all ledgers: tables that give names a number each.

#include "core/io/text/input.hpp"

#include <actimax/message.hpp>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace actimax {

using Knows = std::function<bool(std::string_view name)>;

/// The known name in a field, as it stands or as another program may have saved it: with its
/// accents stored the other way, or 7 as 7.0. A guard against formulas comes off first if
/// `guarded`.
std::optional<std::string> known_name(std::string_view field, const Knows& knows,
                                      bool guarded = true);

/// What one kind of ledger calls things, and what it accepts.
struct LedgerKind {
    std::string_view title;  ///< "plan"
    std::string_view name;   ///< "action"
    std::string_view number; ///< "amount"
    std::string_view bare;   ///< "seed": a name without a number. Empty if each needs one.
    /// What to say of a name that `knows` does not.
    std::function<Message(std::string_view name)> if_unknown;
    Knows knows;
    /// The number to enter for a known name. Throws a Fault whose cause can follow the name.
    std::function<double(std::string_view name, std::optional<double> written)> settle;
    Charge charge;
    /// Whether a heading is one that only this kind of table has. May be empty.
    std::function<bool(std::string_view heading)> heads_rows{};
    bool is_roster = false; ///< A roster may be empty, and may repeat a name.
};

struct LedgerEntry {
    std::string name;
    double number = 0;
    std::uint64_t line = 0; ///< 0 in JSON.
};

using Ledger = std::vector<LedgerEntry>;

/// Gathers entries, and holds each against the kind.
class LedgerBuilder {
public:
    /// An entry in a vector that doubles, a node of the map, and the caller's item.
    static constexpr std::size_t entry_bytes = 200;

    explicit LedgerBuilder(const LedgerKind& kind) : kind_(kind) {}

    /// Throws Fault, with `line`.
    void add(const std::string& name, std::optional<double> number, std::uint64_t line);

    Ledger ledger;

private:
    const LedgerKind& kind_;
    std::unordered_map<std::string, std::uint64_t> lines_;
};

/// Reads a table or a list of names, and adds to `notices` where it could have been the other.
Ledger read_ledger(Input& input, const LedgerKind& kind, std::vector<std::string>& notices);

/// `is_frame` says that the text is CSV with decimal points, and that its first row is the header.
Ledger read_ledger_table(Input& input, const LedgerKind& kind, std::vector<std::string>& notices,
                         bool is_frame = false);

/// Reads who is in a set, each once: a list, or a table in which a column that `kind.heads_rows`
/// says yes or no. Messages call that column `kind.number`.
std::vector<std::string> read_roster(Input& input, const LedgerKind& kind,
                                     std::vector<std::string>& notices, bool is_frame);

inline constexpr std::size_t longest_list = std::size_t{1} << 24U; ///< A million names.

struct ListedName {
    std::string name;
    std::uint64_t line = 0;
};

/// The names in `text` if it lists them in another tool's way.
std::optional<std::vector<ListedName>> names_in_list(std::string_view text, const LedgerKind& kind);

} // namespace actimax
