#include "parallel/runtime/tally.hpp"

#include "core/support/prefetch.hpp"

namespace actimax {
namespace {

[[gnu::always_inline]] inline void fetch_totals(std::span<const KeyedAmount> batch,
                                                const std::uint64_t* totals) {
    for (const auto [key, amount] : batch) {
        fetch_early(totals + key);
    }
}

void add_to_totals(std::span<const KeyedAmount> batch, std::uint64_t* totals) {
    for (const auto [key, amount] : batch) {
        totals[key] += amount;
    }
}

} // namespace

void SharedTotals::Batches::carry_out(std::size_t lane) {
    const std::span batch(&adds_[lane * batch_size], std::exchange(sizes_[lane], 0));
    // All the misses overlap, and pass before the lane is held.
    fetch_totals(batch, shared_.totals_.data());
    const std::scoped_lock lock(shared_.locks_[lane]);
    add_to_totals(batch, shared_.totals_.data());
}

void OwnedAdds::carry_out(std::size_t waiting) {
    const std::span batch(adds_.data(), waiting);
    fetch_totals(batch, totals_.data());
    add_to_totals(batch, totals_.data());
}

bool are_worth_copying(const Run& run, std::size_t keys, std::size_t threads, std::uint64_t adds) {
    // A thread may be in three tallies at once, so copies that leave its cache get no more room on
    // average, and a few times that between them.
    const std::size_t cached_keys = run.tuning.sharing.cached_keys;
    const std::size_t spare_keys = 4 * cached_keys;
    return threads <= 1 || keys <= cached_keys ||
           keys * (threads - 1) <=
               std::min<std::uint64_t>(cached_keys * threads + spare_keys, 4 * adds);
}

} // namespace actimax
