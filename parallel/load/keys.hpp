#pragma once

#include "core/io/assembly/arc_table.hpp"
#include "core/support/random.hpp"
#include "parallel/load/loading.hpp"

#include <atomic>

namespace actimax {

/// A set of keys with linear probing, which threads fill side by side. It must never be full.
class KeySlots {
public:
    KeySlots() = default;
    /// `size` is a power of two.
    KeySlots(std::size_t size, MemoryBudget& budget) : slots_(budget.allocate<Key>(size)) {}

    /// The key's slot, and whether it was added just now.
    std::pair<std::size_t, bool> insert(Key key) {
        for (std::size_t slot = home(key);; slot = (slot + 1) & (size() - 1)) {
            const std::atomic_ref<Key> held(slots_[slot]);
            Key found = held.load(std::memory_order_relaxed);
            if (found == 0 && held.compare_exchange_strong(found, key + 1)) {
                return {slot, true};
            }
            if (found == key + 1) {
                return {slot, false};
            }
        }
    }

    /// The slot of a key that is there, once no thread inserts.
    [[nodiscard]] std::size_t find(Key key) const {
        std::size_t slot = home(key);
        while (slots_[slot] != key + 1) {
            slot = (slot + 1) & (size() - 1);
        }
        return slot;
    }

    [[nodiscard]] std::size_t home(Key key) const { return mix(key) & (size() - 1); }
    void prefetch(Key key) const { __builtin_prefetch(&slots_[home(key)]); }

    [[nodiscard]] std::size_t size() const { return slots_.size(); }
    [[nodiscard]] bool used(std::size_t slot) const { return slots_[slot] != 0; }
    [[nodiscard]] Key key(std::size_t slot) const { return slots_[slot] - 1; }
    void release(MemoryBudget& budget) { budget.release(slots_); }

private:
    Buffer<Key> slots_; ///< Each key plus 1, so that 0 is free.
};

/// Gives keys places in one array: the integers below a bound, and after them the names.
struct KeyPlaces {
    Key integers = 0;
    Key names = 0;

    [[nodiscard]] std::size_t size() const { return integers + names; }
    [[nodiscard]] std::size_t place(Key key) const {
        return key < name_bit ? key : key - name_bit + integers;
    }
    [[nodiscard]] Key key(std::size_t place) const {
        return place < integers ? place : place - integers + name_bit;
    }
};

/// How many entries ahead a loop over a hash table asks for memory.
inline constexpr std::size_t key_lookahead = 16;

/// The keys of the table's entries and declared nodes, ascending.
Buffer<Key> distinct_keys(const ArcTable& table, Loading& loading);

/// `count` consecutive keys.
Buffer<Key> key_range(Key first, NodeId count, Loading& loading);

} // namespace actimax
