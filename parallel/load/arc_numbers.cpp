#include "parallel/load/arc_numbers.hpp"

#include "parallel/load/digest.hpp"

#include <bit>
#include <numeric>

namespace actimax {
namespace {

/// For a number from 0 to 1.
std::uint32_t to_billionths(double number) {
    constexpr double half = 0.5;
    return static_cast<std::uint32_t>(static_cast<std::int32_t>(number * 1e9 + half));
}

/// Calls `use` with the place of each piece of the numbers, and the piece.
template <typename Use> void for_pieces(const ArcNumbers& numbers, Loading& loading, Use use) {
    PerThread<std::vector<double>> rooms(loading.workers);
    loading.for_ranges(numbers.arcs, load_grain, [&](Range range) {
        std::vector<double>& piece = rooms.local();
        piece.resize(range.last - range.first);
        numbers.fill(range.first, piece);
        use(range, std::span<const double>(piece));
    });
}

template <typename T, typename Narrow>
Buffer<T> hold_as(const ArcNumbers& numbers, Loading& loading, Narrow narrow) {
    Buffer<T> held = loading.memory.allocate<T>(numbers.fill ? numbers.arcs : 0);
    if (numbers.fill) {
        for_pieces(numbers, loading, [&](Range range, std::span<const double> piece) {
            std::ranges::transform(piece, held.begin() + range.first, narrow);
        });
    }
    return held;
}

} // namespace

ArcNumbers constant_numbers(ArcId arcs, double constant) {
    return {.arcs = arcs,
            .constant = constant,
            .digest = std::bit_cast<std::uint64_t>(constant),
            .total = constant * static_cast<double>(arcs)};
}

ArcNumbers survey(ArcId arcs, ArcNumbers::Fill fill, Loading& loading) {
    ArcNumbers numbers{.arcs = arcs, .fill = std::move(fill)};
    double first = 0;
    numbers.fill(0, {&first, 1});
    std::atomic<bool> uniform = true;
    std::atomic<bool> in_billionths = true;
    std::atomic<bool> in_floats = true;
    std::vector<std::uint64_t> hashes(piece_count(arcs * sizeof(double), digest_block));
    // The pieces and their order are fixed, so the rounding is too.
    std::vector<double> sums(piece_count(arcs, load_grain));
    for_pieces(numbers, loading, [&](Range range, std::span<const double> piece) {
        const auto require = [&](std::atomic<bool>& holds, auto test) {
            if (holds && !std::ranges::all_of(piece, test)) {
                holds = false;
            }
        };
        require(uniform, [=](double number) { return number == first; });
        require(in_billionths, [](double number) {
            return number <= 1 && Probabilities::from_billionths(to_billionths(number)) == number;
        });
        require(in_floats, [](double number) {
            return number <= 1 && static_cast<double>(static_cast<float>(number)) == number;
        });
        hash_blocks(std::as_bytes(piece), range.first * sizeof(double), hashes);
        sums[range.piece] = std::accumulate(piece.begin(), piece.end(), 0.0);
    });
    if (uniform) {
        return constant_numbers(arcs, first);
    }
    numbers.digest = hash_words(hashes);
    numbers.total = std::accumulate(sums.begin(), sums.end(), 0.0);
    numbers.in_billionths = in_billionths;
    numbers.in_floats = in_floats;
    return numbers;
}

Buffer<double> hold_doubles(const ArcNumbers& numbers, Loading& loading) {
    return hold_as<double>(numbers, loading, std::identity());
}

Probabilities hold_probabilities(const ArcNumbers& numbers, Loading& loading) {
    Probabilities held{.constant = numbers.constant};
    if (numbers.in_floats) {
        held.floats = hold_as<float>(numbers, loading,
                                     [](double number) { return static_cast<float>(number); });
    } else if (numbers.in_billionths) {
        held.billionths = hold_as<std::uint32_t>(numbers, loading, to_billionths);
    } else {
        held.doubles = hold_doubles(numbers, loading);
    }
    return held;
}

} // namespace actimax
