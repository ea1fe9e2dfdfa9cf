#include "parallel/search/probe_weights.hpp"

namespace actimax {

void ProbeWeights::weigh(const PlanState* state) {
    std::vector<std::pair<std::span<const Entry>, std::uint64_t>> uncovered;
    std::uint64_t entries = 0;
    RowId number = 0;
    for (const Batch& batch : probes_.batches()) {
        for (std::uint32_t probe = 0; probe < batch.size; ++probe, ++number) {
            const double whole = probes_.weights()[number];
            const double left =
                state != nullptr
                    ? 1 - state->covered(state->index().rows().sample_rows() + number).c
                    : whole;
            if (left > (1 - run_.tuning.list.covered_probe) * whole) {
                uncovered.emplace_back(batch[probe], left * unit);
                entries += batch[probe].size();
            }
        }
    }
    const bool is_stale = std::exchange(matter_, uncovered.size() > 1);
    if (is_stale && probes_.entry_count() > node_count_) {
        std::ranges::fill(weights_, 0);
    } else if (is_stale) {
        for (const Batch& batch : probes_.batches()) {
            for (const Entry entry : batch.all_entries()) {
                weights_[node_of(entry)] = 0;
            }
        }
    }
    if (matter_) {
        if (weights_.empty()) {
            weights_.reset(node_count_);
        }
        const std::size_t grain = 1 + node_grain * uncovered.size() / entries;
        tally_scan(run_, weights_, uncovered.size(), grain, entries, [&](Range range, auto add) {
            for (std::size_t probe = range.first; probe < range.last; ++probe) {
                for (const Entry entry : uncovered[probe].first) {
                    add(node_of(entry), uncovered[probe].second);
                }
            }
        });
    }
}

} // namespace actimax
