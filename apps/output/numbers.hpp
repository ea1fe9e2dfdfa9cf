#pragma once

#include <actimax/solve.hpp>

#include <cstdint>
#include <string>
#include <string_view>

namespace actimax::app {

enum class Round : std::uint8_t { nearest, down, up };

/// "1,234,567".
std::string grouped(std::uint64_t count);

/// "1 node", "1,234 nodes".
std::string counted(std::uint64_t count, std::string_view noun);

/// Four significant digits, or all of the whole part if that is longer.
std::string figure(double value, Round round = Round::nearest);

/// "low to high", rounded outwards.
std::string range(const Interval& interval);

/// The shortest text that reads back as the same number.
std::string exact(double value);

std::string percent(double share, int decimals = 0, Round round = Round::nearest);

/// A proved ratio as a percentage, rounded down.
std::string proved(double ratio);

/// 1 - delta as a percentage, rounded down, with enough digits to show that it is not 100.
std::string confidence(double delta);

/// "12.3 ms", "4.56 s".
std::string duration(double seconds);

/// "12.3 MiB".
std::string byte_size(std::uint64_t bytes);

} // namespace actimax::app
