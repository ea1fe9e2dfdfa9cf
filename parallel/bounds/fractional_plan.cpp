#include "parallel/bounds/fractional_plan.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// The entries that make one piece of a pass: some tens of microseconds.
constexpr std::size_t entry_grain = 4096;

/// The constants as the kernel wants them. None is 0, as it divides by a row's least value, and a
/// cut that may not be used is far above the constant 1.
std::array<float, cut_count> constants_for(const Lattice& lattice) {
    std::array<float, cut_count> constants{};
    for (std::size_t cut = 0; cut < cut_count; ++cut) {
        constants[cut] =
            cut < usable_cuts(lattice) ? static_cast<float>(cuts()[cut].constant) : 100;
    }
    return constants;
}

} // namespace

FractionalPlan::FractionalPlan(Run& run, const PoolIndex& index, const StepList& start)
    : run_(run), index_(index), groups_(run, index), lotteries_(run, index, start),
      chances_(run.memory, groups_.size()),
      given_chances_(run.memory, index.lattice().free_seeds().empty() ? 0 : groups_.size()),
      charges_(run.memory, std::size_t{index.nodes().size()} * 3 * cut_count),
      constants_(constants_for(index.lattice())) {
    run.workers.for_ranges(index.size(), groups_.grain(), [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const Lottery& lottery = lotteries_[listed];
            for (std::size_t group = 0; group < groups_.count(listed); ++group) {
                const std::size_t number = groups_.first(listed) + group;
                if (!given_chances_.empty()) {
                    given_chances_[number] = Chance::of(groups_.chance(listed, group, 0));
                }
                for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                    chances_[number][rung] =
                        Chance::of(groups_.chance(listed, group, lottery.steps[rung]));
                }
            }
        }
    });
    update_charges();
}

void FractionalPlan::choose(Range rows, double softness, Multipliers* multipliers) const {
    choose_cuts(index_.rows(), rows, charges_, constants_.data(), static_cast<float>(softness),
                multipliers);
}

void FractionalPlan::choose(std::span<Multipliers> multipliers, double softness) const {
    run_.workers.for_ranges(multipliers.size(), index_.rows().rows_holding(entry_grain),
                            [&](Range range) {
                                run_.check();
                                choose(range, softness, multipliers.data());
                            });
}

double FractionalPlan::answer(std::span<Multipliers> multipliers, double softness, double stride) {
    choose(multipliers, softness);
    find_loads(multipliers);
    const double shortfall = lotteries_.move(stride);
    update_charges();
    return shortfall;
}

void FractionalPlan::find_loads(std::span<const Multipliers> multipliers) {
    const float unit = 1 / (multiplier_unit * static_cast<float>(multipliers.size() + 1));
    run_.workers.for_ranges(index_.size(), groups_.grain(), [&](Range range) {
        run_.check();
        std::vector<std::uint32_t> scratch;
        std::vector<float> weights;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            groups_.weigh(listed, index_.hits_before(listed, multipliers.size()),
                          multipliers.data(), scratch, weights);
            Lottery& lottery = lotteries_[listed];
            lottery.loads = {};
            for (std::size_t group = 0; group < groups_.count(listed); ++group) {
                const std::size_t number = groups_.first(listed) + group;
                const float* of_group = &weights[group * 3 * cut_count];
                const float before =
                    is_given(number) ? weighed_charge(given_chances_[number], of_group) : 0;
                for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                    lottery.loads[rung] +=
                        unit *
                        std::max(0.0F, weighed_charge(chances_[number][rung], of_group) - before);
                }
            }
        }
    });
}

void FractionalPlan::update_charges() {
    const std::size_t grain =
        1 + lottery_grain * index_.nodes().size() / (index_.first_target(index_.size()) + 1);
    run_.workers.for_ranges(index_.nodes().size(), grain, [&](Range range) {
        for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
            float* charges = &charges_[std::size_t{rank} * 3 * cut_count];
            std::fill_n(charges, 3 * cut_count, 0);
            if (index_.free_chance(rank) > 0) {
                add_charges(Chance::of(index_.free_chance(rank)), 1, charges);
            }
            for (const auto [listed, target] : index_.reaches(rank)) {
                const Lottery& lottery = lotteries_[listed];
                const std::size_t group =
                    groups_.first(listed) + groups_.of_targets(listed)[target];
                float shares = 0;
                for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                    add_charges(chances_[group][rung], lottery.shares[rung], charges);
                    shares += lottery.shares[rung];
                }
                if (is_given(group)) {
                    // The free chance has that part. A little stays, so that no sum falls below 0.
                    add_charges(given_chances_[group], -(1 - Lotteries::least_share) * shares,
                                charges);
                }
            }
        }
    });
}

} // namespace actimax
