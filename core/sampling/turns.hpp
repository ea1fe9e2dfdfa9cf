#pragma once

#include "core/sampling/luck.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace actimax {

/// The order in which a stream's samples take their roots.
///
/// Taken in turn, the stream is a sequence of tours. A tour of s samples cuts the roots' weight
/// into s equal stretches, and starts one sample in each. Its samples are independent and their
/// means add up to s times the plan's, but no root is drawn too often or too seldom by luck.
class Turns {
public:
    /// At random: every sample is a tour of its own.
    Turns() = default;

    /// In turn, for a stream of at most `end` samples. The last tour ends just there.
    Turns(std::uint64_t roots, std::uint64_t end);

    /// Where a tour ends: nearest to so many samples, or first from there on.
    [[nodiscard]] std::uint64_t end_near(std::uint64_t samples) const;
    [[nodiscard]] std::uint64_t end_from(std::uint64_t samples) const;

    /// Gives the luck of a stream's samples from number `first` on.
    void deal(std::uint64_t stream, std::uint64_t first, std::span<Luck> samples) const;

private:
    struct Tour {
        std::uint64_t end;
        std::uint64_t size;
        std::uint64_t stride; ///< From one block of stretches to the next.
    };

    [[nodiscard]] const Tour& tour_of(std::uint64_t sample) const;

    std::vector<Tour> tours_;
};

} // namespace actimax
