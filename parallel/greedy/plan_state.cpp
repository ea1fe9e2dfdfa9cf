#include "parallel/greedy/plan_state.hpp"

#include <numeric>

namespace actimax {
namespace {

constexpr std::size_t row_grain = std::size_t{1} << 14U;

/// With the quantity as a constant, the compiler drops the other two from the loop.
template <Quantity Wanted> double gain_in(PlanState& state, Listed listed, Steps more) {
    return sum_over_rows<double>(
        state.run(), state.index().hits(listed), state.chances(listed, more),
        [&](RowId row, Coverage tries) { return sample_gain(Wanted, state.covered(row), tries); });
}

} // namespace

PlanState::PlanState(Run& run, const PoolIndex& index)
    : run_(run), index_(index), rows_(run.memory, index.rows().row_count()),
      taken_(run.memory, index.size()), chances_(run.memory, index.first_target(index.size())),
      amounts_(run.memory,
               index.lattice().strategy().custom ? index.lattice().strategy().action_count() : 0) {
    // This also has all threads, not greedy's one, fault the pages in.
    const bool free_seeds = !index.lattice().free_seeds().empty();
    run.workers.for_ranges(rows_.size(), row_grain, [&](Range range) {
        std::fill(&rows_[range.first], rows_.data() + range.last, StoredCoverage{});
        for (auto row = static_cast<RowId>(range.first); free_seeds && row < range.last; ++row) {
            cover(row, index.free_coverage(row));
        }
    });
}

const double* PlanState::chances(Listed listed, Steps more) {
    double* first = &chances_[index_.first_target(listed)];
    index_.lattice().further_chances(index_.action(listed), taken_[listed], more, amounts_, first);
    return first;
}

double PlanState::gain(Quantity quantity, Listed listed, Steps more) {
    if (quantity == Quantity::lower) {
        return gain_in<Quantity::lower>(*this, listed, more);
    }
    return quantity == Quantity::upper ? gain_in<Quantity::upper>(*this, listed, more)
                                       : gain_in<Quantity::activity>(*this, listed, more);
}

double PlanState::value(Quantity quantity) const {
    std::vector<double> sums(piece_count(rows_.size(), row_grain));
    run_.workers.for_ranges(rows_.size(), row_grain, [&](Range range) {
        double sum = 0;
        for (auto row = static_cast<RowId>(range.first); row < range.last; ++row) {
            sum += sample_value(quantity, covered(row));
        }
        sums[range.piece] = sum;
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void PlanState::record(Listed listed) {
    const ActionId action = index_.action(listed);
    steps_.push_back(action);
    ++taken_[listed];
    if (!amounts_.empty()) {
        amounts_[action] = std::min(taken_[listed] * index_.lattice().step(),
                                    index_.lattice().strategy().cap(action));
    }
}

} // namespace actimax
