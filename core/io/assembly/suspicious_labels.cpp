#include "core/io/assembly/suspicious_labels.hpp"

#include "core/io/text/words.hpp"

#include <fmt/format.h>
#include <utf8proc.h>
#include <xxhash.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace actimax {
namespace {

using Warning = std::optional<std::string>;

/// Beyond so many names, a graph's labels are plainly not meant to be integers.
constexpr std::size_t most_looked_at = 20000;

constexpr std::size_t labels_a_pulse = 4096;

bool is_plain(char c) {
    return c >= ' ' && c <= '~';
}

/// A label as the eye takes it: in Unicode's form NFKC, without invisible characters or padding.
std::string appearance(std::string_view label) {
    constexpr unsigned options =
        UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_IGNORE | UTF8PROC_STRIPCC;
    utf8proc_uint8_t* mapped = nullptr;
    const utf8proc_ssize_t size =
        utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(label.data()), std::ssize(label),
                     &mapped, static_cast<utf8proc_option_t>(options));
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
    return std::string(
        size < 0 ? label : trim({reinterpret_cast<char*>(mapped), static_cast<std::size_t>(size)}));
}

/// With the code of each character outside ASCII, so that twins can be told apart.
std::string spelled_out(std::string_view label) {
    std::string text;
    for (utf8proc_int32_t code = 0; !label.empty();) {
        const utf8proc_ssize_t length = utf8proc_iterate(
            reinterpret_cast<const utf8proc_uint8_t*>(label.data()), std::ssize(label), &code);
        text += is_plain(label[0]) ? std::string(1, label[0]) : fmt::format("<U+{:04X}>", code);
        label.remove_prefix(std::max<utf8proc_ssize_t>(length, 1));
    }
    return quote(text);
}

Warning look_alikes(const Labels& labels, std::size_t first_name, Workspace& budget) {
    const auto warn = [](std::string_view one, std::string_view other) {
        return fmt::format("{} and {} look alike but are two nodes ({} and {}); if they are one, "
                           "spell it one way",
                           quote(one), quote(other), spelled_out(one), spelled_out(other));
    };
    // The labels that are not their own appearance, by its hash.
    Array<std::array<std::uint64_t, 2>> odd(budget);
    std::size_t count = 0;
    for (std::size_t node = first_name; node < labels.numbers.size(); ++node) {
        if (node % labels_a_pulse == 0) {
            budget.pulse();
        }
        const std::string_view name = labels.name(node);
        if (std::ranges::all_of(name, is_plain) && trim(name) == name) {
            continue;
        }
        const std::string look = appearance(name);
        if (look != name) {
            if (labels.find(look)) {
                return warn(look, name);
            }
            odd.ensure(count + 1);
            odd[count++] = {XXH3_64bits(look.data(), look.size()), node};
        }
    }
    const std::span found(odd.data(), count);
    std::ranges::sort(found);
    const auto twin =
        std::ranges::adjacent_find(found, {}, [](const auto& pair) { return pair[0]; });
    return twin != found.end() ? Warning(warn(labels.name(twin[0][1]), labels.name(twin[1][1])))
                               : std::nullopt;
}

Warning case_twins(const Labels& labels, std::size_t first) {
    for (std::size_t node = first; node < labels.numbers.size(); ++node) {
        const std::string_view name = labels.name(node);
        const std::string twin =
            lower_case(name.substr(0, name.size() - (name.ends_with(".0") ? 2 : 0)));
        if (twin != name && labels.find(twin)) {
            return quote(name) + " and " + quote(twin) +
                   " are two nodes; if they are one, spell it one way";
        }
    }
    return std::nullopt;
}

std::string rounded(std::string_view label) {
    return quote(label) + " looks like an id that a spreadsheet has rounded, which merges "
                          "different nodes; export the ids again, as text";
}

/// Such as 1.2316E+18.
Warning scientific_ids(const Labels& labels, std::size_t first_name, const Pulse& pulse) {
    // Names are sorted, so those that start with a digit come early.
    for (std::size_t node = first_name; node < labels.numbers.size(); ++node) {
        if (node % labels_a_pulse == 0) {
            pulse();
        }
        const std::string_view name = labels.name(node);
        if (static_cast<unsigned char>(name[0]) > '9') {
            break;
        }
        // Without a sign or a point, as in 12e45, it may be a hash.
        if (is_digit(name[0]) && name.find_first_of("eE") < name.size() &&
            name.find_first_of("+.,") < name.size() && is_rounded(name)) {
            return rounded(name);
        }
    }
    return std::nullopt;
}

/// A spreadsheet keeps 15 digits of a number, and writes zeros for the rest.
Warning zero_filled_ids(const Labels& labels, std::size_t integers) {
    constexpr std::size_t kept_digits = 15;
    constexpr std::size_t enough_zeros = 4; // One chance in 10,000.
    std::size_t zeros = 0;
    for (std::size_t node = integers; node-- > 0;) {
        const std::string id = labels[static_cast<NodeId>(node)];
        if (id.size() <= kept_digits) {
            break;
        }
        if (id.find_last_not_of('0') >= kept_digits) {
            return std::nullopt;
        }
        zeros += id.size() - kept_digits;
    }
    return zeros >= enough_zeros ? Warning(rounded(labels[static_cast<NodeId>(integers - 1)]))
                                 : std::nullopt;
}

} // namespace

std::string spelling_hint(std::string_view unknown, const Labels& labels) {
    const std::string look = appearance(unknown);
    const std::string lower = lower_case(look);
    std::optional<NodeId> twin = labels.find(look);
    const std::size_t names = labels.text.empty() ? 0 : labels.numbers.size();
    for (std::size_t node = names - std::min(names, most_looked_at); node < names && !twin;
         ++node) {
        if (lower_case(appearance(labels.name(node))) == lower) {
            twin = static_cast<NodeId>(node);
        }
    }
    return (look != unknown ? " (it is spelled " + spelled_out(unknown) + ")" : "") +
           (twin ? ", but the graph has " + spelled_out(labels[*twin]) : "");
}

std::vector<std::string> suspicious_labels(const Labels& labels, Workspace& budget) {
    const std::size_t count = labels.numbers.size();
    const std::size_t integers =
        std::partition_point(labels.numbers.begin(), labels.numbers.end(),
                             [&](const std::uint64_t& number) {
                                 return labels.text.empty() ||
                                        is_integer(labels.name(&number - labels.numbers.begin()));
                             }) -
        labels.numbers.begin();
    const std::size_t names = count - integers;
    std::vector<std::string> warnings;
    if (names > 0 && names < most_looked_at && (names <= 2 ? 2 : 4) * names < count) {
        warnings.push_back("most labels are integers, but " + quote(labels.name(integers)) +
                           " is not; if it is no node, correct or delete its line");
    }
    for (const Warning& warning :
         {case_twins(labels, count - std::min(names, most_looked_at)),
          look_alikes(labels, integers, budget), scientific_ids(labels, integers, budget.pulse),
          zero_filled_ids(labels, integers)}) {
        if (warning) {
            warnings.push_back(*warning);
        }
    }
    return warnings;
}

} // namespace actimax
