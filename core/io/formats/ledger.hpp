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

/// What one kind of ledger calls things, and what it accepts.
struct LedgerKind {
    std::string_view title;  ///< "plan"
    std::string_view name;   ///< "action"
    std::string_view number; ///< "amount"
    std::string_view bare;   ///< "seed": a name without a number. Empty if each needs one.
    Message if_unknown;      ///< What to say of a name that `knows` does not.
    std::function<bool(std::string_view name)> knows;
    /// The number to enter for a known name. Throws a Fault whose cause can follow the name.
    std::function<double(std::string_view name, std::optional<double> written)> settle;
    Charge charge;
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

Ledger read_ledger_table(Input& input, const LedgerKind& kind);

struct ListedName {
    std::string name;
    std::uint64_t line = 0;
};

/// The names in `text` if it lists them in another tool's way.
std::optional<std::vector<ListedName>> names_in_list(std::string_view text, const LedgerKind& kind);

} // namespace actimax
