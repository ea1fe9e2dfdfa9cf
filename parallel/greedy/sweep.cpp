#include "parallel/greedy/sweep.hpp"

namespace actimax {
namespace {

/// Rows are uneven, and the end of a loop over each would be mispredicted. So the entries of a few
/// rows are read in one loop, beside marks where rows end.
template <Quantity Kind, typename Add>
void pull_rows(const PlanState& state, Range range, Add add) {
    constexpr std::size_t most_rows = 128;
    constexpr std::size_t most_entries = 2048;
    const Projection& rows = state.index().rows();
    const std::uint64_t* offsets = rows.offsets().data();
    std::array<FixedPulls, most_rows> by_row;
    std::array<std::uint8_t, most_entries + 1> ends{};
    for (std::size_t first = range.first, last = 0; first < range.last; first = last) {
        const std::size_t limit = std::min(first + most_rows, range.last);
        for (last = first; last < limit && offsets[last + 1] - offsets[first] <= most_entries;
             ++last) {
            by_row[last - first] = fixed_pulls(Kind, state.covered(static_cast<RowId>(last)));
            ++ends[offsets[last + 1] - offsets[first]];
        }
        if (last == first) {
            const FixedPulls of_row = fixed_pulls(Kind, state.covered(static_cast<RowId>(last++)));
            for (const Entry entry : rows[first]) {
                add(node_of(entry), of_row[part_of(entry)]);
            }
            continue;
        }
        const std::span<const Entry> entries = rows.entries_of({0, first, last});
        const FixedPulls* of_row = by_row.data();
        for (std::size_t index = 0; index < entries.size(); ++index) {
            of_row += ends[index];
            add(node_of(entries[index]), (*of_row)[part_of(entries[index])]);
        }
        std::fill_n(ends.begin(), entries.size() + 1, 0);
    }
}

} // namespace

void sweep_pulls(const PlanState& state, Quantity quantity, std::span<std::uint64_t> by_rank) {
    const Projection& rows = state.index().rows();
    tally(state.run(), by_rank, rows.row_count(), rows.rows_holding(sweep_grain),
          rows.entry_count(), [&](Range range, auto add) {
              with_known(quantity, [&](auto known) { pull_rows<known.value>(state, range, add); });
          });
}

} // namespace actimax
