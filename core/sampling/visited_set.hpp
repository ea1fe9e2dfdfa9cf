#pragma once

#include "core/support/budget.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

namespace actimax {

/// The (sample, node) pairs of one batch, packed into 32-bit keys and numbered as they arrive.
/// An open hash table finds them: small enough to stay in cache, and so empty that it seldom
/// probes.
class VisitedSet {
public:
    explicit VisitedSet(MemoryBudget& budget) : keys_(budget), slots_(budget) {}

    [[nodiscard]] std::span<const std::uint32_t> keys() const { return {keys_.data(), size_}; }

    /// Empties the set, and sizes its table for as many keys as it had.
    void clear() {
        const std::size_t expected = size_;
        size_ = 0;
        rebuild(expected);
    }

    /// Adds the keys that are new, and replaces each of `keys` by its number.
    void insert(std::span<std::uint32_t> keys) {
        keys_.ensure(size_ + keys.size());
        if (2 * (size_ + keys.size()) > mask_) {
            rebuild(size_ + keys.size());
        }
        std::uint64_t* slots = slots_.data();
        std::uint32_t* known = keys_.data();
        const std::size_t mask = mask_;
        std::size_t size = size_;
        for (std::uint32_t& key : keys) {
            // A slot holds its key above the key's number plus one, and 0 while it is free.
            const std::uint64_t wanted = std::uint64_t{key} << 32U;
            std::size_t at = hash(key) & mask;
            while (std::min(slots[at], (slots[at] ^ wanted) >> 32U) != 0) [[unlikely]] {
                at = (at + 1) & mask;
            }
            // Whether a key is new cannot be predicted, so both cases take the same steps.
            const std::uint64_t is_new = slots[at] == 0 ? 1 : 0;
            known[size] = key;
            size += is_new;
            const std::uint64_t slot = slots[at] | ((wanted | size) & (0 - is_new));
            slots[at] = slot;
            key = static_cast<std::uint32_t>(slot) - 1;
        }
        size_ = size;
    }

private:
    static std::size_t hash(std::uint32_t key) { return (key * 0x9e3779b97f4a7c15) >> 32U; }

    void rebuild(std::size_t expected) {
        // Once the table cannot stay in cache, its size matters more than its probes.
        const std::size_t sparseness = expected < (std::size_t{1} << 15U) ? 6 : 2;
        const std::size_t count = std::bit_ceil(sparseness * expected + 64);
        if (count > slots_.size()) {
            slots_.reset(count);
        } else {
            std::fill_n(slots_.data(), count, 0);
        }
        mask_ = count - 1;
        for (std::size_t number = 0; number < size_; ++number) {
            std::size_t at = hash(keys_[number]) & mask_;
            while (slots_[at] != 0) {
                at = (at + 1) & mask_;
            }
            slots_[at] = std::uint64_t{keys_[number]} << 32U | (number + 1);
        }
    }

    Array<std::uint32_t> keys_;
    Array<std::uint64_t> slots_;
    std::size_t size_ = 0;
    std::size_t mask_ = 0;
};

} // namespace actimax
