#pragma once

#include <array>
#include <charconv>

namespace actimax {

/// To twelve significant digits: three steps of 0.2 are 0.6, and a result does not show the last
/// bits of a logarithm, which differ between processors.
inline double tidy(double value) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, 11).ptr;
    std::from_chars(text.data(), end, value);
    return value;
}

} // namespace actimax
