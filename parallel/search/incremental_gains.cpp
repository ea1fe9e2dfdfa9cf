// A one-node action gains its chance of seeding the node times the node's pull, summed over the
// rows that hold it. The sums are integers, so a step can take back exactly what a row once added,
// on any thread.

#include "parallel/search/front.hpp"
#include "parallel/search/sweep.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace actimax {
namespace {

/// The rows by which a prefetch is ahead.
constexpr std::size_t lead = 8;

class IncrementalGains final : public Gains {
public:
    explicit IncrementalGains(PlanState& state)
        : state_(state), index_(state.index()), front_(state.run(), index_.nodes().size()) {
        if (!state.is_bare()) {
            sweep_pulls(state, Quantity::activity, front_.totals());
        }
        // Until the first offer is asked for, none is above the bar, so threads share nothing.
        state.run().workers.for_ranges(index_.nodes().size(), hit_grain / 4, [&](Range range) {
            for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
                if (state.is_bare()) {
                    const NodeId node = node_targeted(index_.reaches(rank).front().action);
                    front_.totals()[rank] =
                        index_.counts(node).common * static_cast<std::uint64_t>(pull_unit);
                }
                elect_leader(rank);
            }
        });
    }

    Offer best() override {
        Offer best = front_.best();
        for (; best.gain > 0 && !state_.can_take(best.action); best = front_.best()) {
            elect_leader(rank_targeted(best.action));
        }
        return {best.gain / pull_unit, best.action};
    }

    double take(Listed listed, Steps steps) override {
        const std::span<const Hit> hits = index_.hits(listed);
        const double* chance = state_.chances(listed, steps);
        const std::size_t row_size = typical_row_size(hits);
        std::vector<double> gains(piece_count(hits.size(), grain_for(row_size)) + 1);
        add_to_pulls(hits.size(), row_size, [&](Range range, auto add) {
            gains[range.piece] =
                cover(hits.subspan(range.first, range.last - range.first), chance, add);
        });
        state_.record(listed, steps);
        elect_leader(rank_targeted(listed));
        return std::accumulate(gains.begin(), gains.end(), 0.0);
    }

private:
    /// The least step that is shared has four pieces.
    [[nodiscard]] std::size_t grain_for(std::size_t row_size) const {
        return 1 + state_.run().tuning.sharing.updates / 4 / row_size;
    }

    /// Calls `body(range, add)` for so many rows of about this size.
    template <typename Body> void add_to_pulls(std::size_t rows, std::size_t row_size, Body body) {
        if (rows * row_size >= state_.run().tuning.sharing.updates) {
            tally(state_.run(), front_.totals(), rows, grain_for(row_size), rows * row_size, body);
            front_.find_risen();
        } else {
            body(Range{0, 0, rows},
                 [&](std::uint32_t node, std::uint64_t amount) { front_.add(node, amount); });
        }
    }

    [[nodiscard]] NodeId node_targeted(Listed listed) const {
        return index_.lattice().strategy().target(index_.action(listed), 0).node;
    }

    [[nodiscard]] std::uint32_t rank_targeted(Listed listed) const {
        return index_.nodes().rank(node_targeted(listed));
    }

    /// The rows of a popular node are much longer than the average row.
    [[nodiscard]] std::size_t typical_row_size(std::span<const Hit> hits) const {
        const std::span<const Hit> some = hits.first(std::min<std::size_t>(hits.size(), 16));
        std::size_t entries = 0;
        for (const Hit hit : some) {
            entries += index_.rows()[hit.row].size();
        }
        // Reaching a row costs as much as several entries do.
        return 8 + entries / std::max<std::size_t>(some.size(), 1);
    }

    /// Of the actions on one node, only the likeliest to seed it can be the best.
    void elect_leader(std::uint32_t rank) {
        Offer leader;
        for (const Reach& reach : index_.reaches(rank)) {
            if (state_.can_take(reach.action)) {
                const double rate = *state_.chances(reach.action) / state_.price(reach.action);
                leader = std::max(leader, Offer{rate, reach.action});
            }
        }
        front_.set_rate(rank, leader);
    }

    /// An action on one node is in a row once. Returns the gain.
    template <typename Add> double cover(std::span<const Hit> hits, const double* chance, Add add) {
        std::size_t at = 0;
        double gain = 0;
        for_each_row(hits, chance, [&](RowId row, Coverage tries) {
            if (++at + 2 * lead < hits.size()) {
                index_.rows().prefetch_offset(hits[at + 2 * lead].row);
                index_.rows().prefetch_entries(hits[at + lead].row);
                state_.prefetch(hits[at + lead].row);
            }
            const Coverage before = state_.covered(row);
            gain += sample_gain(Quantity::activity, before, tries);
            tell(row, before, state_.cover(row, tries), add);
        });
        return gain;
    }

    template <typename Add> void tell(RowId row, Coverage before, Coverage after, Add add) const {
        FixedPulls amounts = fixed_pulls(Quantity::activity, after);
        std::ranges::transform(amounts, fixed_pulls(Quantity::activity, before), amounts.begin(),
                               std::minus{});
        if ((amounts[part_a] | amounts[part_b] | amounts[part_c]) != 0) {
            for (const Entry entry : index_.rows()[row]) {
                add(node_of(entry), amounts[part_of(entry)]);
            }
        }
    }

    PlanState& state_;
    const PoolIndex& index_;
    Front front_;
};

} // namespace

std::unique_ptr<Gains> make_incremental_gains(PlanState& state) {
    return std::make_unique<IncrementalGains>(state);
}

} // namespace actimax
