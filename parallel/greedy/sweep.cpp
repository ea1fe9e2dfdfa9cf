#include "parallel/greedy/sweep.hpp"

#include "parallel/index/row_block.hpp"

namespace actimax {
namespace {

template <Quantity Kind, typename Add>
void pull_rows(const PlanState& state, Range range, Add add) {
    std::array<FixedPulls, RowBlock::most_rows> by_row;
    for (RowBlock block(state.index().rows(), range); block.advance();) {
        for (RowId row = 0; row < block.size(); ++row) {
            by_row[row] = fixed_pulls(Kind, state.covered(block.first() + row));
        }
        block.for_each(by_row, [&](Entry entry, const FixedPulls& of_row) {
            add(node_of(entry), of_row[part_of(entry)]);
        });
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
