#include "core/io/formats/ledger.hpp"

#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/table_file.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <cstdlib>
#include <memory>

namespace actimax {
namespace {

std::vector<std::string> other_spellings(const std::string& text) {
    // 007 is a label of its own, and 1.000 may be a thousand.
    const auto whole = is_rounded(text) ? std::nullopt : whole_number(text);
    if (whole && (text == whole || shows_decimal_mark(text, '.'))) {
        return {*whole, *whole + ".0", fmt::format("{:.18e}", *parse_number(text))};
    }
    std::vector<std::string> spellings;
    for (const auto normalise : {utf8proc_NFC, utf8proc_NFD}) {
        const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> bytes(
            normalise(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str())), std::free);
        if (bytes && text.find('\0') == std::string::npos) {
            spellings.emplace_back(reinterpret_cast<const char*>(bytes.get()));
        }
    }
    return spellings;
}

} // namespace

std::optional<std::string> known_name(std::string_view field, const Knows& knows, bool guarded) {
    const std::string text = to_utf8(field);
    const std::string_view unguarded = without_guard(text);
    for (const std::string_view name : {guarded ? unguarded : text, guarded ? text : unguarded}) {
        if (knows(name)) {
            return std::string(name);
        }
    }
    const std::vector<std::string> spellings = other_spellings(text);
    const auto found = std::ranges::find_if(spellings, knows);
    return found != spellings.end() ? std::optional(*found) : std::nullopt;
}

void LedgerBuilder::add(const std::string& name, std::optional<double> number, std::uint64_t line) {
    kind_.charge(entry_bytes + 2 * name.size());
    try {
        if (!kind_.knows(name)) {
            throw Fault(kind_.if_unknown(name));
        }
        if (const auto [first, is_new] = lines_.try_emplace(name, line);
            !is_new && !kind_.is_roster) {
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
    const std::string text(input.peek(longest_list));
    const bool may_be_list = !kind.bare.empty() && text.size() < longest_list;
    const auto names = may_be_list ? names_in_list(text, kind) : std::nullopt;
    try {
        std::vector<std::string> doubts;
        Ledger ledger = read_ledger_table(input, kind, doubts);
        if (kind.is_roster && names && ledger.size() < names->size()) {
            throw Fault("a roster has no numbers, so this is the list");
        }
        notices.insert(notices.end(), doubts.begin(), doubts.end());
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
        builder.add(known_name(listed.name, kind.knows, false).value_or(listed.name), std::nullopt,
                    listed.line);
    }
    return std::move(builder.ledger);
}

} // namespace actimax
