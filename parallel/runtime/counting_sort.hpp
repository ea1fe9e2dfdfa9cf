#pragma once

#include "parallel/runtime/run.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>

namespace actimax {

/// Items grouped by key, as CSR.
template <typename Item> struct Buckets {
    Array<std::uint64_t> offsets;
    Array<Item> items;

    std::span<const Item> operator[](std::size_t key) const {
        return items.slice(offsets[key], offsets[key + 1]);
    }
};

namespace sorting {

/// Up to this many keys, a piece's counters take 1 MiB at most.
inline constexpr std::size_t few_keys = std::size_t{1} << 17U;

/// More keys are first cut into this many ranges or fewer, which the threads then share out.
inline constexpr std::size_t key_ranges = 512;

/// Smaller slabs would spend their time starting loops, and larger ones would leave the cache.
inline std::uint64_t slab_items(std::uint64_t expected) {
    return std::clamp<std::uint64_t>(expected / 16, std::uint64_t{1} << 16U,
                                     std::uint64_t{1} << 21U);
}

/// Each piece has a counter for every key, so there are only as many as the items justify, and as
/// many for each thread.
inline std::uint64_t wanted_pieces(const Run& run, std::size_t keys, std::uint64_t expected) {
    const std::uint64_t per_key = expected / (keys + 256);
    const std::uint64_t threads = run.workers.count();
    const std::uint64_t for_threads = std::min(per_key / 2, threads);
    return std::clamp<std::uint64_t>(std::max(per_key / 8 / threads * threads, for_threads), 1,
                                     512);
}

template <typename Item, typename List>
Buckets<Item> with_few_keys(Run& run, std::size_t keys, std::size_t sources, std::uint64_t expected,
                            List list) {
    const std::size_t grain = sources / wanted_pieces(run, keys, expected) + 1;
    const std::size_t pieces = piece_count(sources, grain);
    const std::size_t key_grain = std::clamp<std::size_t>(keys / 64, 16, 256);

    Array<std::uint64_t> cursors(run.memory, pieces * keys);
    run.workers.for_ranges(sources, grain, [&](Range range) {
        run.check();
        std::uint64_t* counts = cursors.data() + range.piece * keys;
        list(range, [counts](std::size_t key, const Item&) { ++counts[key]; });
    });

    Array<std::uint64_t> offsets(run.memory, keys + 1);
    run.workers.for_ranges(keys, key_grain, [&](Range range) {
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            for (std::size_t key = range.first; key < range.last; ++key) {
                offsets[key + 1] += std::exchange(cursors[piece * keys + key], offsets[key + 1]);
            }
        }
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

    // Every piece writes all over the items, so the first would otherwise clear all their pages.
    Array<Item> items(run.memory, offsets[keys]);
    constexpr std::size_t page_items = 4096 / sizeof(Item);
    // A piece is one huge page, or as many small ones as take as long.
    const std::size_t pages = takes_huge_pages(items.bytes()) ? 512 : 32;
    run.workers.for_ranges(items.size(), pages * page_items, [&](Range range) {
        run.check();
        for (std::size_t item = range.first; item < range.last; item += page_items) {
            items[item] = {};
        }
    });
    run.workers.for_ranges(sources, grain, [&](Range range) {
        run.check();
        std::uint64_t* next = cursors.data() + range.piece * keys;
        std::transform(next, next + keys, offsets.begin(), next, std::plus{});
        list(range, [next, out = items.data()](std::size_t key, const Item& item) {
            out[next[key]++] = item;
        });
    });
    return {std::move(offsets), std::move(items)};
}

template <typename Item> struct Keyed {
    std::uint32_t key;
    Item item;
};

/// Calls `take` with what `wrap(key, item)` makes of each item. A slab of the sources at a time is
/// sorted by ranges of keys, so the items of one key come in order, and to one thread at a time.
template <typename Item, typename List, typename Wrap, typename Take>
void deal_by_key(Run& run, std::size_t keys, std::size_t sources, std::uint64_t expected, List list,
                 Wrap wrap, Take take) {
    using Wrapped = std::invoke_result_t<Wrap, std::uint32_t, const Item&>;
    const auto shift = static_cast<unsigned>(std::bit_width((keys - 1) / key_ranges));
    const std::size_t ranges = ((keys - 1) >> shift) + 1;
    const std::uint64_t items = slab_items(expected);
    const std::size_t grain = sources / (expected / items + 1) + 1;
    for (std::size_t first = 0; first < sources; first += grain) {
        const Buckets<Wrapped> slab = with_few_keys<Wrapped>(
            run, ranges, std::min(grain, sources - first), items / 4, [&](Range range, auto emit) {
                list(Range{0, first + range.first, first + range.last},
                     [&](std::size_t key, const Item& item) {
                         emit(key >> shift, wrap(static_cast<std::uint32_t>(key), item));
                     });
            });
        run.workers.for_each(ranges, [&](std::size_t range) {
            run.check();
            take(slab[range]);
        });
    }
}

/// All threads share one cursor for each key, which ends as its offset.
template <typename Item, typename List>
Buckets<Item> with_many_keys(Run& run, std::size_t keys, std::size_t sources,
                             std::uint64_t expected, List list) {
    constexpr std::size_t ahead = 16;
    Array<std::uint64_t> offsets(run.memory, keys + 1);
    std::uint64_t* cursors = offsets.data() + 1;
    deal_by_key<Item>(
        run, keys, sources, expected, list, [](std::uint32_t key, const Item&) { return key; },
        [cursors](std::span<const std::uint32_t> some) {
            for (const std::uint32_t key : some) {
                ++cursors[key];
            }
        });
    std::uint64_t total = 0;
    for (std::size_t key = 0; key < keys; ++key) {
        total += std::exchange(cursors[key], total);
    }
    Array<Item> items(run.memory, total);
    deal_by_key<Item>(
        run, keys, sources, expected, list,
        [](std::uint32_t key, const Item& item) { return Keyed<Item>{key, item}; },
        [cursors, out = items.data()](std::span<const Keyed<Item>> some) {
            for (std::size_t index = 0; index < some.size(); ++index) {
                if (index + 2 * ahead < some.size()) {
                    __builtin_prefetch(cursors + some[index + 2 * ahead].key, 1);
                    __builtin_prefetch(out + cursors[some[index + ahead].key], 1);
                }
                out[cursors[some[index].key]++] = some[index].item;
            }
        });
    return {std::move(offsets), std::move(items)};
}

} // namespace sorting

/// About the most that a sort takes beyond its result.
template <typename Item>
std::uint64_t sorting_bytes(const Run& run, std::size_t keys, std::uint64_t expected) {
    const std::uint64_t pieces =
        keys <= sorting::few_keys ? sorting::wanted_pieces(run, keys, expected) : 0;
    return std::max(pieces * keys * sizeof(std::uint64_t),
                    2 * sorting::slab_items(expected) * sizeof(sorting::Keyed<Item>));
}

/// A stable, parallel counting sort. `list(range, emit)` calls `emit(key, item)` for the items of
/// a range of `sources`, about `expected` in all, and is run more than once. Keys have 32 bits.
template <typename Item, typename List>
Buckets<Item> sort_into_buckets(Run& run, std::size_t keys, std::size_t sources,
                                std::uint64_t expected, List list) {
    // Counters for each piece are faster, if they are small and keep every thread busy.
    const bool has_pieces = sorting::wanted_pieces(run, keys, expected) >= run.workers.count() ||
                            expected <= sorting::few_keys || keys <= sorting::key_ranges;
    return keys <= sorting::few_keys && has_pieces
               ? sorting::with_few_keys<Item>(run, keys, sources, expected, list)
               : sorting::with_many_keys<Item>(run, keys, sources, expected, list);
}

} // namespace actimax
