#include "parallel/runtime/tally.hpp"

namespace actimax {

void SharedTotals::Batches::carry_out(std::size_t lane) {
    const std::span<const Add> batch(&adds_[lane * batch_size], std::exchange(sizes_[lane], 0));
    std::uint64_t* totals = shared_.totals_.data();
    // All the misses overlap, and pass before the lane is held.
    for (const auto [key, amount] : batch) {
        __builtin_prefetch(totals + key, 1, 2);
    }
    const std::scoped_lock lock(shared_.locks_[lane]);
    for (const auto [key, amount] : batch) {
        totals[key] += amount;
    }
}

} // namespace actimax
