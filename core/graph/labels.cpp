#include "core/graph/labels.hpp"

#include "core/text/words.hpp"

#include <algorithm>
#include <tuple>

namespace actimax {
namespace {

enum class Kind : std::uint8_t { negative, integer, name };

/// A label's kind and, for an integer, its digits without leading zeros.
std::pair<Kind, std::string_view> classify(std::string_view label) {
    const bool negative = label.starts_with('-');
    std::string_view digits = label.substr(negative ? 1 : 0);
    if (!all_digits(digits)) {
        return {Kind::name, {}};
    }
    digits.remove_prefix(std::min(digits.size(), digits.find_first_not_of('0')));
    return {negative ? Kind::negative : Kind::integer, digits};
}

} // namespace

bool label_less(std::string_view left, std::string_view right) {
    const auto [left_kind, left_digits] = classify(left);
    const auto [right_kind, right_digits] = classify(right);
    if (left_kind != right_kind || left_digits == right_digits) {
        return std::tie(left_kind, left) < std::tie(right_kind, right);
    }
    const bool nearer_zero =
        std::pair(left_digits.size(), left_digits) < std::pair(right_digits.size(), right_digits);
    return nearer_zero == (left_kind == Kind::integer);
}

std::optional<std::uint64_t> plain_integer(std::string_view label) {
    const std::optional<std::uint64_t> value = parse_count(label);
    const bool plain = value && *value >> 63U == 0 && (label[0] != '0' || label.size() == 1);
    return plain ? value : std::nullopt;
}

std::string Labels::operator[](NodeId node) const {
    return text.empty() ? std::to_string(numbers[node]) : std::string(name(node));
}

std::optional<NodeId> Labels::find(std::string_view label) const {
    const std::optional<std::uint64_t> integer = plain_integer(label);
    if (text.empty() && !integer) {
        return std::nullopt;
    }
    const std::uint64_t* found =
        std::partition_point(numbers.begin(), numbers.end(), [&](const std::uint64_t& number) {
            return text.empty() ? number < *integer
                                : label_less(name(&number - numbers.begin()), label);
        });
    const auto node = static_cast<NodeId>(found - numbers.begin());
    return found != numbers.end() && (*this)[node] == label ? std::optional(node) : std::nullopt;
}

std::vector<std::string> suspicious_labels(const Labels& labels) {
    constexpr std::size_t most_looked_at = 20000;
    const std::size_t count = labels.text.empty() ? 0 : labels.numbers.size();
    std::size_t names = 0;
    while (names < std::min(count, most_looked_at) &&
           classify(labels.name(count - 1 - names)).first == Kind::name) {
        ++names;
    }
    std::vector<std::string> warnings;
    if (names > 0 && names < most_looked_at && (names <= 2 ? 2 : 4) * names < count) {
        warnings.push_back("most labels are integers, but " + quote(labels.name(count - names)) +
                           " is not; if it is no node, correct or delete its line");
    }
    for (std::size_t node = count - names; node < count; ++node) {
        const std::string_view name = labels.name(node);
        const std::string twin =
            lower_case(name.substr(0, name.size() - (name.ends_with(".0") ? 2 : 0)));
        if (twin != name && labels.find(twin)) {
            warnings.push_back(quote(name) + " and " + quote(twin) +
                               " are two nodes; if they are one, spell it one way");
            break;
        }
    }
    return warnings;
}

} // namespace actimax
