#pragma once

#include "core/sampling/node_subset.hpp"
#include "parallel/runtime/tally.hpp"
#include "parallel/samples/probes.hpp"

#include <algorithm>
#include <span>
#include <vector>

namespace actimax {

/// A sample's number within a projection.
using RowId = std::uint32_t;

/// A pool as seen from a few of its nodes. Each sample that holds any becomes a row of just those,
/// under their ranks; the other samples are worth nothing to a plan on these nodes.
/// The probes follow, a row each.
class Projection {
public:
    Projection(Run& run, const Pool& pool, const Probes& probes, const NodeSubset& nodes);

    [[nodiscard]] std::size_t row_count() const { return origins_.size(); }
    [[nodiscard]] RowId sample_rows() const { return first_rows_[pool_.batches().size()]; }
    [[nodiscard]] std::uint64_t entry_count() const { return entries_.size(); }
    [[nodiscard]] std::uint64_t bytes() const {
        return offsets_.bytes() + entries_.bytes() + origins_.bytes();
    }

    std::span<const Entry> operator[](std::size_t row) const {
        return entries_.slice(offsets_[row], offsets_[row + 1]);
    }

    [[nodiscard]] std::span<const std::uint64_t> offsets() const { return offsets_; }

    [[nodiscard]] std::span<const Entry> entries_of(Range rows) const {
        return entries_.slice(offsets_[rows.first], offsets_[rows.last]);
    }

    /// Two steps towards having a row in cache; the second needs the first to have arrived.
    void prefetch_offset(RowId row) const { __builtin_prefetch(&offsets_[row]); }
    void prefetch_entries(RowId row) const { __builtin_prefetch(&entries_[offsets_[row]]); }

    /// The number of rows that hold about `entries` entries.
    [[nodiscard]] std::size_t rows_holding(std::uint64_t entries) const {
        return 1 + entries * row_count() / (entry_count() + 1);
    }

    /// The first row that begins at this entry or later.
    [[nodiscard]] RowId row_from(std::uint64_t entry) const {
        return static_cast<RowId>(std::ranges::lower_bound(offsets_, entry) - offsets_.begin());
    }

    /// Adds up, for all of the graph's nodes, what `weigh(row)` gives to each part of the
    /// pool's samples that are rows. It returns an array of four weights, by part.
    template <typename Weigh>
    void tally_samples(Run& run, std::span<std::uint64_t> totals, Weigh weigh) const {
        const std::span<const Batch> batches = pool_.batches();
        const auto add_batches = [&](Range range, auto add) {
            for (std::size_t batch = range.first; batch < range.last; ++batch) {
                for (RowId row = first_rows_[batch]; row < first_rows_[batch + 1]; ++row) {
                    const std::array<std::uint64_t, 4> weights = weigh(row);
                    if ((weights[part_a] | weights[part_b] | weights[part_c]) == 0) {
                        continue;
                    }
                    for (const Entry entry : batches[batch][origins_[row]]) {
                        add(node_of(entry), weights[part_of(entry)]);
                    }
                }
            }
        };
        tally_scan(run, totals, batches.size(), batch_grain, pool_.entry_count(), add_batches);
    }

private:
    const Pool& pool_;
    Array<std::uint64_t> offsets_;
    Array<Entry> entries_;
    Array<std::uint16_t> origins_;  ///< Each row's sample, within its batch.
    std::vector<RowId> first_rows_; ///< Each batch's first row.
};

} // namespace actimax
