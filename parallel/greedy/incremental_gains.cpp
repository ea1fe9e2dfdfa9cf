// A one-node action gains its chance of seeding the node times the node's pull, summed over the
// rows that hold it. The sums are integers, so a step can take back exactly what a row once added,
// on any thread.
//
// A long plan has many small steps of nearly equal offers. With a tolerance these are checked
// against their rows and taken one by one, and only then are the rows' members told, by all
// threads.

#include "parallel/greedy/front.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace actimax {
namespace {

constexpr double pull_unit = 0x1p30;

/// Times the tolerance: a row that can gain less than this counts as covered. The longest rows soon
/// are, and a step would spend most of its time on telling their members of next to nothing.
constexpr double spent_row_share = 1.0 / 8;

/// The updates that make one piece of a step.
constexpr std::size_t update_grain = std::size_t{1} << 12U;

/// Fewer updates than this are not worth a barrier and a search for the pulls that have risen.
constexpr std::size_t shared_updates = 4 * update_grain;

/// The changes that may wait: a MiB of them.
constexpr std::size_t most_untold = std::size_t{1} << 14U;

/// The rows by which a prefetch is ahead.
constexpr std::size_t lead = 8;

using FixedPulls = std::array<std::uint64_t, 4>;

class IncrementalGains final : public Gains {
public:
    IncrementalGains(PlanState& state, double tolerance)
        : state_(state), index_(state.index()), tolerance_(tolerance),
          front_(state.run(), index_.nodes().size()) {
        if (!index_.lattice().free_seeds().empty()) {
            pull_from_free_seeds();
        }
        // Until the first offer is asked for, none is above the bar, so threads share nothing.
        state.run().workers.for_ranges(index_.nodes().size(), hit_grain / 4, [&](Range range) {
            for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
                if (index_.lattice().free_seeds().empty()) {
                    const NodeId node = node_targeted(index_.reaches(rank).front().action);
                    front_.totals()[rank] =
                        index_.counts(node).common * static_cast<std::uint64_t>(pull_unit);
                }
                elect_leader(rank);
            }
        });
    }

    Offer best() override {
        while (!untold_.empty() && untold_.size() < most_untold) {
            const Offer known = best_known();
            if (known.gain <= (1 - tolerance_) * told_best_) {
                break;
            }
            if (const Offer offer = appraise(known.action);
                offer.gain > (1 - tolerance_) * told_best_) {
                return offer;
            }
            const std::uint32_t rank = rank_targeted(known.action);
            front_.set_rate(rank, {});
            set_aside_.push_back(rank);
        }
        tell_untold();
        const Offer best = best_known();
        told_best_ = best.gain;
        return best;
    }

    double take(Listed listed, Steps steps) override {
        const std::span<const Hit> hits = index_.hits(listed);
        const double* chance = state_.chances(listed, steps);
        const std::size_t row_size = typical_row_size(hits);
        double gain = 0;
        if (tolerance_ > 0 && hits.size() * row_size < shared_updates) {
            gain = cover(hits, chance, [&](const Change& change) { untold_.push_back(change); });
            untold_updates_ += hits.size() * row_size;
        } else {
            std::vector<double> gains(piece_count(hits.size(), grain_for(row_size)) + 1);
            add_to_pulls(hits.size(), row_size, [&](Range range, auto add) {
                gains[range.piece] =
                    cover(hits.subspan(range.first, range.last - range.first), chance,
                          [&](const Change& change) { tell(change, add); });
            });
            gain = std::accumulate(gains.begin(), gains.end(), 0.0);
        }
        state_.record(listed, steps);
        elect_leader(rank_targeted(listed));
        return gain;
    }

private:
    /// What a step did to a row.
    struct Change {
        RowId row;
        Coverage before;
        Coverage after;
    };

    static std::size_t grain_for(std::size_t row_size) { return 1 + update_grain / row_size; }

    /// By the pulls as they have been told.
    Offer best_known() {
        Offer best = front_.best();
        for (; best.gain > 0 && !state_.can_take(best.action); best = front_.best()) {
            elect_leader(rank_targeted(best.action));
        }
        return {best.gain / pull_unit, best.action};
    }

    /// From the rows themselves.
    Offer appraise(Listed listed) {
        const auto gain = state_.sum_over_step<double>(listed, [&](RowId row, Coverage tries) {
            return sample_gain(Quantity::activity, state_.covered(row), tries);
        });
        return {gain / state_.price(listed), listed};
    }

    void tell_untold() {
        if (!untold_.empty()) {
            add_to_pulls(untold_.size(), untold_updates_ / untold_.size(),
                         [&](Range range, auto add) {
                             for (std::size_t at = range.first; at < range.last; ++at) {
                                 if (at + 2 * lead < range.last) {
                                     index_.rows().prefetch_offset(untold_[at + 2 * lead].row);
                                     index_.rows().prefetch_entries(untold_[at + lead].row);
                                 }
                                 tell(untold_[at], add);
                             }
                         });
        }
        untold_.clear();
        untold_updates_ = 0;
        for (const std::uint32_t rank : std::exchange(set_aside_, {})) {
            elect_leader(rank);
        }
    }

    /// Calls `body(range, add)` for so many rows of about this size.
    template <typename Body> void add_to_pulls(std::size_t rows, std::size_t row_size, Body body) {
        if (rows * row_size >= shared_updates) {
            tally(state_.run(), front_.totals(), rows, grain_for(row_size), rows * row_size, body);
            front_.find_risen();
        } else {
            body(Range{0, 0, rows},
                 [&](std::uint32_t node, std::uint64_t amount) { front_.add(node, amount); });
        }
    }

    [[nodiscard]] FixedPulls fixed_pulls(Coverage covered) const {
        const auto [a, b, c] = pulls(covered);
        const double unit = c >= spent_row_share * tolerance_ ? pull_unit : 0;
        const auto fixed = [unit](double pull) {
            return static_cast<std::uint64_t>(static_cast<std::int64_t>(pull * unit));
        };
        return {0, fixed(a), fixed(b), fixed(c)};
    }

    void pull_from_free_seeds() {
        const Projection& rows = index_.rows();
        tally(state_.run(), front_.totals(), rows.row_count(), rows.rows_holding(update_grain),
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
    template <typename Changed>
    double cover(std::span<const Hit> hits, const double* chance, Changed changed) {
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
            changed(Change{row, before, state_.cover(row, tries)});
        });
        return gain;
    }

    template <typename Add> void tell(const Change& change, Add add) const {
        FixedPulls amounts = fixed_pulls(change.after);
        std::ranges::transform(amounts, fixed_pulls(change.before), amounts.begin(), std::minus{});
        if ((amounts[part_a] | amounts[part_b] | amounts[part_c]) != 0) {
            for (const Entry entry : index_.rows()[change.row]) {
                add(node_of(entry), amounts[part_of(entry)]);
            }
        }
    }

    PlanState& state_;
    const PoolIndex& index_;
    double tolerance_;
    Front front_;
    std::vector<Change> untold_;
    std::size_t untold_updates_ = 0;
    double told_best_ = 0;                 ///< The best offer when all had been told.
    std::vector<std::uint32_t> set_aside_; ///< Nodes whose known offer proved too high since then.
};

} // namespace

std::unique_ptr<Gains> make_incremental_gains(PlanState& state, double tolerance) {
    return std::make_unique<IncrementalGains>(state, tolerance);
}

} // namespace actimax
