#include "parallel/certificate/fractional_plan.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

constexpr std::size_t target_grain = 1024;

/// A share never falls below this many steps, so that it can come back within a few passes.
constexpr double least_share = 1e-4;

/// base^(eighths / 8), by operations that round alike on every processor.
double raise(double base, unsigned eighths) {
    double result = 1;
    for (double factor = std::sqrt(std::sqrt(std::sqrt(base))); eighths > 0; eighths /= 2) {
        result *= eighths % 2 == 1 ? factor : 1;
        factor *= factor;
    }
    return result;
}

} // namespace

FractionalPlan::FractionalPlan(Run& run, const PoolIndex& index, const StepList& start)
    : run_(run), index_(index),
      grain_(1 + target_grain * index.size() / (index.first_target(index.size()) + 1)),
      shares_(run.memory, index.size()), slopes_(run.memory, index.first_target(index.size())),
      seed_chances_(run.memory, index.nodes().size()) {
    const Lattice& lattice = index.lattice();
    const double even = static_cast<double>(lattice.steps()) / std::max(1U, index.size());
    for (Listed listed = 0; listed < index.size(); ++listed) {
        shares_[listed] = {even, static_cast<double>(lattice.capacity(index.action(listed))), -1};
    }
    for (const ActionId action : start) {
        if (const std::optional<Listed> listed = index.find(action)) {
            shares_[*listed].steps += 1;
        }
    }
    update_seed_chances();
}

void FractionalPlan::move_towards(std::span<const std::uint64_t> loads, unsigned eighths) {
    run_.workers.for_ranges(shares_.size(), grain_, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            double load = 1e-9;
            for (const Slope& slope : slopes(listed)) {
                load += static_cast<double>(loads[slope.rank]) * slope.rise;
            }
            shares_[listed].steps *= raise(load, eighths);
        }
    });
    update_seed_chances();
}

/// The factor that makes the shares add up to about K, as far as their capacities allow.
double FractionalPlan::scale_to_budget() const {
    struct Totals {
        double full = 0;
        double scalable = 0;
    };
    std::vector<Totals> pieces(piece_count(shares_.size(), 4 * target_grain));
    double scale = 0;
    for (int round = 0; round < 4; ++round) {
        run_.workers.for_ranges(shares_.size(), 4 * target_grain, [&](Range range) {
            Totals totals;
            for (const Share& share : shares_.slice(range.first, range.last)) {
                const bool full = share.steps * scale >= share.capacity;
                (full ? totals.full : totals.scalable) += full ? share.capacity : share.steps;
            }
            pieces[range.piece] = totals;
        });
        Totals all;
        for (const Totals& totals : pieces) {
            all = {all.full + totals.full, all.scalable + totals.scalable};
        }
        const double next =
            all.scalable > 0 ? (index_.lattice().steps() - all.full) / all.scalable : 0;
        if (next < 1.01 * std::exchange(scale, std::max(scale, next))) {
            break;
        }
    }
    return scale;
}

void FractionalPlan::update_slopes(Listed listed) {
    Share& share = shares_[listed];
    const double step = std::min<double>(static_cast<Steps>(share.steps), share.capacity - 1);
    if (std::exchange(share.tabled_step, step) == step) {
        return;
    }
    const Lattice& lattice = index_.lattice();
    const ActionId action = index_.action(listed);
    for (std::size_t target = 0; target < lattice.strategy().target_count(action); ++target) {
        const double start = lattice.solo_chance(action, target, step);
        const double rise = std::max(0.0, lattice.solo_chance(action, target, step + 1) - start);
        slopes_[index_.first_target(listed) + target] = {
            index_.nodes().rank(lattice.strategy().target(action, target).node),
            static_cast<float>(start), static_cast<float>(rise)};
    }
}

void FractionalPlan::update_seed_chances() {
    const double scale = scale_to_budget();
    const auto chance = [](const Share& share, const Slope& slope) {
        return slope.start + slope.rise * (share.steps - share.tabled_step);
    };
    std::vector<double> totals(piece_count(shares_.size(), grain_));
    run_.workers.for_ranges(shares_.size(), grain_, [&](Range range) {
        double total = 0;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            Share& share = shares_[listed];
            share.steps = std::clamp(share.steps * scale, least_share, share.capacity);
            update_slopes(listed);
            for (const Slope& slope : slopes(listed)) {
                total += chance(share, slope);
            }
        }
        totals[range.piece] = total;
    });
    double total = std::accumulate(totals.begin(), totals.end(), 1e-9);
    for (const Seed& seed : index_.lattice().free_seeds()) {
        total += seed.chance;
    }
    chance_unit_ = total * 0x1p-31;
    run_.workers.for_ranges(seed_chances_.size(), target_grain, [&](Range range) {
        for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
            double sum = index_.free_chance(rank);
            for (const auto [listed, target] : index_.reaches(rank)) {
                sum += chance(shares_[listed], slopes(listed)[target]);
            }
            seed_chances_[rank] = static_cast<std::uint32_t>(sum / chance_unit_);
        }
    });
}

} // namespace actimax
