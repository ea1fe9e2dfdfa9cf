#include "core/io/formats/headings.hpp"

#include "core/io/text/words.hpp"

namespace actimax {

std::vector<std::string> words_of(std::string_view name) {
    const auto kind = [](char c) {
        return is_digit(c)                                                 ? 1
               : c >= 'A' && c <= 'Z'                                      ? 2
               : (c >= 'a' && c <= 'z') || static_cast<signed char>(c) < 0 ? 3
                                                                           : 0;
    };
    // Neo4j follows a name with the kind of its nodes: ":START_ID(Person)".
    name = name.substr(0, std::min<std::size_t>(name.find('('), 100));
    std::vector<std::string> words;
    for (std::size_t at = 0; at < name.size(); ++at) {
        const int before = at > 0 ? kind(name[at - 1]) : 0;
        const int here = kind(name[at]);
        if (here != 0 && here != before && !(before == 2 && here == 3)) {
            words.emplace_back();
        }
        if (here != 0) {
            words.back() += lower_case(name.substr(at, 1));
        }
    }
    return words;
}

bool is_word_for_node(std::string_view word) {
    return is_one_of(word,
                     {"node",    "vertex",   "id",     "user",      "person", "name",    "member",
                      "account", "author",   "actor",  "character", "player", "protein", "gene",
                      "friend",  "customer", "client", "username",  "userid", "nodeid",  "seed"});
}

bool names_a_number(std::string_view name) {
    return std::ranges::any_of(words_of(name), [](std::string_view word) {
        word.remove_suffix(word.ends_with('s') ? 1 : 0);
        return is_one_of(word, {"weight", "amount", "cost", "price", "fee", "value", "worth",
                                "score", "discount", "spend", "budget", "count", "degree"});
    });
}

Meaning meaning_of(std::string_view name) {
    const std::vector<std::string> words = words_of(name);
    if (!words.empty() &&
        is_one_of(words.back(),
                  {"time",  "timestamp", "ts",           "date",        "datetime",   "year",
                   "month", "day",       "at",           "created",     "updated",    "type",
                   "kind",  "relation",  "relationship", "interaction", "predicate",  "weight",
                   "count", "score",     "rating",       "amount",      "probability"})) {
        return Meaning::detail;
    }
    const bool record = is_one_of(plain_name(name), {"id", "index", "idx", "row", "rowid", "no",
                                                     "nr", "pk", "uuid", "unnamed0", "level0"}) ||
                        (words.size() <= 2 && !words.empty() &&
                         is_one_of(words[0], {"row", "record", "edge", "link", "rel",
                                              "relationship", "event", "message", "transaction"}) &&
                         is_one_of(words.back(), {"id", "no", "num", "number"}));
    return record ? Meaning::record : Meaning::unknown;
}

std::size_t index_width(std::span<const std::string> names) {
    // pandas calls such a column "Unnamed: 0" once it has read the file again.
    const auto is_named = [](const std::string& name) {
        return !name.empty() && !name.starts_with("Unnamed: ");
    };
    return std::ranges::find_if(names, is_named) - names.begin();
}

} // namespace actimax
