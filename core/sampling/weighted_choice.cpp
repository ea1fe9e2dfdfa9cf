#include "core/sampling/weighted_choice.hpp"

#include "core/support/prefetch.hpp"

#include <array>
#include <bit>
#include <numeric>
#include <vector>

namespace actimax {
namespace {

constexpr std::size_t item_grain = std::size_t{1} << 16U;

} // namespace

WeightedChoice::WeightedChoice(Array<double> weights, Loops& loops, MemoryBudget& budget)
    : shares_(std::move(weights)), cell_items_(budget) {
    const std::size_t items = shares_.size();
    std::vector<double> before(piece_count(items, item_grain) + 1);
    loops.for_ranges(items, item_grain, [&](Range range) {
        double* first = &shares_[range.first];
        std::partial_sum(first, shares_.data() + range.last, first);
        before[range.piece + 1] = shares_[range.last - 1];
    });
    std::partial_sum(before.begin(), before.end(), before.begin());
    loops.for_ranges(items, item_grain, [&](Range range) {
        for (std::size_t item = range.first; item < range.last; ++item) {
            shares_[item] = (before[range.piece] + shares_[item]) / before.back();
        }
    });
    // With a power of two, a share's cell is computed without rounding.
    const std::size_t cells = std::bit_ceil(items / 4 + 1);
    cell_items_.reset(cells + 1);
    cell_items_[cells] = items - 1;
    loops.for_ranges(cells, item_grain, [&](Range range) {
        const auto start = [&](std::size_t cell) {
            return static_cast<double>(cell) / static_cast<double>(cells);
        };
        std::size_t item = first_above(shares_.data(), 0, items - 1, start(range.first));
        for (std::size_t cell = range.first; cell < range.last; ++cell) {
            while (shares_[item] <= start(cell)) {
                ++item;
            }
            cell_items_[cell] = item;
        }
    });
}

void WeightedChoice::draw(const Luck* samples, std::span<std::uint64_t> items) const {
    const auto cells = static_cast<double>(cell_items_.size() - 1);
    std::array<double, roots_at_once> units;
    for (std::size_t index = 0; index < items.size(); ++index) {
        units[index] = unit_interval(samples[index].of_root());
        items[index] = static_cast<std::size_t>(units[index] * cells);
        fetch_early(&shares_[cell_items_[items[index]]]);
    }
    for (std::size_t index = 0; index < items.size(); ++index) {
        const std::size_t cell = items[index];
        items[index] =
            first_above(shares_.data(), cell_items_[cell], cell_items_[cell + 1], units[index]);
    }
}

} // namespace actimax
