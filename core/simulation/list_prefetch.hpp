#pragma once

#include "core/graph/graph_data.hpp"

namespace actimax {

/// Prefetches a list that will be read `Width` items at a time, with what the last step reads
/// beyond it. GCC drops a call that only prefetches, unless it is inlined first.
template <std::size_t Width, typename Item>
[[gnu::always_inline]] inline void prefetch_list(const Item* items, const ArcId* bounds) {
    constexpr std::size_t line = 64 / sizeof(Item);
    // The processor finds the rest of a longer list by itself.
    constexpr std::size_t most = 16 * line;
    const Item* first = items + bounds[0];
    const std::size_t size = std::min(bounds[1] - bounds[0], most);
    __builtin_prefetch(first);
    // Most lists take one step or two, and a branch between those would be mispredicted.
    const std::size_t second = Width * std::size_t{size > Width};
    for (std::size_t step = line; step <= Width; step += line) {
        __builtin_prefetch(first + step - 1);
        __builtin_prefetch(first + second + step - 1);
    }
#pragma GCC unroll 1
    for (std::size_t done = 2 * Width; done < size; done += Width) {
        for (std::size_t step = line; step <= Width; step += line) {
            __builtin_prefetch(first + done + step - 1);
        }
    }
}

} // namespace actimax
