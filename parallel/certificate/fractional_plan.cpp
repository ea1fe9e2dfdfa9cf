#include "parallel/certificate/fractional_plan.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

constexpr std::size_t target_grain = 2048;

} // namespace

FractionalPlan::FractionalPlan(Run& run, const PoolIndex& index, const StepList& start)
    : run_(run), index_(index),
      grain_(1 + target_grain * index.size() / (index.first_target(index.size()) + 1)),
      shares_(run.memory, index.size()), slopes_(run.memory, index.first_target(index.size())),
      seed_chances_(run.memory, index.nodes().size()) {
    const Lattice& lattice = index.lattice();
    const double even = 1.0 * lattice.steps() / std::max(1U, index.size());
    for (Listed listed = 0; listed < index.size(); ++listed) {
        shares_[listed] = {even, static_cast<double>(lattice.capacity(index.action(listed))), -1,
                           0};
    }
    for (const ActionId action : start) {
        if (const std::optional<Listed> listed = index.find(action)) {
            shares_[*listed].steps += 1;
        }
    }
    spend_budget();
    update_seed_chances();
}

void FractionalPlan::move_towards(std::span<const std::uint64_t> loads, double power) {
    run_.workers.for_ranges(shares_.size(), grain_, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            double load = 0;
            for (const Slope& slope :
                 slopes_.slice(index_.first_target(listed), index_.first_target(listed + 1))) {
                load += static_cast<double>(loads[slope.rank]) * slope.rise;
            }
            shares_[listed].load = load;
        }
    });
    for (Share& share : shares_) {
        share.steps *= std::pow(share.load + 1, power);
    }
    spend_budget();
    update_seed_chances();
}

/// Scales the shares to add up to K, as far as their capacities allow.
void FractionalPlan::spend_budget() {
    double scale = 0;
    for (int round = 0; round < 4; ++round) {
        double left = index_.lattice().steps();
        double unscaled = 0;
        for (const Share& share : shares_) {
            const bool full = share.steps * scale >= share.capacity;
            left -= full ? share.capacity : 0;
            unscaled += full ? 0 : share.steps;
        }
        scale = unscaled > 0 ? std::max(scale, left / unscaled) : scale;
    }
    for (Share& share : shares_) {
        share.steps = std::clamp(share.steps * scale, 0.0001, share.capacity);
    }
}

void FractionalPlan::update_slopes(Listed listed) {
    Share& share = shares_[listed];
    const double step = std::min(std::floor(share.steps), share.capacity - 1);
    if (std::exchange(share.tabled_step, step) == step) {
        return;
    }
    const Lattice& lattice = index_.lattice();
    const ActionId action = index_.action(listed);
    for (std::size_t target = 0; target < lattice.strategy().target_count(action); ++target) {
        const double start = lattice.solo_chance(action, target, step);
        slopes_[index_.first_target(listed) + target] = {
            index_.nodes().rank(lattice.strategy().target(action, target).node),
            static_cast<float>(start),
            static_cast<float>(
                std::max(0.0, lattice.solo_chance(action, target, step + 1) - start))};
    }
}

void FractionalPlan::update_seed_chances() {
    run_.workers.for_ranges(shares_.size(), grain_, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            update_slopes(listed);
        }
    });
    run_.workers.for_ranges(seed_chances_.size(), target_grain, [&](Range range) {
        for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
            double chance = index_.free_chance(rank);
            for (const auto [listed, target] : index_.reaches(rank)) {
                const Slope& slope = slopes_[index_.first_target(listed) + target];
                const Share& share = shares_[listed];
                chance += slope.start + slope.rise * (share.steps - share.tabled_step);
            }
            seed_chances_[rank] = static_cast<float>(chance);
        }
    });
}

} // namespace actimax
