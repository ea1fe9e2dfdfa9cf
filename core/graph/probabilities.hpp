#pragma once

#include "core/support/buffer.hpp"

#include <array>
#include <cstdint>

namespace actimax {

/// One probability an arc, in the shortest form that gives each back exactly.
struct Probabilities {
    static constexpr std::array<double, 3> trivalency{0.1, 0.01, 0.001};
    static constexpr unsigned level_bits = 2;
    static constexpr unsigned levels_in_byte = 4;

    /// A quotient of two exact numbers is correctly rounded, as is a decimal that is read. So this
    /// gives back any probability that was written with at most nine decimals.
    static double from_billionths(std::uint32_t count) { return count / 1e9; }

    /// For all arcs, if the arrays are empty. At most one of them is not.
    double constant = 1;
    Buffer<std::uint8_t> levels; ///< Places in `trivalency`, from the low bits up.
    Buffer<std::uint32_t> billionths;
    Buffer<float> floats;
    Buffer<double> doubles;

    [[nodiscard]] std::uint64_t bytes() const {
        return levels.bytes() + billionths.bytes() + floats.bytes() + doubles.bytes();
    }
    [[nodiscard]] bool uniform() const { return bytes() == 0; }

    /// An arc's place in `trivalency`.
    [[nodiscard]] unsigned level(std::uint64_t arc) const {
        return unsigned{levels[arc / levels_in_byte]} >> (arc % levels_in_byte * level_bits) & 3U;
    }

    double operator[](std::uint64_t arc) const {
        if (!levels.empty()) {
            return trivalency[level(arc)];
        }
        if (!billionths.empty()) {
            return from_billionths(billionths[arc]);
        }
        if (!floats.empty()) {
            return floats[arc];
        }
        return doubles.empty() ? constant : doubles[arc];
    }

    /// Where to prefetch, unless they are uniform.
    [[nodiscard]] const void* address(std::uint64_t arc) const {
        if (!levels.empty()) {
            return &levels[arc / levels_in_byte];
        }
        if (!billionths.empty()) {
            return &billionths[arc];
        }
        return floats.empty() ? static_cast<const void*>(&doubles[arc]) : &floats[arc];
    }
};

} // namespace actimax
