#include "parallel/bounds/fractional_plan.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// A node or a lottery takes about a tenth of a microsecond.
constexpr std::size_t lottery_grain = 256;

/// A share never falls below this, so that it can come back within a few passes.
constexpr float least_share = 1e-5F;

/// Newton's method finds the price that spends the budget. What is left, the next pass mends.
constexpr int most_price_rounds = 8;
constexpr double budget_tolerance = 0.01;

/// Like exp(x) near 0, but tamer, and from operations that round alike on every processor.
float growth(float x) {
    const float root = 1 + std::abs(x) / 4;
    const float power = root * root * root * root;
    return x >= 0 ? power : 1 / power;
}

} // namespace

FractionalPlan::Demand& FractionalPlan::Demand::operator+=(const Demand& other) {
    steps += other.steps;
    slope += other.slope;
    return *this;
}

FractionalPlan::FractionalPlan(Run& run, const PoolIndex& index, const StepList& start)
    : run_(run), index_(index), groups_(run, index), lotteries_(run.memory, index.size()),
      chances_(run.memory, groups_.size()),
      given_chances_(run.memory, index.lattice().free_seeds().empty() ? 0 : groups_.size()),
      charges_(run.memory, std::size_t{index.nodes().size()} * 3 * cut_count) {
    const Lattice& lattice = index.lattice();
    const float start_share = run.tuning.lotteries.start_share;
    std::vector<Steps> taken(index.size());
    for (const ActionId action : start) {
        if (const std::optional<Listed> listed = index.find(action)) {
            ++taken[*listed];
        }
    }
    const auto even = (1 - start_share) * static_cast<float>(budget()) /
                      static_cast<float>(std::max(1U, index.size()));
    run.workers.for_ranges(index.size(), groups_.grain(), [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const std::size_t capacity = lattice.capacity(index.action(listed));
            const auto price = static_cast<float>(price_of(listed));
            for (std::size_t group = 0; !given_chances_.empty() && group < groups_.count(listed);
                 ++group) {
                given_chances_[groups_.first(listed) + group] =
                    Chance::of(groups_.chance(listed, group, 0));
            }
            Lottery& lottery = lotteries_[listed];
            lottery.rungs = std::min(capacity, most_rungs);
            lottery.idle = lottery.pace = 1;
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                const auto steps = static_cast<Steps>(
                    1 + rung * (capacity - 1) / std::max<std::size_t>(lottery.rungs - 1, 1));
                const auto count = static_cast<float>(lottery.rungs);
                lottery.steps[rung] = price * static_cast<float>(steps);
                lottery.shares[rung] =
                    std::min(even / lottery.steps[rung], 1 - 2 * start_share) / count;
                if (taken[listed] > 0 && steps >= taken[listed]) {
                    lottery.shares[rung] += start_share *
                                            static_cast<float>(std::exchange(taken[listed], 0)) /
                                            static_cast<float>(steps);
                }
                lottery.idle -= lottery.shares[rung];
                lottery.mean += lottery.shares[rung] * lottery.steps[rung];
                for (std::size_t group = 0; group < groups_.count(listed); ++group) {
                    chances_[groups_.first(listed) + group][rung] =
                        Chance::of(groups_.chance(listed, group, steps));
                }
            }
        }
    });
    update_charges();
}

double FractionalPlan::move(std::span<const Multipliers> multipliers,
                            std::span<const double> step_loads, double stride) {
    find_loads(multipliers, step_loads);
    if (price_ == 0) {
        double load = 0;
        for (const Lottery& lottery : lotteries_) {
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                load += lottery.shares[rung] * lottery.loads[rung];
            }
        }
        price_ = std::max(load / budget(), 1e-20);
    }
    const auto demand_at = [&](double price, bool keep) {
        std::vector<Demand> pieces(piece_count(lotteries_.size(), lottery_grain));
        run_.workers.for_ranges(lotteries_.size(), lottery_grain, [&](Range range) {
            Demand sum;
            for (std::size_t listed = range.first; listed < range.last; ++listed) {
                Lottery copy = lotteries_[listed];
                sum += answer(keep ? lotteries_[listed] : copy, price, stride);
            }
            pieces[range.piece] = sum;
        });
        Demand total;
        for (const Demand& piece : pieces) {
            total += piece;
        }
        return total;
    };
    double price = price_;
    for (int round = 0; round < most_price_rounds; ++round) {
        const auto [steps, slope] = demand_at(price, false);
        if (std::abs(steps - budget()) < budget_tolerance * budget()) {
            break;
        }
        // For the logarithms, of which this is the difference near the answer.
        const double excess = 2 * (steps - budget()) / (steps + budget());
        price *= growth(static_cast<float>(std::clamp(excess * steps / (slope + 1e-9), -0.5, 0.5)));
    }
    const double missed = shortfall();
    demand_at(price, true);
    price_ = std::max(price, 1e-20);
    update_charges();
    return missed;
}

double FractionalPlan::shortfall() const {
    double load = 1e-30;
    double missed = 0;
    for (const Lottery& lottery : lotteries_) {
        double best = 0;
        for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
            const double surplus = lottery.loads[rung] - price_ * lottery.steps[rung];
            best = std::max(best, surplus);
            missed -= lottery.shares[rung] * surplus;
            load += lottery.shares[rung] * lottery.loads[rung];
        }
        missed += best;
    }
    return missed / load;
}

void FractionalPlan::find_loads(std::span<const Multipliers> multipliers,
                                std::span<const double> step_loads) {
    const float unit = 1 / (multiplier_unit * static_cast<float>(multipliers.size() + 1));
    run_.workers.for_ranges(index_.size(), groups_.grain(), [&](Range range) {
        run_.check();
        std::vector<std::uint32_t> scratch;
        std::vector<float> weights;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            groups_.weigh(listed, index_.hits_before(listed, multipliers.size()),
                          multipliers.data(), scratch, weights);
            Lottery& lottery = lotteries_[listed];
            const double besides =
                step_loads.empty() ? 0 : multiplier_unit * step_loads[listed] / price_of(listed);
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                lottery.loads[rung] = unit * static_cast<float>(besides) * lottery.steps[rung];
            }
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

// An amount grows by its load less its price. That is measured against the larger of the two for
// the whole action, so that a hub moves no faster than the others.
FractionalPlan::Demand FractionalPlan::answer(Lottery& lottery, double price, double stride) const {
    if (lottery.rungs == 0) {
        return {};
    }
    const std::size_t top = lottery.rungs - 1;
    const auto cost = static_cast<float>(price);
    const float scale =
        lottery.pace * static_cast<float>(stride) /
        std::max(static_cast<float>(price_) * lottery.steps[top], lottery.loads[top]);
    float total = lottery.idle;
    for (std::size_t rung = 0; rung <= top; ++rung) {
        lottery.shares[rung] *= growth(scale * (lottery.loads[rung] - cost * lottery.steps[rung]));
        total += lottery.shares[rung];
    }
    const float shrink = 1 / total;
    lottery.idle = std::max(lottery.idle * shrink, least_share);
    float mean = 0;
    float squares = 0;
    for (std::size_t rung = 0; rung <= top; ++rung) {
        const float share = lottery.shares[rung] =
            std::max(lottery.shares[rung] * shrink, least_share);
        mean += share * lottery.steps[rung];
        squares += share * lottery.steps[rung] * lottery.steps[rung];
    }
    const float move = mean - std::exchange(lottery.mean, mean);
    const float agreement = move * std::exchange(lottery.last_move, move);
    lottery.pace = std::min(lottery.pace * (agreement < 0 ? run_.tuning.lotteries.after_turning
                                                          : run_.tuning.lotteries.after_going_on),
                            run_.tuning.lotteries.fastest_pace);
    return {mean, scale * cost * std::max(0.0F, squares - mean * mean)};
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
                    add_charges(given_chances_[group], -(1 - least_share) * shares, charges);
                }
            }
        }
    });
}

} // namespace actimax
