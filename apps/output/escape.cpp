#include "output/escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <initializer_list>
#include <utility>

namespace actimax::app {
namespace {

struct Character {
    std::uint32_t code;
    std::string_view bytes;
};

bool is_in(std::uint32_t code,
           std::initializer_list<std::pair<std::uint32_t, std::uint32_t>> ranges) {
    return std::ranges::any_of(
        ranges, [&](const auto& range) { return code >= range.first && code <= range.second; });
}

/// Removes the first character. A byte that is not UTF-8 comes back as the replacement character.
Character take(std::string_view& text) {
    const auto lead = static_cast<std::uint8_t>(text.front());
    const std::size_t length = std::max(1, std::countl_one(lead));
    std::uint32_t code = lead < 0x80 ? lead : lead & (0x7FU >> length);
    bool valid = lead < 0x80 || (length >= 2 && length <= 4 && length <= text.size());
    for (std::size_t i = 1; valid && i < length; ++i) {
        const auto next = static_cast<std::uint8_t>(text[i]);
        valid = (next & 0xC0U) == 0x80;
        code = code << 6U | (next & 0x3FU);
    }
    const std::size_t shortest = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    valid = valid && length == shortest && code <= 0x10FFFF && !is_in(code, {{0xD800, 0xDFFF}});
    const Character character =
        valid ? Character{code, text.substr(0, length)} : Character{0xFFFD, "\uFFFD"};
    text.remove_prefix(valid ? length : 1);
    return character;
}

std::size_t columns(std::uint32_t code) {
    if (is_in(code, {{0x300, 0x36F}, {0x200B, 0x200F}, {0xFE00, 0xFE0F}})) {
        return 0;
    }
    const bool wide = is_in(code, {{0x1100, 0x115F}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3}}) ||
                      is_in(code, {{0xF900, 0xFAFF}, {0xFF00, 0xFF60}, {0x1F300, 0x3FFFD}});
    return wide ? 2 : 1;
}

std::string escaped(std::string_view text, bool keep_line_breaks) {
    std::string safe;
    while (!text.empty()) {
        // A large plan's JSON passes through here, and is nearly all plain.
        std::size_t plain = 0;
        while (plain < text.size() && ((text[plain] >= ' ' && text[plain] <= '~') ||
                                       (text[plain] == '\n' && keep_line_breaks))) {
            ++plain;
        }
        if (plain > 0) {
            safe += text.substr(0, plain);
            text.remove_prefix(plain);
            continue;
        }
        const auto [code, bytes] = take(text);
        const bool steers = is_in(
            code, {{0, 0x1F}, {0x7F, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}, {0xFFFE, 0xFFFF}});
        if (steers) {
            safe += fmt::format("\\u{:04x}", code);
        } else {
            safe += bytes;
        }
    }
    return safe;
}

} // namespace

std::string printable(std::string_view text) {
    return escaped(text, false);
}

std::string printable_lines(std::string_view text) {
    return escaped(text, true);
}

std::string html(std::string_view text) {
    std::string safe;
    for (const char c : printable(text)) {
        safe += c == '&'   ? "&amp;"
                : c == '<' ? "&lt;"
                : c == '>' ? "&gt;"
                : c == '"' ? "&quot;"
                           : std::string(1, c);
    }
    return safe;
}

std::size_t display_width(std::string_view text) {
    std::size_t width = 0;
    while (!text.empty()) {
        width += columns(take(text).code);
    }
    return width;
}

std::string shortened(std::string_view text, std::size_t width) {
    if (display_width(text) <= width) {
        return std::string(text);
    }
    std::string kept;
    for (std::size_t used = 0;;) {
        const auto [code, bytes] = take(text);
        used += columns(code);
        if (used >= width) {
            return kept + "…";
        }
        kept += bytes;
    }
}

} // namespace actimax::app
