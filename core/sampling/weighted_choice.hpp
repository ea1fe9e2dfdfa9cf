#pragma once

#include "core/sampling/luck.hpp"
#include "core/support/budget.hpp"
#include "core/support/loops.hpp"

#include <span>

namespace actimax {

/// The first of `first` .. `last` whose value exceeds `target`, given that the last one's does.
template <typename T>
std::size_t first_above(const T* values, std::size_t first, std::size_t last, T target) {
    // The first rounds are made whether needed or not, so that few searches meet a branch.
    for (int turn = 0; turn < 2 || first < last; ++turn) {
        const std::size_t middle = (first + last) / 2;
        const std::size_t above = values[middle] > target ? ~std::size_t{0} : 0;
        last = (middle & above) | (last & ~above);
        first = (first & above) | ((middle + 1) & ~above);
    }
    return first;
}

/// The most samples whose roots are drawn together, so that their cache misses overlap.
inline constexpr std::size_t roots_at_once = 256;

/// Draws items in proportion to their weights.
class WeightedChoice {
public:
    /// Some weight must be positive.
    WeightedChoice(Array<double> weights, Loops& loops, MemoryBudget& budget);

    /// An item for each of at most `roots_at_once` samples.
    void draw(const Luck* samples, std::span<std::uint64_t> items) const;

private:
    Array<double> shares_;            ///< The running sum of the weights, over the total.
    Array<std::uint64_t> cell_items_; ///< The first item in each of some equal cells of [0, 1].
};

} // namespace actimax
