#include "core/io/formats/ledger.hpp"

#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <fmt/format.h>

namespace actimax {

void LedgerBuilder::add(const std::string& name, std::optional<double> number, std::uint64_t line) {
    // An entry in a vector that doubles, a node of the map, and the caller's item.
    constexpr std::size_t entry_bytes = 200;
    kind_.charge(entry_bytes + 2 * name.size());
    try {
        if (!kind_.knows(name)) {
            throw Fault(kind_.if_unknown);
        }
        if (const auto [first, is_new] = lines_.try_emplace(name, line); !is_new) {
            throw Fault(
                fmt::format("is repeated{}; give each {} once",
                            line > first->second ? fmt::format(" from line {}", first->second) : "",
                            kind_.name));
        }
        ledger.push_back({name, kind_.settle(name, number), line});
    } catch (const Fault& fault) {
        throw Fault(line, quote(name) + " " + fault.cause());
    }
}

// A list is tried only if the file is no table, so that it never takes a table's place.
Ledger read_ledger(Input& input, const LedgerKind& kind, std::vector<std::string>& notices) {
    constexpr std::size_t longest_list = std::size_t{1} << 24U; // A million names.
    const std::string text(input.peek(longest_list));
    const bool may_be_list = !kind.bare.empty() && text.size() < longest_list;
    const auto names = may_be_list ? names_in_list(text, kind) : std::nullopt;
    try {
        Ledger ledger = read_ledger_table(input, kind);
        if (names && ledger.size() > names->size()) {
            notices.push_back(fmt::format("the {}'s first line, {}, was read as a {}; if it is a "
                                          "count or a header, delete it",
                                          kind.title, quote(ledger[0].name), kind.bare));
        } else if (names && ledger.size() < names->size()) {
            notices.push_back(fmt::format("the {} was read as one {} and its {}; if it is two {}s, "
                                          "give each its own line",
                                          kind.title, kind.name, kind.number, kind.bare));
        }
        return ledger;
    } catch (const Fault&) {
        if (!names) {
            throw;
        }
    }
    LedgerBuilder builder(kind);
    for (const ListedName& listed : *names) {
        builder.add(listed.name, std::nullopt, listed.line);
    }
    return std::move(builder.ledger);
}

} // namespace actimax
