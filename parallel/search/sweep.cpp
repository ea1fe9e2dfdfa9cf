#include "parallel/search/sweep.hpp"

#include "parallel/samples/row_block.hpp"
#include "parallel/search/offer_queue.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// The offers that make one piece of a sweep: about ten microseconds.
constexpr std::size_t offer_grain = 256;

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

double sweep_offers(PlanState& state, Quantity quantity, std::span<std::uint64_t> by_rank,
                    std::span<double> offers) {
    const PoolIndex& index = state.index();
    const bool is_bare = state.is_bare();
    if (!is_bare) {
        std::ranges::fill(by_rank, 0);
        sweep_pulls(state, quantity, by_rank);
    }
    const Quantity at_first = quantity == Quantity::activity ? Quantity::lower : quantity;
    std::vector<double> tops(piece_count(index.size(), offer_grain) + 1);
    state.run().workers.for_ranges(index.size(), offer_grain, [&](Range range) {
        double top = 0;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const NodeId node = index.lattice().strategy().target(index.action(listed), 0).node;
            const double pull =
                is_bare ? first_weight(at_first, index.counts(node))
                        : static_cast<double>(by_rank[index.nodes().rank(node)]) / pull_unit;
            offers[listed] = pull > 0 && state.can_take(listed)
                                 ? pull * *state.chances(listed) / state.price(listed)
                                 : 0;
            top = std::max(top, offers[listed]);
        }
        tops[range.piece] = top;
    });
    return std::ranges::max(tops);
}

} // namespace actimax
