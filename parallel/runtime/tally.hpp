#pragma once

#include "parallel/runtime/run.hpp"

#include <array>
#include <cstdint>
#include <mutex>
#include <span>

namespace actimax {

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

        struct Add {
            std::size_t key;
            std::uint64_t amount;
        };

        SharedTotals& shared_;
        Array<Add> adds_;
        std::array<std::size_t, lanes> sizes_{};
    };

    explicit SharedTotals(std::span<std::uint64_t> totals) : totals_(totals) {}

private:
    std::span<std::uint64_t> totals_;
    std::array<std::mutex, lanes> locks_;
};

/// Adds integers to `totals` from all threads, so the order does not matter.
/// `body(range, add)` gets ranges of `grain` items and calls `add(key, amount)`, about `adds` times
/// in all. Threads get copies of the totals only if those are small, and small beside that work.
template <typename Body>
void tally(Run& run, std::span<std::uint64_t> totals, std::size_t items, std::size_t grain,
           std::uint64_t adds, Body body) {
    // A copy of the first size, half a MiB, stays in a core's cache. A thread may be in three
    // tallies at once, so larger copies get no more on average, and the second size between them.
    constexpr std::size_t cached_keys = std::size_t{1} << 16U;
    constexpr std::size_t spare_keys = 4 * cached_keys;
    const std::size_t threads =
        std::min<std::size_t>(run.workers.count(), piece_count(items, grain));
    if (threads > 1 && totals.size() > cached_keys &&
        totals.size() * (threads - 1) >
            std::min<std::uint64_t>(cached_keys * threads + spare_keys, 4 * adds)) {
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

} // namespace actimax
