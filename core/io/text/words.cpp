#include "core/io/text/words.hpp"

#include "core/io/text/encoding.hpp"

#include <charconv>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

/// A spreadsheet keeps 15 digits of a number, and a double hardly more.
constexpr double exact_below = 1e15;

/// Such as 1,234 or 12.345, with `mark` before the last three digits.
bool could_be_thousands(std::string_view text, char mark) {
    const std::size_t at = text.find(mark);
    return at >= 1 && at <= 3 && text.size() == at + 4 && text[0] != '0' &&
           all_digits(text.substr(0, at)) && all_digits(text.substr(at + 1));
}

std::optional<double> parse_with_point(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc::invalid_argument || end != text.data() + text.size()) {
        return std::nullopt;
    }
    if (error == std::errc::result_out_of_range) {
        const bool tiny = lower_case(text).find("e-") != std::string::npos;
        return tiny ? 0 : std::numeric_limits<double>::infinity();
    }
    return value + 0.0; // Turns -0 into 0.
}

/// A number with `group` before each three digits of its whole part, and `decimal` after that.
std::optional<double> parse_grouped(std::string_view text, std::string_view group, char decimal) {
    const std::size_t first = text.find(group);
    if (first < 1 || first > 3 || text[0] == '0') {
        return std::nullopt;
    }
    std::string digits(text.substr(0, first));
    for (text.remove_prefix(first); text.starts_with(group) && text.size() >= group.size() + 3;) {
        digits += text.substr(group.size(), 3);
        text.remove_prefix(group.size() + 3);
    }
    const bool fits = text.empty() || (text[0] == decimal && all_digits(text.substr(1)));
    if (!fits || !all_digits(digits)) {
        return std::nullopt;
    }
    return parse_with_point(text.empty() ? digits : digits + '.' + std::string(text.substr(1)));
}

/// The same for a `decimal` mark, with whichever marks of thousands go with it.
std::optional<double> parse_grouped(std::string_view text, char decimal) {
    // The Swiss write an apostrophe, and the French a no-break space of either width.
    for (const char* group : {decimal == '.' ? "," : ".", "'", "\u2019", "\u00A0", "\u202F"}) {
        if (const std::optional<double> value = parse_grouped(text, group, decimal)) {
            return value;
        }
    }
    return std::nullopt;
}

/// A number with one mark at most, which is its decimal mark.
std::optional<double> parse_ungrouped(std::string_view text) {
    const std::size_t comma = text.find(',');
    if (comma == std::string_view::npos) {
        return parse_with_point(text);
    }
    std::string with_point(text);
    with_point[comma] = '.';
    return parse_with_point(with_point);
}

} // namespace

std::string_view trim(std::string_view text) {
    const auto visible = [](char c) { return static_cast<signed char>(c) > ' '; };
    if (text.empty() || (visible(text.front()) && visible(text.back()))) {
        return text;
    }
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view padding : {" ", "\t", "\xC2\xA0", "\xEF\xBB\xBF", "\x1A"}) {
            text.remove_prefix(text.starts_with(padding) ? padding.size() : 0);
            text.remove_suffix(text.ends_with(padding) ? padding.size() : 0);
        }
    }
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

std::string plain_name(std::string_view text) {
    std::string name = lower_case(trim(text));
    std::erase_if(name, [](char c) {
        return static_cast<signed char>(c) >= 0 && !is_digit(c) && (c < 'a' || c > 'z');
    });
    return name;
}

std::vector<std::string_view> split_words(std::string_view text) {
    std::vector<std::string_view> words;
    for (std::size_t start = text.find_first_not_of(" \t"); start < text.size();) {
        const std::size_t end = text.find_first_of(" \t", start);
        words.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(" \t", end);
    }
    return words;
}

std::string quote(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string shown = to_utf8(text);
    std::ranges::replace_if(shown, [](char c) { return c == '\0' || is_line_end(c); }, '?');
    if (shown.size() > longest) {
        std::size_t cut = longest;
        while (is_continuation(shown[cut])) {
            --cut;
        }
        shown.replace(cut, std::string::npos, "...");
    }
    return "'" + shown + "'";
}

std::string list_of(const std::vector<std::string>& items) {
    constexpr std::size_t most = 20;
    std::string list;
    for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
        list += i > 0 ? ", " : "";
        list += items[i];
    }
    return items.size() > most ? list + " and " + std::to_string(items.size() - most) + " more"
                               : list;
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
    text = trim(text);
    const bool points = mark == DecimalMark::point || mark == DecimalMark::point_with_groups;
    if (mark != DecimalMark::either && could_be_thousands(text, points ? ',' : '.')) {
        const bool settled = mark != DecimalMark::point && mark != DecimalMark::comma;
        return settled ? parse_grouped(text, points ? '.' : ',') : std::nullopt;
    }
    std::optional<double> value = parse_ungrouped(text);
    value = value ? value : parse_grouped(text, '.');
    return value ? value : parse_grouped(text, ',');
}

std::optional<std::string> whole_number(std::string_view text) {
    const double number = parse_with_point(text).value_or(0.5);
    return std::abs(number) < exact_below && number == std::floor(number)
               ? std::optional(std::to_string(static_cast<std::int64_t>(number)))
               : std::nullopt;
}

bool is_rounded(std::string_view text) {
    const auto digits = std::ranges::count_if(text.substr(0, text.find_first_of("eE")), is_digit);
    return parse_number(text, DecimalMark::either) >= std::min(std::pow(10, digits), exact_below);
}

bool shows_decimal_mark(std::string_view text, char mark) {
    if (shows_groups(text)) {
        return text.find_first_of(".,") != std::string_view::npos && parse_grouped(text, mark) &&
               !parse_grouped(text, mark == '.' ? ',' : '.');
    }
    return text.find(mark) != std::string_view::npos && !could_be_thousands(text, mark) &&
           parse_ungrouped(trim(text));
}

bool shows_groups(std::string_view text) {
    return (parse_grouped(text, '.') || parse_grouped(text, ',')) && !parse_ungrouped(text);
}

std::string_view why_not_a_number(std::string_view text) {
    return parse_number(text, DecimalMark::either)
               ? "which could be thousands or a fraction; write it without the mark, or with a "
                 "fourth decimal"
               : "which is not a number; write one such as 2 or 0.5";
}

} // namespace actimax
