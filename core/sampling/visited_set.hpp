#pragma once

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/sample.hpp"
#include "core/support/budget.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace actimax {

/// One side of one sample in a batch: twice the sample's number, plus 0 for N1 or 1 for N2.
using SideId = std::uint32_t;

/// A node that a side has reached. Its tag is the side.
using Visit = Pick;

/// The visits of one batch, in the order of their arrival. An open hash table finds them: small
/// enough to stay in cache, and so empty that it seldom probes. A slot holds a sample's number
/// above an entry, so the two sides of a sample share it.
class VisitedSet {
public:
    explicit VisitedSet(MemoryBudget& budget) : visits_(budget), places_(budget), slots_(budget) {}

    [[nodiscard]] std::span<const Visit> visits() const { return visits_.slice(0, size_); }

    [[nodiscard]] bool contains(Visit visit) const {
        const std::uint64_t key = key_of(visit);
        return (slots_[find(slots_.data(), mask_, key, home_of(key, shift()))] & key & part_c) != 0;
    }

    /// Gives each visit's part: all the sides of its sample that have reached its node.
    void find_parts(Part* parts) const {
        const std::uint64_t* slots = slots_.data();
        for (const std::uint32_t place : places_.slice(0, size_)) {
            *parts++ = part_of(static_cast<Entry>(slots[place]));
        }
    }

    [[nodiscard]] std::size_t bytes() const {
        return visits_.bytes() + places_.bytes() + slots_.bytes();
    }

    /// Empties the set, and sizes its table for as many visits as it had.
    void clear() {
        wipe();
        resize_table(std::exchange(size_, 0));
    }

    /// Adds the visits that are new.
    void insert(std::span<const Visit> arrivals) {
        const std::size_t most = size_ + arrivals.size();
        visits_.ensure(most);
        places_.ensure(most);
        if (most * fullest > mask_) {
            wipe();
            resize_table(most);
            const std::span<const Visit> known = visits();
            size_ = 0;
            add(known);
        }
        add(arrivals);
    }

private:
    /// Slots for each visit: at the least, and when the table is sized. At a sixth full, one
    /// insertion in twelve meets another key.
    static constexpr std::size_t fullest = 2;
    static constexpr std::size_t sparse = 6;

    /// A larger table cannot stay in a core's cache, and its size matters more than its probes.
    static constexpr std::size_t cached_slots = std::size_t{1} << 16U;

    /// The arrivals whose slots are fetched together, before any is looked at.
    static constexpr std::size_t fetched_at_once = 128;

    /// What a slot holds for this visit alone.
    static std::uint64_t key_of(Visit visit) {
        return (std::uint64_t{visit.tag / 2} << 32U | visit.node << 2U) + visit.tag % 2 + 1;
    }

    static std::size_t home_of(std::uint64_t key, unsigned shift) {
        return (key >> 2U) * golden_gamma >> shift;
    }

    [[nodiscard]] unsigned shift() const { return static_cast<unsigned>(std::countl_zero(mask_)); }

    /// The slot of the key's sample and node, or else an empty one.
    static std::size_t find(const std::uint64_t* slots, std::size_t mask, std::uint64_t key,
                            std::size_t home) {
        while (std::min(slots[home], (slots[home] ^ key) >> 2U) != 0) [[unlikely]] {
            home = (home + 1) & mask;
        }
        return home;
    }

    void add(std::span<const Visit> arrivals) {
        for (std::size_t first = 0; first < arrivals.size(); first += fetched_at_once) {
            add_some(arrivals.subspan(first, std::min(fetched_at_once, arrivals.size() - first)));
        }
    }

    void add_some(std::span<const Visit> arrivals) {
        std::uint64_t* slots = slots_.data();
        Visit* visits = visits_.data();
        std::uint32_t* places = places_.data();
        const std::size_t mask = mask_;
        const unsigned home_shift = shift();
        std::array<std::uint64_t, fetched_at_once> keys;
        std::array<std::size_t, fetched_at_once> homes;
        for (std::size_t index = 0; index < arrivals.size(); ++index) {
            keys[index] = key_of(arrivals[index]);
            homes[index] = home_of(keys[index], home_shift);
            __builtin_prefetch(slots + homes[index]);
        }
        std::size_t size = size_;
        for (std::size_t index = 0; index < arrivals.size(); ++index) {
            const std::uint64_t key = keys[index];
            const std::size_t at = find(slots, mask, key, homes[index]);
            // Whether a visit is new cannot be predicted, so both cases take the same steps.
            const std::uint64_t before = slots[at];
            slots[at] = before | key;
            visits[size] = arrivals[index];
            places[size] = static_cast<std::uint32_t>(at);
            size += (before & key & part_c) == 0 ? 1 : 0;
        }
        size_ = size;
    }

    void wipe() {
        for (const std::uint32_t place : places_.slice(0, size_)) {
            slots_[place] = 0;
        }
    }

    void resize_table(std::size_t visits) {
        const std::size_t count =
            std::bit_ceil(std::max(std::min(sparse * visits, cached_slots), fullest * visits + 64));
        if (count > slots_.size()) {
            slots_.reset(count);
            // A fresh page that is read first is faulted in twice, and interrupts the other cores.
            std::ranges::fill(slots_, 0);
        }
        mask_ = count - 1;
    }

    Array<Visit> visits_;
    Array<std::uint32_t> places_; ///< Each visit's slot.
    Array<std::uint64_t> slots_;
    std::size_t size_ = 0;
    std::size_t mask_ = 0;
};

} // namespace actimax
