#pragma once

#include <cstddef>
#include <cstdint>

namespace actimax {

/// Multipliers are whole numbers of this many parts, so that their sums are exact.
inline constexpr std::uint32_t multiplier_unit = 1U << 15U;

/// `soft_minimum` may read and write this many items after the last.
inline constexpr std::size_t soft_minimum_padding = 16;

/// Shares `multiplier_unit` among first[i], second[i] and 1, which are all positive, in inverse
/// proportion to their 2^sharpness-th powers. Writes the first share in the low half of shares[i]
/// and the second in the high half. Every instruction set gives the same bits.
void soft_minimum(const float* first, const float* second, std::size_t count, unsigned sharpness,
                  std::uint32_t* shares);

} // namespace actimax
