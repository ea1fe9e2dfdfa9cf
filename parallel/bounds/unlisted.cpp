#include "parallel/bounds/unlisted.hpp"

#include "parallel/bounds/envelope.hpp"
#include "parallel/bounds/target_groups.hpp"
#include "parallel/search/shortlist.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace actimax {
namespace {

/// Factors are rounded up to whole numbers of this many parts, so that their sums are exact.
constexpr double factor_unit = 1024;

/// A dropped entry is charged its whole chance, and so is an unlisted one by the pair cut.
constexpr auto whole_weight = static_cast<std::uint64_t>(factor_unit * multiplier_unit);

using Factors = ByPartAndCut<std::uint16_t>;

/// The largest capacity for each curve and rate, or nothing if there are too many. The actions of a
/// given plan are listed, so all that matter here start from 0.
std::map<std::pair<Curve, double>, Steps> kinds_of_target(const Lattice& lattice,
                                                          std::size_t most_kinds) {
    const StrategyData& strategy = lattice.strategy();
    if (strategy.curve_of_all) {
        return {{{*strategy.curve_of_all, strategy.target(0, 0).rate}, lattice.largest_capacity()}};
    }
    std::map<std::pair<Curve, double>, Steps> kinds;
    for (ActionId action = 0; action < strategy.action_count() && !strategy.custom; ++action) {
        for (const Target& target : strategy.actions[action].targets) {
            Steps& capacity = kinds[{target.curve, target.rate}];
            capacity = std::max(capacity, lattice.capacity(action));
            if (kinds.size() > most_kinds) {
                return {};
            }
        }
    }
    return kinds;
}

/// For each slope: no target is charged more than this times its first step's chance, for each
/// step. The charge is convex in h, and h is concave in the steps, so the charge for 1 always does.
Factors step_factors(const Run& run, const Lattice& lattice) {
    const Tuning::Certificate& tuning = run.tuning.certificate;
    const auto kinds = kinds_of_target(lattice, tuning.most_kinds);
    Factors factors{};
    for (std::size_t index = 0; index < factors.size(); ++index) {
        const double slope = cuts()[index % cut_count].slopes[index / cut_count];
        run.check();
        double factor = kinds.empty() ? charge(slope, 1) : 0;
        for (const auto& [kind, capacity] : kinds) {
            const Target target{0, kind.first, kind.second};
            const double first_chance = response(target, lattice.step());
            for_each_block(first_chance > 0 ? capacity : 0, tuning.exact_amounts,
                           [&](Steps first, Steps last) {
                               const double most =
                                   charge(slope, response(target, last * lattice.step()));
                               factor = std::max(factor, most / (first * first_chance));
                           });
        }
        // Half a part more, so that the last bits of a logarithm cannot matter.
        factors[index] = static_cast<std::uint16_t>(
            factor > 0 ? std::min(factor, charge(slope, 1)) * factor_unit + 1.5 : 0);
    }
    return factors;
}

std::array<std::uint64_t, 4> weights_of(const Multipliers& mix, const Factors& factors) {
    if (mix == Multipliers{}) {
        return {0, whole_weight, whole_weight, whole_weight};
    }
    std::array<std::uint64_t, 4> by_part{};
    for (std::size_t part = 0; part < 3; ++part) {
        std::int32_t sum = 0;
        for (std::size_t cut = 0; cut < cut_count; ++cut) {
            sum +=
                std::int16_t{mix[cut]} * static_cast<std::int16_t>(factors[part * cut_count + cut]);
        }
        by_part[part + 1] = static_cast<std::uint64_t>(sum);
    }
    return by_part;
}

/// For a sample that is not a row.
Multipliers default_mix(const Lattice& lattice) {
    Multipliers mix{};
    if (usable_cuts(lattice) > even_cut) {
        mix[even_cut] = multiplier_unit;
    } else {
        mix[1] = multiplier_unit / 2;
        mix[2] = multiplier_unit - mix[1];
    }
    return mix;
}

} // namespace

UnlistedLoads::UnlistedLoads(Run& run, const PoolIndex& index,
                             std::span<const Multipliers> multipliers)
    : run_(run), index_(index), weights_(run.memory, index.pool().node_count()) {
    const Factors factors = step_factors(run, index.lattice());
    std::array<std::uint64_t, 4> usual = weights_of(default_mix(index.lattice()), factors);
    // The pool's counts do not tell A from B.
    usual[part_a] = usual[part_b] = std::max(usual[part_a], usual[part_b]);
    run.workers.for_ranges(weights_.size(), node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            const NodeCounts counts = index.pool().counts(node);
            weights_[node] = counts.sides * usual[part_a] + counts.common * usual[part_c] +
                             whole_weight * index.pool().dropped()[node];
        }
    });
    index.rows().tally_samples(run, weights_, [&](RowId row) {
        std::array<std::uint64_t, 4> change = weights_of(multipliers[row], factors);
        std::ranges::transform(change, usual, change.begin(), std::minus{});
        return change;
    });
}

double UnlistedLoads::weight(NodeId node) const {
    return static_cast<double>(static_cast<std::int64_t>(weights_[node])) / factor_unit;
}

double UnlistedLoads::constant() const {
    const Multipliers mix = default_mix(index_.lattice());
    double sum = 0;
    for (std::size_t cut = 0; cut < cut_count; ++cut) {
        sum += mix[cut] * cuts()[cut].constant * static_cast<double>(index_.pool().size());
    }
    return sum;
}

double UnlistedLoads::step_load(ActionId action) const {
    return gain_ceiling(index_.lattice(), action, [&](NodeId node) { return weight(node); });
}

double dropped_load(const PoolIndex& index, ActionId action) {
    const DroppedEntries& dropped = index.pool().dropped();
    return dropped.any()
               ? gain_ceiling(index.lattice(), action, [&](NodeId node) { return dropped[node]; })
               : 0;
}

std::vector<ActionId> UnlistedLoads::reaching(double load) const {
    Shortlist rivals(run_, index_.lattice());
    rivals.admit([&](NodeId node) { return weight(node); }, load);
    return rivals.actions();
}

} // namespace actimax
