#include "parallel/bounds/certificate.hpp"

#include "parallel/bounds/envelope.hpp"
#include "parallel/bounds/target_groups.hpp"
#include "parallel/bounds/unlisted.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// Sums of doubles of one sign are good to far better than this.
constexpr double rounding = 1 + 1e-9;

/// Stands in for a load that a tuning has left undefined, which must not drop out of the ceiling.
constexpr double useless_load = 1e100;

/// The cuts' constants, times their multipliers.
double constant_of(Run& run, std::span<const Multipliers> multipliers) {
    return sum_in_pieces<double>(run, multipliers.size(), [&](Range range) {
        std::array<std::uint32_t, cut_count> totals{};
        // Sums of 16 bits take half as many vectors.
        constexpr std::size_t most_rows = 0xffff / multiplier_unit;
        for (std::size_t first = range.first; first < range.last; first += most_rows) {
            std::array<std::uint16_t, cut_count> small{};
            for (const Multipliers mix :
                 multipliers.subspan(first, std::min(most_rows, range.last - first))) {
                for (std::size_t cut = 0; cut < cut_count; ++cut) {
                    small[cut] += mix[cut];
                }
            }
            std::ranges::transform(totals, small, totals.begin(), std::plus{});
        }
        double sum = 0;
        for (std::size_t cut = 0; cut < cut_count; ++cut) {
            sum += totals[cut] * cuts()[cut].constant;
        }
        return sum;
    });
}

/// What the rows are charged for the nodes that may be seeds without any step.
double free_load(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers) {
    const std::span<const Seed> seeds = index.lattice().free_seeds();
    if (seeds.empty()) {
        return 0;
    }
    // A charge in single precision, and a sum of one for each cut, lose less than this.
    constexpr double single_rounding = 1 + (cut_count + 4) * 0x1p-23;
    Array<ByPartAndCut<float>> charges(run.memory, index.nodes().size());
    run.workers.for_ranges(seeds.size(), hit_grain / cut_count, [&](Range range) {
        run.check();
        for (const auto [node, chance] : seeds.subspan(range.first, range.last - range.first)) {
            for (std::size_t at = 0; at < 3 * cut_count; ++at) {
                charges[index.nodes().rank(node)][at] = static_cast<float>(
                    charge(cuts()[at % cut_count].slopes[at / cut_count], chance));
            }
        }
    });
    const auto load_of = [&](const Multipliers& mix, Entry entry) {
        const float* of_part = &charges[node_of(entry)][(part_of(entry) - 1) * cut_count];
        std::array<float, 8> sums{};
        for (std::size_t cut = 0; cut < cut_count; ++cut) {
            sums[cut % sums.size()] += static_cast<float>(mix[cut]) * of_part[cut];
        }
        return std::reduce(sums.begin(), sums.end());
    };
    return single_rounding * sum_in_pieces<double>(run, multipliers.size(), [&](Range range) {
               run.check();
               double sum = 0;
               for (std::size_t row = range.first; row < range.last; ++row) {
                   for (const Entry entry : index.rows()[row]) {
                       sum += index.free_chance(node_of(entry)) > 0
                                  ? load_of(multipliers[row], entry)
                                  : 0;
                   }
               }
               return sum;
           });
}

/// One thread's scratch space for the exact loads of listed actions.
class Loader {
public:
    Loader(const PoolIndex& index, const TargetGroups& groups,
           std::span<const Multipliers> multipliers, const PairCut* pairs, Steps exact_amounts)
        : index_(index), groups_(groups), multipliers_(multipliers), pairs_(pairs),
          exact_amounts_(exact_amounts) {}

    void add_stretches(Listed listed, double step_load, std::vector<Stretch>& stretches) {
        const std::span<const Hit> hits = index_.sample_hits(listed);
        groups_.weigh(listed, hits, multipliers_.data(), scratch_, weights_);
        const auto load_at = [&](Steps steps) {
            double load = 0;
            for (std::size_t group = 0; group < groups_.count(listed); ++group) {
                load +=
                    load_of(groups_.chance(listed, group, steps), &weights_[group * 3 * cut_count]);
            }
            return load;
        };
        const Lattice& lattice = index_.lattice();
        // The constant has this part, with the free seeds.
        const double before = lattice.free_seeds().empty() ? 0 : load_at(0);
        for_each_block(
            lattice.capacity(index_.action(listed)), exact_amounts_, [&](Steps first, Steps last) {
                envelope_.add(first, load_at(last) - before + last * step_load +
                                         multiplier_unit * pair_load(listed, first, last));
            });
        envelope_.finish(lattice.prices()[index_.action(listed)], stretches);
    }

private:
    /// Of any amount from `first` to `last`.
    [[nodiscard]] double pair_load(Listed listed, Steps first, Steps last) const {
        if (pairs_ == nullptr) {
            return 0;
        }
        Purse purse(index_.lattice().budget());
        purse.pay(index_.lattice().prices()[index_.action(listed)], first);
        const double load =
            pairs_->loads[listed].at(pairs_->doses.at(listed, last), std::max(purse.left(), 0.0));
        return load < useless_load ? load : useless_load;
    }

    /// `charge`, with its logarithms taken out of the loop.
    static double load_of(double chance, const double* weights) {
        struct Line {
            double slope;
            double beyond_knee; ///< The charge there is this plus the chance.
        };
        static const ByPartAndCut<Line> lines = [] {
            ByPartAndCut<Line> made{};
            for (std::size_t index = 0; index < made.size(); ++index) {
                const double slope = cuts()[index % cut_count].slopes[index / cut_count];
                made[index] = {slope, charge(slope, 1) - 1};
            }
            return made;
        }();
        const double rate = chance < 1 ? -std::log1p(-chance) : 0;
        std::array<double, 4> sums{};
        for (std::size_t index = 0; index < lines.size(); ++index) {
            const auto [slope, beyond_knee] = lines[index];
            sums[index % sums.size()] +=
                weights[index] * (chance < 1 - slope ? slope * rate : beyond_knee + chance);
        }
        return sums[0] + sums[1] + sums[2] + sums[3];
    }

    const PoolIndex& index_;
    const TargetGroups& groups_;
    std::span<const Multipliers> multipliers_;
    const PairCut* pairs_;
    Steps exact_amounts_;
    std::vector<std::uint32_t> scratch_;
    std::vector<double> weights_;
    Envelope envelope_;
};

/// The listed actions' stretches that may have a share of the budget, and some more.
std::vector<Stretch> listed_stretches(Run& run, const PoolIndex& index,
                                      std::span<const Multipliers> multipliers,
                                      const PairCut* pairs) {
    const TargetGroups groups(run, index);
    std::vector<std::vector<Stretch>> pieces(piece_count(index.size(), groups.grain()));
    run.workers.for_ranges(index.size(), groups.grain(), [&](Range range) {
        Loader loader(index, groups, multipliers, pairs, run.tuning.certificate.exact_amounts);
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            run.check();
            loader.add_stretches(listed,
                                 multiplier_unit * dropped_load(index, index.action(listed)),
                                 pieces[range.piece]);
        }
    });
    // Small steps make very many stretches, so the pieces play each other in heats.
    constexpr std::size_t heat = 8;
    while (pieces.size() > 1) {
        std::vector<std::vector<Stretch>> winners(piece_count(pieces.size(), heat));
        run.workers.for_ranges(pieces.size(), heat, [&](Range range) {
            std::vector<Stretch>& all = winners[range.piece];
            for (std::size_t piece = range.first; piece < range.last; ++piece) {
                all.insert(all.end(), pieces[piece].begin(), pieces[piece].end());
            }
            drop_hopeless(all, index.lattice());
        });
        pieces = std::move(winners);
    }
    return pieces.empty() ? std::vector<Stretch>{} : std::move(pieces[0]);
}

} // namespace

Certificate certify(Run& run, const PoolIndex& index, std::span<const Multipliers> multipliers,
                    const PairCut* pairs) {
    const Lattice& lattice = index.lattice();
    const UnlistedLoads unlisted(run, index, multipliers);
    const double constant =
        constant_of(run, multipliers) + free_load(run, index, multipliers) + unlisted.constant() +
        multiplier_unit * (pairs != nullptr ? pairs->constant : 0) +
        multiplier_unit * lattice.most_start_chance() * static_cast<double>(index.pool().flooded());
    std::vector<Stretch> stretches = listed_stretches(run, index, multipliers, pairs);
    const BestSteps listed = spend_on_best(stretches, lattice);

    // Only an action whose steps may reach the least of those can displace one.
    Certificate certificate;
    std::vector<Stretch> of_dropped;
    for (const ActionId action :
         unlisted.reaching(run.tuning.certificate.rival_share * listed.least)) {
        if (!index.find(action)) {
            const double price = lattice.prices()[action];
            const double load = unlisted.step_load(action);
            const bool is_stored = load > 2 * multiplier_unit * dropped_load(index, action);
            (is_stored ? stretches : of_dropped)
                .push_back({load / price, price * lattice.capacity(action)});
            if (is_stored) {
                certificate.rivals.push_back(action);
            }
        }
    }
    const double scale = rounding / multiplier_unit;
    certificate.among_listed = scale * (constant + listed.sum);
    certificate.among_stored = scale * (constant + spend_on_best(stretches, lattice).sum);
    stretches.insert(stretches.end(), of_dropped.begin(), of_dropped.end());
    const BestSteps all = spend_on_best(stretches, lattice);
    certificate.ceiling = scale * (constant + all.sum);
    certificate.slope = all.least / multiplier_unit;
    return certificate;
}

} // namespace actimax
