#pragma once

#include "core/sampling/live_arcs.hpp"
#include "parallel/search/offer_queue.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace actimax {

/// Whether a step's gain is taken for its price, or as it is.
enum class Gauge : std::uint8_t { offer, gain };

/// Of the actions that are not listed.
struct LeftOut {
    double highest = 0; ///< Ceiling.
    double surplus = 0; ///< What all their steps could gain beyond those of some level of offer.

    LeftOut& operator+=(const LeftOut& other) {
        highest = std::max(highest, other.highest);
        surplus += other.surplus;
        return *this;
    }
};

/// The actions that make one piece of a loop over all their targets.
inline std::size_t action_grain(const StrategyData& strategy) {
    return strategy.one_target_each ? node_grain : 16;
}

/// Admits nothing, and so only finds the highest ceiling left out.
inline constexpr double no_cutoff = std::numeric_limits<double>::max();

/// The actions worth indexing.
class Shortlist {
public:
    /// If `candidates` is not empty, no other action can be admitted. It is sorted.
    Shortlist(Run& run, const Lattice& lattice, std::span<const ActionId> candidates = {})
        : run_(run), lattice_(lattice), candidates_(candidates),
          is_listed_(run.memory,
                     candidates.empty() ? lattice.strategy().action_count() : candidates.size()) {}

    [[nodiscard]] const std::vector<ActionId>& actions() const { return actions_; }

    /// Lists the actions whose `gain_ceiling` is positive and reaches `cutoff`, and says what is
    /// still left out, above `level`.
    template <typename Weight>
    LeftOut admit(const Weight& weight, double cutoff, Gauge gauge = Gauge::offer,
                  double level = std::numeric_limits<double>::max()) {
        struct Found {
            std::vector<ActionId> admitted;
            LeftOut left_out;
        };
        const std::size_t grain = action_grain(lattice_.strategy());
        const bool per_price = lattice_.is_priced() && gauge == Gauge::offer;
        std::vector<Found> pieces(piece_count(is_listed_.size(), grain));
        run_.workers.for_ranges(is_listed_.size(), grain, [&](Range range) {
            run_.check();
            const double least = std::max(cutoff, std::numeric_limits<double>::denorm_min());
            LeftOut left_out;
            const std::span<const ActionId> candidates = candidates_;
            // Mostly a node's weight alone shows that its action changes nothing.
            const bool by_weight = lattice_.strategy().curve_of_all && !per_price;
            const double most_chance = common_chance_ceiling(lattice_);
            double idle = 0;
            for (auto place = static_cast<ActionId>(range.first); place < range.last; ++place) {
                const ActionId action = candidates.empty() ? place : candidates[place];
                if (by_weight && weight(action) * most_chance <= idle) {
                    continue;
                }
                double ceiling = is_listed_[place] ? 0 : gain_ceiling(lattice_, action, weight);
                if (per_price) {
                    ceiling /= lattice_.prices()[action];
                }
                if (ceiling >= least) [[unlikely]] {
                    is_listed_[place] = true;
                    pieces[range.piece].admitted.push_back(action);
                } else {
                    left_out.highest = std::max(left_out.highest, ceiling);
                    idle = std::min(left_out.highest, level);
                    if (ceiling > level) [[unlikely]] {
                        left_out.surplus += (ceiling - level) * lattice_.prices()[action] *
                                            lattice_.capacity(action);
                    }
                }
            }
            pieces[range.piece].left_out = left_out;
        });
        const auto old_size = std::ssize(actions_);
        LeftOut left_out;
        for (const Found& found : pieces) {
            actions_.insert(actions_.end(), found.admitted.begin(), found.admitted.end());
            left_out += found.left_out;
        }
        std::inplace_merge(actions_.begin(), actions_.begin() + old_size, actions_.end());
        return left_out;
    }

    /// Lowers the cutoff by the factor `drop` at a time, until so many actions are listed or none
    /// is left. `admit_from` is `admit` for a cutoff.
    template <typename Admit> void fill(std::size_t count, double drop, const Admit& admit_from) {
        for (double left_out = admit_from(no_cutoff).highest;
             left_out > 0 && actions_.size() < count;) {
            left_out = admit_from(left_out * drop).highest;
        }
    }

private:
    Run& run_;
    const Lattice& lattice_;
    std::span<const ActionId> candidates_;
    Array<bool> is_listed_;
    std::vector<ActionId> actions_;
};

} // namespace actimax
