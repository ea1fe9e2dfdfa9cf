// Each node holds a share of a seed. A pass gives every row's weight, softly, to the least of 1 and
// its two sides' shares, and each share then grows with a power of its node's load.

#include "parallel/bounds/seed_tuning.hpp"

#include "parallel/bounds/passes.hpp"
#include "parallel/bounds/target_groups.hpp"
#include "parallel/samples/row_block.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The entries that make one piece of a pass, and the actions that make one of a move: some tens of
/// microseconds.
constexpr std::size_t entry_grain = 8192;
constexpr std::size_t share_grain = 2048;

/// Each turn finds more of the shares that are whole. What is left, the next pass mends.
constexpr int most_scaling_turns = 4;
constexpr double scaling_tolerance = 1.01;

class SeedShares {
public:
    /// The plan `start`, and as much again spread evenly.
    SeedShares(Run& run, const PoolIndex& index, const StepList& start)
        : run_(run), tuning_(run.tuning.seed_shares), index_(index),
          shares_(run.memory, index.size()), chances_(run.memory, index.nodes().size()),
          courses_(run.memory, index.size()) {
        for (Listed listed = 0; listed < index.size(); ++listed) {
            shares_[listed] = even_share(listed);
        }
        for (const ActionId action : start) {
            if (const std::optional<Listed> listed = index.find(action)) {
                shares_[*listed] += 1;
            }
        }
        for (std::uint32_t rank = 0; rank < chances_.size(); ++rank) {
            chances_[rank] = static_cast<float>(index.free_chance(rank));
        }
        spend_budget();
    }

    /// By rank.
    [[nodiscard]] const float* chances() const { return chances_.data(); }

    [[nodiscard]] Array<float> steps() const {
        Array<float> steps(run_.memory, shares_.size());
        std::ranges::transform(shares_, steps.begin(),
                               [](double share) { return static_cast<float>(share); });
        return steps;
    }

    /// The power is 3 at first. It halves with each stage or, if those are more, with each time
    /// that a share has turned back: two nodes that have all their rows in common would swing for
    /// ever.
    void move(std::span<const std::uint64_t> loads, unsigned stage) {
        // The load's power times the sharpest choice's is then 3/4, which keeps a pair steady.
        const unsigned most_halvings = tuning_.stages + 2;
        const auto offer_of = [&](Listed listed) {
            return static_cast<double>(loads[rank(listed)] + 1) / price(listed);
        };
        // Shares that are neither whole nor nothing all offer about the same.
        const auto [weights, offers] = add_up([&](Listed listed) {
            const double weight =
                price(listed) * shares_[listed] * (1 + tuning_.least_share - shares_[listed]);
            return Pair{weight, weight * offer_of(listed)};
        });
        const double usual = weights > 0 ? offers / weights : 1;
        run_.workers.for_ranges(shares_.size(), share_grain, [&](Range range) {
            for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
                double root = offer_of(listed) / usual;
                Course& course = courses_[listed];
                const int way = root > 1 ? 1 : -1;
                course.turns += std::exchange(course.way, way) == -way ? 1 : 0;
                // Roots round alike on every processor, which `pow` does not.
                for (unsigned left = std::clamp(course.turns, stage, most_halvings); left > 0;
                     --left) {
                    root = std::sqrt(root);
                }
                shares_[listed] *= root * root * root;
            }
        });
        spend_budget();
    }

private:
    struct Course {
        int way;
        unsigned turns;
    };

    struct Pair {
        double first = 0;
        double second = 0;

        Pair& operator+=(const Pair& other) {
            first += other.first;
            second += other.second;
            return *this;
        }
    };

    [[nodiscard]] double budget() const { return relative_budget(index_.lattice()); }
    [[nodiscard]] double price(Listed listed) const {
        return relative_price(index_.lattice(), index_.action(listed));
    }
    [[nodiscard]] double even_share(Listed listed) const {
        return budget() / (index_.size() * price(listed));
    }
    [[nodiscard]] std::uint32_t rank(Listed listed) const {
        return index_.nodes().rank(index_.action(listed));
    }
    [[nodiscard]] double room(Listed listed) const {
        return index_.lattice().capacity(index_.action(listed)) > 0 ? 1 : 0;
    }

    template <typename Term> [[nodiscard]] Pair add_up(Term term) const {
        return sum_in_pieces<Pair>(run_, shares_.size(), [&](Range range) {
            Pair sum;
            for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
                sum += term(listed);
            }
            return sum;
        });
    }

    void spend_budget() {
        double scale = 0;
        for (int turn = 0; turn < most_scaling_turns; ++turn) {
            const auto [of_whole, of_others] = add_up([&](Listed listed) {
                return scale * shares_[listed] >= room(listed)
                           ? Pair{price(listed) * room(listed), 0}
                           : Pair{0, price(listed) * shares_[listed]};
            });
            const double next = of_others > 0 ? (budget() - of_whole) / of_others : 0;
            if (next < scaling_tolerance * std::exchange(scale, std::max(scale, next))) {
                break;
            }
        }
        run_.workers.for_ranges(shares_.size(), share_grain, [&](Range range) {
            for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
                const double least =
                    std::min(tuning_.least_share, tuning_.most_for_floors * even_share(listed));
                shares_[listed] = std::min(std::max(scale * shares_[listed], least), room(listed));
                chances_[rank(listed)] =
                    static_cast<float>(index_.free_chance(rank(listed)) + shares_[listed]);
            }
        });
    }

    Run& run_;
    const Tuning::SeedShares& tuning_;
    const PoolIndex& index_;
    Array<double> shares_;
    Array<float> chances_;
    Array<Course> courses_;
};

template <typename T> using ByRow = std::array<T, RowBlock::most_rows>;

/// By part: the multipliers of the cuts that charge it.
using PartLoads = std::array<std::uint32_t, 4>;

/// Each stage is a loop over a whole block, which the compiler turns into vector instructions.
void share_weights(const ByRow<std::array<float, 4>>& by_part, unsigned stage,
                   ByRow<PartLoads>& loads) {
    // Too little to matter beside any share, and enough that no square is subnormal, which is slow.
    constexpr float tiny = 1e-9F;
    std::array<ByRow<float>, plain_cut_count> weights;
    for (std::size_t row = 0; row < RowBlock::most_rows; ++row) {
        const float first = by_part[row][part_a] + by_part[row][part_c] + tiny;
        const float second = by_part[row][part_b] + by_part[row][part_c] + tiny;
        const float least = std::min(std::min(first, second), 1.0F);
        weights[0][row] = least;
        weights[1][row] = least / first;
        weights[2][row] = least / second;
    }
    for (unsigned squaring = 0; squaring <= stage; ++squaring) {
        for (ByRow<float>& of_cut : weights) {
            for (float& weight : of_cut) {
                weight = std::max(weight * weight, tiny);
            }
        }
    }
    for (std::size_t row = 0; row < RowBlock::most_rows; ++row) {
        const float scale = multiplier_unit / (weights[0][row] + weights[1][row] + weights[2][row]);
        const auto whole = [&](float weight) {
            // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lround is scalar.
            return static_cast<std::uint32_t>(static_cast<std::int32_t>(scale * weight + 0.5F));
        };
        const std::uint32_t first = whole(weights[1][row]);
        const std::uint32_t both = whole(weights[1][row] + weights[2][row]);
        loads[row] = {0, first, both - first, both};
    }
}

/// Calls `use(block, loads)` for each block of the rows.
template <typename Use>
void weigh_rows(const Projection& rows, Range range, const float* chances, unsigned stage,
                Use use) {
    ByRow<PartLoads> loads;
    for (RowBlock block(rows, range); block.advance();) {
        ByRow<std::array<float, 4>> by_part{};
        block.for_each(by_part, [&](Entry entry, std::array<float, 4>& sums) {
            sums[part_of(entry)] += chances[node_of(entry)];
        });
        share_weights(by_part, stage, loads);
        use(block, loads);
    }
}

} // namespace

TunedCuts tune_for_sure_seeds(Run& run, const PoolIndex& index, const StepList& start,
                              unsigned passes) {
    const Projection& rows = index.rows();
    const std::size_t grain = rows.rows_holding(entry_grain);
    SeedShares shares(run, index, start);
    Array<std::uint64_t> by_rank(run.memory, index.nodes().size());
    const Tuning::SeedShares& tuning = run.tuning.seed_shares;
    const unsigned all_passes = tuning.passes_for_one * passes;
    for (Passes course(run, all_passes); !course.is_last();) {
        const unsigned stage = tuning.stages * course.number() / all_passes;
        std::ranges::fill(by_rank, 0);
        // While the shares are far off, a quarter of the rows shows the way.
        const unsigned parts = stage == 0 ? 4 : 1;
        tally(run, by_rank, rows.sample_rows() / parts, grain, rows.entry_count(),
              [&](Range range, auto add) {
                  weigh_rows(rows, range, shares.chances(), stage,
                             [&](const RowBlock& block, ByRow<PartLoads>& loads) {
                                 block.for_each(loads, [&](Entry entry, const PartLoads& of_row) {
                                     add(node_of(entry), of_row[part_of(entry)]);
                                 });
                             });
              });
        shares.move(by_rank, stage);
        course.advance(1.0 / parts, tuning.passes_for_one);
    }
    Array<Multipliers> multipliers(run.memory, rows.sample_rows());
    run.workers.for_ranges(multipliers.size(), grain, [&](Range range) {
        run.check();
        weigh_rows(rows, range, shares.chances(), tuning.stages - 1,
                   [&](const RowBlock& block, const ByRow<PartLoads>& loads) {
                       for (RowId row = 0; row < block.size(); ++row) {
                           multipliers[block.first() + row] = {
                               static_cast<std::uint8_t>(multiplier_unit - loads[row][part_c]),
                               static_cast<std::uint8_t>(loads[row][part_a]),
                               static_cast<std::uint8_t>(loads[row][part_b])};
                       }
                   });
    });
    return {std::move(multipliers), shares.steps()};
}

} // namespace actimax
