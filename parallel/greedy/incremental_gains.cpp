// A one-node action gains its chance of seeding the node times the node's pull, summed over the
// rows that hold it. The sums are integers, so a step can take back exactly what a row once added,
// on any thread.

#include "parallel/greedy/gains.hpp"

#include <algorithm>
#include <array>

namespace actimax {
namespace {

constexpr double pull_unit = 0x1p30;

/// The nodes whose best offer is kept together, and found again only if one of them changed.
constexpr std::size_t block_size = 32;

/// The updates that make one piece of a step.
constexpr std::size_t update_grain = std::size_t{1} << 13U;

using FixedPulls = std::array<std::uint64_t, 4>;

FixedPulls fixed_pulls(Coverage covered) {
    const auto fixed = [](double pull) {
        return static_cast<std::uint64_t>(static_cast<std::int64_t>(pull * pull_unit));
    };
    const auto [a, b, c] = pulls(covered);
    return {0, fixed(a), fixed(b), fixed(c)};
}

class IncrementalGains final : public Gains {
public:
    explicit IncrementalGains(PlanState& state)
        : state_(state), index_(state.index()), pulls_(state.run().memory, index_.nodes().size()),
          leaders_(state.run().memory, pulls_.size()),
          block_offers_(state.run().memory, piece_count(pulls_.size(), block_size)),
          changed_(block_offers_.size(), 1) {
        for (Listed listed = 0; listed < index_.size(); ++listed) {
            const NodeId node = node_targeted(listed);
            pulls_[index_.nodes().rank(node)] =
                index_.counts(node).common * static_cast<std::uint64_t>(pull_unit);
        }
        if (!index_.lattice().free_seeds().empty()) {
            pull_from_free_seeds();
        }
        for (std::uint32_t rank = 0; rank < pulls_.size(); ++rank) {
            elect_leader(rank);
        }
    }

    Offer best() override {
        Offer best = best_known();
        for (; best.gain > 0 && !state_.can_take(best.action); best = best_known()) {
            elect_leader(index_.nodes().rank(node_targeted(best.action)));
        }
        return best;
    }

    Offer best_known() {
        Offer best;
        for (std::size_t block = 0; block < block_offers_.size(); ++block) {
            if (std::exchange(changed_[block], 0) != 0) {
                block_offers_[block] = best_in(block);
            }
            best = std::max(best, block_offers_[block]);
        }
        return {best.gain / pull_unit, best.action};
    }

    double take(Listed listed) override {
        const std::span<const Hit> hits = index_.hits(listed);
        const double* chance = state_.chances(listed);
        const std::uint32_t node = index_.nodes().rank(node_targeted(listed));
        const double gain = *chance * static_cast<double>(pulls_[node]) / pull_unit;
        const std::size_t grain = 1 + update_grain / typical_row_size(hits);
        const std::size_t updates = hits.size() / grain * update_grain;
        if (worth_sharing(updates)) {
            tally(state_.run(), pulls_, hits.size(), grain, updates,
                  [&](Range range, auto add) { update(whole_rows(hits, range), chance, add); });
            std::ranges::fill(changed_, 1);
        } else {
            update(hits, chance,
                   [pulls = pulls_.data(), changed = changed_.data()](std::size_t rank,
                                                                      std::uint64_t amount) {
                       pulls[rank] += amount;
                       changed[rank / block_size] = 1;
                   });
        }
        state_.record(listed);
        elect_leader(node);
        return gain;
    }

private:
    void pull_from_free_seeds() {
        const Projection& rows = index_.rows();
        std::ranges::fill(pulls_, 0);
        tally(state_.run(), pulls_, rows.row_count(), rows.rows_holding(update_grain),
              rows.entry_count(), [&](Range range, auto add) {
                  for (auto row = static_cast<RowId>(range.first); row < range.last; ++row) {
                      const FixedPulls pulls = fixed_pulls(state_.covered(row));
                      for (const Entry entry : rows[row]) {
                          add(node_of(entry), pulls[part_of(entry)]);
                      }
                  }
              });
    }

    [[nodiscard]] NodeId node_targeted(Listed listed) const {
        return index_.lattice().strategy().target(index_.action(listed), 0).node;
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
        leaders_[rank] = {};
        for (const Reach& reach : index_.reaches(rank)) {
            if (state_.can_take(reach.action)) {
                leaders_[rank] = std::max(leaders_[rank], Offer{*state_.chances(reach.action) /
                                                                    state_.price(reach.action),
                                                                reach.action});
            }
        }
        changed_[rank / block_size] = 1;
    }

    /// The actions are in the order of their nodes, so the first of equal gains wins.
    [[nodiscard]] Offer best_in(std::size_t block) const {
        Offer best;
        const std::size_t last = std::min(pulls_.size(), (block + 1) * block_size);
        for (std::size_t rank = block * block_size; rank < last; ++rank) {
            const double gain =
                leaders_[rank].gain * static_cast<double>(static_cast<std::int64_t>(pulls_[rank]));
            if (gain > best.gain) {
                best = {gain, leaders_[rank].action};
            }
        }
        return best;
    }

    template <typename Add> void update(std::span<const Hit> hits, const double* chance, Add add) {
        constexpr std::size_t lead = 8;
        const Projection& rows = index_.rows();
        std::size_t at = 0;
        for_each_row(hits, chance, [&](RowId row, Coverage tries) {
            if (++at + 2 * lead < hits.size()) {
                rows.prefetch_offset(hits[at + 2 * lead].row);
                rows.prefetch_entries(hits[at + lead].row);
                state_.prefetch(hits[at + lead].row);
            }
            const FixedPulls before = fixed_pulls(state_.covered(row));
            FixedPulls change = fixed_pulls(state_.cover(row, tries));
            std::ranges::transform(change, before, change.begin(), std::minus{});
            if ((change[part_a] | change[part_b] | change[part_c]) != 0) {
                for (const Entry entry : rows[row]) {
                    add(node_of(entry), change[part_of(entry)]);
                }
            }
        });
    }

    PlanState& state_;
    const PoolIndex& index_;
    Array<std::uint64_t> pulls_;
    Array<Offer> leaders_; ///< With the chance of seeding in place of the gain.
    Array<Offer> block_offers_;
    std::vector<std::uint16_t> changed_;
};

} // namespace

std::unique_ptr<Gains> make_incremental_gains(PlanState& state) {
    return std::make_unique<IncrementalGains>(state);
}

} // namespace actimax
