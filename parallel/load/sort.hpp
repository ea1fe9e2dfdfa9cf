#pragma once

#include "parallel/load/loading.hpp"

#include <algorithm>

namespace actimax {

/// How many of the first `count` items of a merge come from `left`.
template <typename T, typename Less>
std::size_t taken_from_left(std::span<const T> left, std::span<const T> right, std::size_t count,
                            Less less) {
    std::size_t low = count - std::min(count, right.size());
    std::size_t high = std::min(count, left.size());
    while (low < high) {
        const std::size_t middle = (low + high) / 2;
        if (less(right[count - middle - 1], left[middle])) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/// Sorts pieces side by side, and then merges them in pairs, a piece of the result at a time.
template <typename T, typename Less>
void sort_in_parallel(Buffer<T>& items, Loading& loading, Less less) {
    loading.for_ranges(items.size(), load_grain, [&](Range range) {
        std::sort(items.data() + range.first, items.data() + range.last, less);
    });
    Buffer<T> spare = loading.memory.allocate<T>(items.size() > load_grain ? items.size() : 0);
    for (std::size_t sorted = load_grain; sorted < items.size(); sorted *= 2) {
        loading.for_ranges(items.size(), load_grain, [&](Range range) {
            const std::size_t start = range.first - range.first % (2 * sorted);
            const std::size_t middle = std::min(start + sorted, items.size());
            const auto left = items.slice(start, middle);
            const auto right = items.slice(middle, std::min(middle + sorted, items.size()));
            const std::size_t first = range.first - start;
            const std::size_t last = range.last - start;
            const std::size_t from = taken_from_left(left, right, first, less);
            const std::size_t to = taken_from_left(left, right, last, less);
            std::merge(left.data() + from, left.data() + to, right.data() + (first - from),
                       right.data() + (last - to), spare.data() + range.first, less);
        });
        std::swap(items, spare);
    }
    loading.memory.release(spare);
}

} // namespace actimax
