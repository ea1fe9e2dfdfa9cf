#include "parallel/search/plan_state.hpp"

#include <numeric>

namespace actimax {
namespace {

constexpr std::size_t row_grain = std::size_t{1} << 12U;

/// The hits by which a prefetch is ahead.
constexpr std::size_t hits_ahead = 32;

/// The hottest case of all: with one target a gain is linear in its chance. `pulls` is written out
/// by its terms here, so that the part picks numbers and not a branch.
double sure_seed_gain(const PlanState& state, Quantity quantity, std::span<const Hit> hits) {
    struct Terms {
        double whole;
        double a;
        double b;
        double both;
    };
    static constexpr std::array<std::array<Terms, 4>, 3> by_quantity{
        {{{{}, {}, {}, {1, 0, 0, 0}}},
         {{{}, {0, 0, 1, -1}, {0, 1, 0, -1}, {1, 0, 0, -1}}},
         {{{}, {0.5, -0.5, 0, 0}, {0.5, 0, -0.5, 0}, {1, -0.5, -0.5, 0}}}}};
    const std::array<Terms, 4>& by_part = by_quantity[static_cast<std::size_t>(quantity)];
    return sum_in_pieces<double>(state.run(), hits.size(), [&](Range range) {
        for (std::size_t at = range.first; at < std::min(range.first + hits_ahead, range.last);
             ++at) {
            state.prefetch(hits[at].row);
        }
        double sum = 0;
        for (std::size_t at = range.first; at < range.last; ++at) {
            state.prefetch(hits[std::min(at + hits_ahead, range.last - 1)].row);
            const auto [a, b, c] = state.covered(hits[at].row);
            const Terms& terms = by_part[part_of(hits[at].target)];
            sum += (1 - c) * (terms.whole + terms.a * a + (terms.b + terms.both * a) * b);
        }
        return sum;
    });
}

} // namespace

PlanState::PlanState(Run& run, const PoolIndex& index)
    : PlanLedger(run, index), run_(run), rows_(run.memory, index.rows().row_count()),
      next_tries_{Array<std::uint64_t>(run.memory), Array<RowTries>(run.memory)},
      next_tries_room_(run.memory, index.size()) {
    if (!index.lattice().strategy().one_target_each && !index.lattice().strategy().custom) {
        reserve_next_tries();
    }
    // This also has all threads, not greedy's one, fault the pages in.
    const bool free_seeds = !index.lattice().free_seeds().empty();
    run.workers.for_ranges(rows_.size(), row_grain, [&](Range range) {
        std::fill(&rows_[range.first], rows_.data() + range.last, StoredCoverage{});
        for (std::size_t row = std::max<std::size_t>(range.first, index.rows().sample_rows());
             row < range.last; ++row) {
            rows_[row].c = 1 - static_cast<float>(index.probe_weight(row));
        }
        for (auto row = static_cast<RowId>(range.first); free_seeds && row < range.last; ++row) {
            cover(row, index.free_coverage(row));
        }
    });
}

void PlanState::reserve_next_tries() {
    Array<std::uint64_t>& offsets = next_tries_.offsets;
    offsets.reset(index().size() + 1);
    run_.workers.for_each(index().size(), [&](std::size_t listed) {
        if (index().target_count(static_cast<Listed>(listed)) == 1) {
            return;
        }
        const std::span<const Hit> hits = index().hits(static_cast<Listed>(listed));
        std::size_t rows = hits.empty() ? 0 : 1;
        for (std::size_t hit = 1; hit < hits.size(); ++hit) {
            rows += hits[hit].row != hits[hit - 1].row ? 1 : 0;
        }
        offsets[listed + 1] = rows;
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    next_tries_.items.reset(offsets[index().size()]);
}

std::span<const PlanState::RowTries> PlanState::next_tries(Listed listed) {
    if (std::exchange(next_tries_room_[listed], room(listed) + 1) != room(listed) + 1) {
        RowTries* out = next_tries_.items.data() + next_tries_.offsets[listed];
        for_each_row(index().hits(listed), chances(listed),
                     [&](RowId row, Coverage tries) { *out++ = {row, stored(tries)}; });
    }
    return next_tries_[listed];
}

double PlanState::gain(Quantity quantity, Listed listed, Steps more) {
    if (index().target_count(listed) == 1) {
        return *chances(listed, more) * sure_seed_gain(*this, quantity, index().hits(listed));
    }
    const auto sum_of = [&](auto known) {
        const auto of_row = [this](RowId row, Coverage tries) {
            return sample_gain(decltype(known)::value, covered(row), tries);
        };
        return sum_over_step<double>(listed, of_row, more);
    };
    return with_known(quantity, sum_of);
}

Moments PlanState::values(Quantity quantity) const {
    auto total = sum_in_pieces<Moments>(run_, index().rows().sample_rows(), [&](Range range) {
        Moments sum;
        for (auto row = static_cast<RowId>(range.first); row < range.last; ++row) {
            sum.add(sample_value(quantity, covered(row)));
        }
        return sum;
    });
    total.count = index().pool().size();
    return total;
}

double PlanState::probe_gain() const {
    double gain = 0;
    for (RowId row = index().rows().sample_rows(); row < rows_.size(); ++row) {
        // Each step may round a probe's coverage by a share of its whole weight.
        const double rounding = static_cast<double>(steps().size() + 1) * 0x1p-23;
        gain += (1 + rounding) * index().probe_weight(row) - (1 - covered(row).c);
    }
    return gain;
}

double PlanState::probe_gain(Listed listed, Steps more) {
    if (index().probes().size() == 0) {
        return 0;
    }
    const std::span<const Hit> hits =
        index().hits(listed).subspan(index().sample_hits(listed).size());
    if (hits.empty()) {
        return 0;
    }
    return sum_over_rows<double>(run_, hits, chances(listed, more), [&](RowId row, Coverage tries) {
        return sample_gain(Quantity::lower, covered(row), tries);
    });
}

} // namespace actimax
