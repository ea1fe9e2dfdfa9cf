#pragma once

#include "parallel/runtime/run.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <mutex>
#include <span>

namespace actimax {

struct KeyedAmount {
    std::size_t key;
    std::uint64_t amount;
};

/// Totals that are too many for each thread to copy. Their keys are dealt into lanes; a thread
/// collects its adds by lane, and locks a lane to carry out a batch of them.
class SharedTotals {
public:
    /// Enough that 64 threads seldom want the same one.
    static constexpr std::size_t lanes = 256;

    /// One thread's adds, in three eighths of a MiB.
    class Batches {
    public:
        Batches(MemoryBudget& budget, SharedTotals& shared)
            : shared_(shared), adds_(budget, lanes * batch_size) {}

        void add(std::size_t key, std::uint64_t amount) {
            const std::size_t lane = key / keys_in_a_row % lanes;
            adds_[lane * batch_size + sizes_[lane]] = {key, amount};
            if (++sizes_[lane] == batch_size) [[unlikely]] {
                carry_out(lane);
            }
        }

        void carry_out(std::size_t lane);

    private:
        /// Odd, so that the lanes' next places do not all compete for the same sets of the cache.
        static constexpr std::size_t batch_size = 95;

        /// Two cache lines of totals.
        static constexpr std::size_t keys_in_a_row = 16;

        SharedTotals& shared_;
        Array<KeyedAmount> adds_;
        std::array<std::size_t, lanes> sizes_{};
    };

    explicit SharedTotals(std::span<std::uint64_t> totals) : totals_(totals) {}

private:
    std::span<std::uint64_t> totals_;
    std::array<std::mutex, lanes> locks_;
};

/// Carries out the adds to one owner's share of the totals, in batches, and drops the others.
class OwnedAdds {
public:
    /// `owners` is a power of two.
    OwnedAdds(std::span<std::uint64_t> totals, std::size_t owner, std::size_t owners)
        : totals_(totals), owner_(owner * keys_in_a_row), mask_((owners - 1) * keys_in_a_row) {}

    /// The caller holds the number of waiting adds, so that it can stay in a register.
    [[nodiscard]] std::size_t add(std::size_t waiting, KeyedAmount add) {
        // Whose a key is cannot be predicted, so both cases take the same steps.
        adds_[waiting] = add;
        waiting += (add.key & mask_) == owner_ ? 1 : 0;
        if (waiting == batch_size) [[unlikely]] {
            carry_out(std::exchange(waiting, 0));
        }
        return waiting;
    }

    void carry_out(std::size_t waiting);

private:
    /// A page of totals, within which processors fetch ahead.
    static constexpr std::size_t keys_in_a_row = 512;

    /// Enough that a batch's misses overlap, in a small part of the first cache level.
    static constexpr std::size_t batch_size = 256;

    std::span<std::uint64_t> totals_;
    std::size_t owner_;
    std::size_t mask_;
    std::array<KeyedAmount, batch_size> adds_{};
};

/// Threads get copies of the totals only if those are small, and small beside the adds.
bool are_worth_copying(const Run& run, std::size_t keys, std::size_t threads, std::uint64_t adds);

/// Adds integers to `totals` from all threads, so the order does not matter.
/// `body(range, add)` gets ranges of `grain` items and calls `add(key, amount)`, about `adds` times
/// in all.
template <typename Body>
void tally(Run& run, std::span<std::uint64_t> totals, std::size_t items, std::size_t grain,
           std::uint64_t adds, Body body) {
    const std::size_t threads =
        std::min<std::size_t>(run.workers.count(), piece_count(items, grain));
    if (!are_worth_copying(run, totals.size(), threads, adds)) {
        SharedTotals shared(totals);
        PerThread<SharedTotals::Batches> batches(run.workers);
        run.workers.for_ranges(items, grain, [&](Range range) {
            run.check();
            body(range, [&mine = batches.local(run.memory, shared)](
                            std::size_t key, std::uint64_t amount) { mine.add(key, amount); });
        });
        run.workers.for_each(SharedTotals::lanes, [&](std::size_t lane) {
            batches.for_each([lane](SharedTotals::Batches& each) { each.carry_out(lane); });
        });
        return;
    }
    PerThread<Array<std::uint64_t>> copies(run.workers);
    run.workers.for_ranges(items, grain, [&](Range range) {
        run.check();
        const bool direct = Workers::slot() == 0 || threads == 1;
        std::uint64_t* sums =
            direct ? totals.data() : copies.local(run.memory, totals.size()).data();
        body(range, [sums](std::size_t key, std::uint64_t amount) { sums[key] += amount; });
    });
    if (threads <= 1) {
        return;
    }
    run.workers.for_ranges(totals.size(), 256 + (std::size_t{1} << 14U) / threads,
                           [&](Range range) {
                               copies.for_each([&](const Array<std::uint64_t>& copy) {
                                   for (std::size_t key = range.first; key < range.last; ++key) {
                                       totals[key] += copy[key];
                                   }
                               });
                           });
}

/// A tally whose body only reads, and does little but add. A few threads each read all the items,
/// and keep the adds to keys of their own, so that no total moves between their caches.
template <typename Body>
void tally_scan(Run& run, std::span<std::uint64_t> totals, std::size_t items, std::size_t grain,
                std::uint64_t adds, Body body) {
    const std::size_t pieces = piece_count(items, grain);
    const std::size_t threads = std::min<std::size_t>(run.workers.count(), pieces);
    if (threads >= run.tuning.sharing.threads_to_share ||
        are_worth_copying(run, totals.size(), threads, adds)) {
        tally(run, totals, items, grain, adds, body);
        return;
    }
    const std::size_t owners = std::bit_floor(threads);
    run.workers.for_each(owners, [&](std::size_t owner) {
        OwnedAdds mine(totals, owner, owners);
        std::size_t kept = 0;
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            run.check();
            body(Range{piece, piece * grain, std::min(items, (piece + 1) * grain)},
                 [&](std::size_t key, std::uint64_t amount) {
                     kept = mine.add(kept, {key, amount});
                 });
        }
        mine.carry_out(kept);
    });
}

} // namespace actimax
