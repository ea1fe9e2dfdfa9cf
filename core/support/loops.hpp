#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace actimax {

/// A half-open range of items, and its number among the ranges of one loop.
struct Range {
    std::size_t piece;
    std::size_t first;
    std::size_t last;
};

constexpr std::size_t piece_count(std::size_t items, std::size_t grain) {
    return (items + grain - 1) / grain;
}

/// Runs loops whose pieces are independent. Work is cut by its size, never by a thread count.
class Loops {
public:
    Loops() = default;
    Loops(const Loops&) = delete;
    Loops& operator=(const Loops&) = delete;
    virtual ~Loops() = default;

    /// Calls `body` once for each piece. Loops may nest. An exception ends the loop and passes on.
    virtual void for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) = 0;

    /// Calls `body` with consecutive ranges of `grain` items.
    template <typename Body> void for_ranges(std::size_t items, std::size_t grain, Body body) {
        for_each(piece_count(items, grain), [&](std::size_t piece) {
            body(Range{piece, piece * grain, std::min(items, (piece + 1) * grain)});
        });
    }
};

} // namespace actimax
