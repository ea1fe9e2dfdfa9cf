#include "parallel/load/keys.hpp"

#include "parallel/load/sort.hpp"

#include <bit>
#include <numeric>

namespace actimax {
namespace {

/// The keys of those places below `size` that are in use, in the order of the places.
template <typename Used, typename KeyAt>
Buffer<Key> collect(std::size_t size, Loading& loading, Used used, KeyAt key_at) {
    std::vector<std::size_t> starts(piece_count(size, load_grain) + 1);
    loading.for_ranges(size, load_grain, [&](Range range) {
        std::size_t count = 0;
        for (std::size_t place = range.first; place < range.last; ++place) {
            count += used(place) ? 1 : 0;
        }
        starts[range.piece + 1] = count;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<Key> keys = loading.memory.allocate<Key>(checked_node_count(starts.back()));
    loading.for_ranges(size, load_grain, [&](Range range) {
        Key* next = keys.data() + starts[range.piece];
        for (std::size_t place = range.first; place < range.last; ++place) {
            if (used(place)) {
                *next++ = key_at(place);
            }
        }
    });
    return keys;
}

/// With one mark for each place.
Buffer<Key> distinct_dense_keys(const ArcTable& table, KeyPlaces places, Loading& loading) {
    Buffer<std::uint8_t> marks = loading.memory.allocate<std::uint8_t>(places.size());
    // Looking first keeps threads from taking each other's cache lines.
    const auto mark = [all = marks.data(), places](Key key) {
        const std::atomic_ref<std::uint8_t> seen(all[places.place(key)]);
        if (seen.load(std::memory_order_relaxed) == 0) {
            seen.store(1, std::memory_order_relaxed);
        }
    };
    std::ranges::for_each(table.declared.nodes, mark);
    PerThread<ChunkReader> readers(loading.workers);
    loading.for_each(table.chunks.size(), [&](std::size_t chunk) {
        readers.local(table).with_ends(table.chunks[chunk], [&](auto ends) {
            for (std::size_t i = 0; i < ends.size(); ++i) {
                const auto later = ends[std::min(i + 4 * key_lookahead, ends.size() - 1)];
                __builtin_prefetch(&marks[places.place(later.head)]);
                mark(ends[i].tail);
                mark(ends[i].head);
            }
        });
    });
    Buffer<Key> keys = collect(
        places.size(), loading, [&](std::size_t place) { return marks[place] != 0; },
        [&](std::size_t place) { return places.key(place); });
    loading.memory.release(marks);
    return keys;
}

/// A set that grows between passes. A thread that finds it half full leaves its chunk for the next.
class GrowingKeySet {
public:
    GrowingKeySet(const ArcTable& table, Loading& loading)
        : table_(table), loading_(loading), readers_(loading.workers),
          progress_(table.chunks.size()) {}

    Buffer<Key> sorted_keys() {
        // Every thread may add a stride's keys after the last look at the count.
        const std::uint64_t in_flight =
            2 * std::min<std::uint64_t>(table_.entries, stride * loading_.workers.count());
        grow(std::bit_ceil(4 * (in_flight + table_.declared.nodes.size())));
        for (const Key key : table_.declared.nodes) {
            count_ += slots_.insert(key).second ? 1 : 0;
        }
        while (true) {
            loading_.for_each(progress_.size(), [&](std::size_t chunk) { add_chunk(chunk); });
            if (!half_full()) {
                break;
            }
            grow(4 * slots_.size());
        }
        Buffer<Key> keys = collect(
            slots_.size(), loading_, [&](std::size_t slot) { return slots_.used(slot); },
            [&](std::size_t slot) { return slots_.key(slot); });
        slots_.release(loading_.memory);
        sort_in_parallel(keys, loading_, std::less<>());
        return keys;
    }

private:
    static constexpr std::size_t stride = 2048;

    [[nodiscard]] bool half_full() const { return 2 * count_ > slots_.size(); }

    void add_chunk(std::size_t chunk) {
        if (progress_[chunk] == table_.chunks[chunk].size || half_full()) {
            return;
        }
        readers_.local(table_).with_ends(table_.chunks[chunk], [&](auto ends) {
            for (std::size_t& done = progress_[chunk]; done < ends.size() && !half_full();) {
                const std::size_t last = std::min(done + stride, ends.size());
                std::size_t added = 0;
                for (std::size_t i = done; i < last; ++i) {
                    const auto later = ends[std::min(i + key_lookahead, ends.size() - 1)];
                    slots_.prefetch(later.tail);
                    slots_.prefetch(later.head);
                    added += slots_.insert(ends[i].tail).second ? 1 : 0;
                    added += slots_.insert(ends[i].head).second ? 1 : 0;
                }
                count_ += added;
                done = last;
            }
        });
    }

    void grow(std::size_t size) {
        KeySlots larger(size, loading_.memory);
        loading_.for_ranges(slots_.size(), load_grain, [&](Range range) {
            for (std::size_t slot = range.first; slot < range.last; ++slot) {
                if (slots_.used(slot)) {
                    larger.insert(slots_.key(slot));
                }
            }
        });
        slots_.release(loading_.memory);
        slots_ = std::move(larger);
    }

    const ArcTable& table_;
    Loading& loading_;
    PerThread<ChunkReader> readers_;
    KeySlots slots_;
    std::vector<std::size_t> progress_;
    std::atomic<std::size_t> count_ = 0;
};

} // namespace

Buffer<Key> distinct_keys(const ArcTable& table, Loading& loading) {
    if (table.declared.numbered_nodes) {
        return key_range(1, *table.declared.numbered_nodes, loading);
    }
    Key bits = 0;
    for (const Chunk& chunk : table.chunks) {
        bits |= chunk.integer_bits;
    }
    for (const Key key : table.declared.nodes) {
        bits |= key < name_bit ? key : 0;
    }
    // Marks are used where they take no more memory than the entries do, and leave room.
    const bool dense = bits / 8 <= table.entries && loading.memory.room_for(bits) == bits;
    return dense ? distinct_dense_keys(table, {bits + 1, table.names.bound()}, loading)
                 : GrowingKeySet(table, loading).sorted_keys();
}

Buffer<Key> key_range(Key first, NodeId count, Loading& loading) {
    // A label and an offset for each node.
    loading.memory.expect(16.0 * count);
    Buffer<Key> keys = loading.memory.allocate<Key>(count);
    loading.for_ranges(count, load_grain, [&](Range range) {
        std::iota(keys.data() + range.first, keys.data() + range.last, first + range.first);
    });
    return keys;
}

} // namespace actimax
