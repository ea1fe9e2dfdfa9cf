#include "request/values.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

namespace actimax::app {
namespace {

template <typename Number> std::optional<Number> read(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

/// Insertions, deletions, replacements and swaps of neighbours each count one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost.back().back();
}

} // namespace

const std::string& Value::text() const {
    if (text_.empty()) {
        refuse("give it a value");
    }
    return text_;
}

std::optional<double> Value::number() const {
    return read<double>(text_);
}

TargetValue Value::target() const {
    const bool is_share = text_.ends_with('%');
    const std::string digits = text_.substr(0, text_.find_last_not_of("% ") + 1);
    const double number = read<double>(is_share ? digits : text_).value_or(0);
    if (!std::isfinite(number) || number <= 0 || (is_share && number > 100)) {
        refuse("give a value above 0, or a share of the total up to 100%, such as 30%");
    }
    return {is_share ? number / 100 : number, is_share};
}

double Value::positive() const {
    const double number = read<double>(text_).value_or(0);
    if (!std::isfinite(number) || number <= 0) {
        refuse("give a number above 0");
    }
    return number;
}

double Value::fraction() const {
    const double number = read<double>(text_).value_or(0);
    if (!(number > 0 && number < 1)) {
        refuse("give a number between 0 and 1");
    }
    return number;
}

std::uint64_t Value::whole(std::uint64_t least, std::uint64_t most) const {
    std::optional<std::uint64_t> number = read<std::uint64_t>(text_);
    const double real = read<double>(text_).value_or(-1);
    if (!number && real >= 0 && real < 0x1p53 && real == std::floor(real)) {
        number = static_cast<std::uint64_t>(real);
    }
    if (!number || *number < least || *number > most) {
        refuse(most == std::numeric_limits<std::uint64_t>::max()
                   ? fmt::format("give a whole number, {} or more", least)
                   : fmt::format("give a whole number from {} to {}", least, most));
    }
    return *number;
}

std::uint64_t Value::bytes() const {
    const std::string text = lower_case(text_);
    const std::size_t digits = std::min(text.find_first_of("bkmgt"), text.size());
    const std::string unit = text.substr(digits);
    double size = read<double>(text.substr(0, digits)).value_or(0);
    if (!unit.empty() && unit != "b") {
        const std::string rest = unit.substr(1);
        const auto power = static_cast<int>(std::string_view("bkmgt").find(unit.front()));
        const bool known = power > 0 && (rest.empty() || rest == "b" || rest == "ib");
        size = known ? std::ldexp(size, 10 * power) : 0;
    }
    if (!(size >= 1 && size < 0x1p63)) {
        refuse("give a size such as 512M or 8G");
    }
    return static_cast<std::uint64_t>(size);
}

std::size_t Value::choice(std::span<const std::string_view> words) const {
    const auto found = std::ranges::find(words, lower_case(text_));
    if (found == words.end()) {
        refuse("give " + alternatives(words) + suggestion(text_, words));
    }
    return found - words.begin();
}

std::vector<Value> Value::items(char separator) const {
    std::vector<Value> items;
    for (std::size_t start = 0; start <= text_.size();) {
        const std::size_t end = std::min(text_.find(separator, start), text_.size());
        items.emplace_back(subject_, text_.substr(start, end - start));
        start = std::min(text_.find_first_not_of(' ', end + 1), std::max(end + 1, text_.size()));
    }
    return items;
}

std::vector<double> Value::series() const {
    constexpr double most_items = 10'000; // More can only be a slip, such as a step too small.
    const std::vector<Value> parts = items(':');
    if (parts.size() == 1) {
        return {positive()};
    }
    const auto part = [&](std::size_t place) {
        return read<double>(parts[place].text_).value_or(0);
    };
    if (parts.size() != 3 || !(part(0) > 0 && part(0) <= part(1) && part(2) > 0) ||
        !std::isfinite(part(1) + part(2))) {
        refuse("give a range as FROM:TO:STEP, rising from above 0, such as 5:50:5");
    }
    if (part(2) > part(1)) { // MATLAB has the step in the middle.
        refuse("give a range as FROM:TO:STEP, with the step last, such as 5:50:5");
    }
    // In binary, 0.2 + 2 * 0.2 is a little more than 0.6, and is meant as that.
    const double steps = std::floor((part(1) - part(0)) / part(2) + 1e-9);
    if (steps >= most_items) {
        refuse(fmt::format("give a range of at most {} numbers", most_items));
    }
    std::vector<double> numbers;
    for (int step = 0; step <= steps; ++step) {
        numbers.push_back(read<double>(fmt::format("{:.12g}", part(0) + step * part(2))).value());
    }
    return numbers;
}

void Value::refuse(const std::string& remedy) const {
    throw InputError(subject_ + fmt::format(" cannot be '{}'; {}", text_, remedy));
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string suggestion(std::string_view typed, std::span<const std::string_view> words) {
    const std::string wanted = lower_case(typed);
    std::size_t nearest = wanted.size() < 6 ? 2 : 3;
    std::string hint;
    for (const std::string_view word : words) {
        const std::string known = lower_case(word);
        const bool cut_short = wanted.size() >= 3 && known.starts_with(wanted);
        const std::size_t distance = cut_short ? 1 : edit_distance(wanted, known);
        if (distance < nearest) {
            nearest = distance;
            hint = fmt::format(" (did you mean '{}'?)", word);
        }
    }
    return hint;
}

std::string alternatives(std::span<const std::string_view> words) {
    std::string text;
    for (std::size_t i = 0; i < words.size(); ++i) {
        text += i == 0 ? "" : (i + 1 < words.size() ? ", " : " or ");
        text += words[i];
    }
    return text;
}

} // namespace actimax::app
