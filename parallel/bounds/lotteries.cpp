#include "parallel/bounds/lotteries.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// Newton's method finds the price that spends the budget. What is left, the next pass mends.
constexpr int most_price_turns = 8;
constexpr double budget_tolerance = 0.01;

/// Like exp(x) near 0, but tamer, and from operations that round alike on every processor.
float growth(float x) {
    const float root = 1 + std::abs(x) / 4;
    const float power = root * root * root * root;
    return x >= 0 ? power : 1 / power;
}

/// A lottery's shares once each rung is `odds` times as likely against the one below. An action
/// that was sure to be funded stays so, while the doubtful ones make room.
ByRung<float> at_odds(ByRung<float> shares, float odds) {
    float total =
        std::max(1 - std::accumulate(shares.begin(), shares.end(), 0.0F), Lotteries::least_share);
    float factor = 1;
    for (float& share : shares) {
        factor *= odds;
        share *= factor;
        total += share;
    }
    std::ranges::transform(shares, shares.begin(), [&](float share) { return share / total; });
    return shares;
}

float cost_of(const ByRung<float>& shares, const Lottery& lottery) {
    return std::inner_product(shares.begin(), shares.end(), lottery.costs.begin(), 0.0F);
}

} // namespace

Lotteries::Demand& Lotteries::Demand::operator+=(const Demand& other) {
    cost += other.cost;
    slope += other.slope;
    return *this;
}

Lotteries::Lotteries(Run& run, const PoolIndex& index, const StepList& start)
    : run_(run), budget_(relative_budget(index.lattice())), lotteries_(run.memory, index.size()) {
    const Lattice& lattice = index.lattice();
    const float start_share = run.tuning.lotteries.start_share;
    std::vector<Steps> taken = index.steps_by_action(start);
    const auto even = (1 - start_share) * static_cast<float>(budget_) /
                      static_cast<float>(std::max(1U, index.size()));
    run.workers.for_ranges(index.size(), lottery_grain, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const std::size_t capacity = lattice.capacity(index.action(listed));
            const auto price = static_cast<float>(relative_price(lattice, index.action(listed)));
            Lottery& lottery = lotteries_[listed];
            lottery.rungs = std::min(capacity, most_rungs);
            lottery.idle = lottery.pace = 1;
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                const auto steps = lottery.steps[rung] = static_cast<Steps>(
                    1 + rung * (capacity - 1) / std::max<std::size_t>(lottery.rungs - 1, 1));
                const auto count = static_cast<float>(lottery.rungs);
                lottery.costs[rung] = price * static_cast<float>(steps);
                lottery.shares[rung] =
                    std::min(even / lottery.costs[rung], 1 - 2 * start_share) / count;
                if (taken[listed] > 0 && steps >= taken[listed]) {
                    lottery.shares[rung] += start_share *
                                            static_cast<float>(std::exchange(taken[listed], 0)) /
                                            static_cast<float>(steps);
                }
                lottery.idle -= lottery.shares[rung];
                lottery.mean += lottery.shares[rung] * lottery.costs[rung];
            }
        }
    });
}

double Lotteries::recall(const PoolIndex& index, std::span<const Favourite> earlier) {
    Array<ByRung<float>> recalled(run_.memory, lotteries_.size());
    for (const Favourite& favourite : earlier) {
        if (const std::optional<Listed> listed = index.find(favourite.action)) {
            std::copy_n(favourite.shares.begin(), lotteries_[*listed].rungs,
                        recalled[*listed].begin());
        }
    }
    const auto cost_at = [&](float odds) {
        return sum_in_pieces<double>(run_, lotteries_.size(), [&](Range range) {
            double cost = 0;
            for (std::size_t listed = range.first; listed < range.last; ++listed) {
                cost += cost_of(at_odds(recalled[listed], odds), lotteries_[listed]);
            }
            return cost;
        });
    };
    const double before = cost_at(1);
    if (!(before > 0 && std::isfinite(before))) {
        return 0;
    }
    float odds = 1;
    for (int turn = 0; turn < most_price_turns; ++turn) {
        odds *= static_cast<float>(
            std::sqrt(budget_ / std::clamp(cost_at(odds), budget_ / 4, 4 * budget_)));
    }
    run_.workers.for_ranges(lotteries_.size(), lottery_grain, [&](Range range) {
        for (std::size_t listed = range.first; listed < range.last; ++listed) {
            Lottery& lottery = lotteries_[listed];
            const ByRung<float> shares = at_odds(recalled[listed], odds);
            lottery.idle = 1;
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                lottery.shares[rung] +=
                    run_.tuning.lotteries.recalled_share * (shares[rung] - lottery.shares[rung]);
                lottery.idle -= lottery.shares[rung];
            }
            lottery.mean = cost_of(lottery.shares, lottery);
        }
    });
    return std::min(before, budget_) / std::max(before, budget_);
}

double Lotteries::move(double stride) {
    if (price_ == 0) {
        double load = 0;
        for (const Lottery& lottery : lotteries_) {
            for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
                load += lottery.shares[rung] * lottery.loads[rung];
            }
        }
        price_ = std::max(load / budget_, 1e-20);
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
    for (int turn = 0; turn < most_price_turns; ++turn) {
        const auto [cost, slope] = demand_at(price, false);
        if (std::abs(cost - budget_) < budget_tolerance * budget_) {
            break;
        }
        // For the logarithms, of which this is the difference near the answer.
        const double excess = 2 * (cost - budget_) / (cost + budget_);
        price *= growth(static_cast<float>(std::clamp(excess * cost / (slope + 1e-9), -0.5, 0.5)));
    }
    const double missed = shortfall();
    demand_at(price, true);
    price_ = std::max(price, 1e-20);
    return missed;
}

Array<float> Lotteries::mean_steps() const {
    Array<float> steps(run_.memory, lotteries_.size());
    std::ranges::transform(lotteries_, steps.begin(), [](const Lottery& lottery) {
        return lottery.rungs > 0 ? lottery.mean / lottery.costs[0] : 0;
    });
    return steps;
}

Array<Favourite> Lotteries::favourites(const PoolIndex& index) const {
    const Array<float> steps = mean_steps();
    Array<Favourite> found(run_.memory, index.size());
    for (Listed listed = 0; listed < index.size(); ++listed) {
        // A tuning may leave a lottery undefined, which a sort could not bear.
        found[listed] = steps[listed] > 0 ? Favourite{index.action(listed), steps[listed],
                                                      lotteries_[listed].shares}
                                          : Favourite{index.action(listed), 0, {}};
    }
    return found;
}

double Lotteries::shortfall() const {
    double load = 1e-30;
    double missed = 0;
    for (const Lottery& lottery : lotteries_) {
        double best = 0;
        for (std::size_t rung = 0; rung < lottery.rungs; ++rung) {
            const double surplus = lottery.loads[rung] - price_ * lottery.costs[rung];
            best = std::max(best, surplus);
            missed -= lottery.shares[rung] * surplus;
            load += lottery.shares[rung] * lottery.loads[rung];
        }
        missed += best;
    }
    return missed / load;
}

// An amount grows by its load less its price. That is measured against the larger of the two for
// the whole action, so that a hub moves no faster than the others.
Lotteries::Demand Lotteries::answer(Lottery& lottery, double price, double stride) const {
    if (lottery.rungs == 0) {
        return {};
    }
    const std::size_t top = lottery.rungs - 1;
    const auto cost = static_cast<float>(price);
    const float scale =
        lottery.pace * static_cast<float>(stride) /
        std::max(static_cast<float>(price_) * lottery.costs[top], lottery.loads[top]);
    float total = lottery.idle;
    for (std::size_t rung = 0; rung <= top; ++rung) {
        lottery.shares[rung] *= growth(scale * (lottery.loads[rung] - cost * lottery.costs[rung]));
        total += lottery.shares[rung];
    }
    const float shrink = 1 / total;
    lottery.idle = std::max(lottery.idle * shrink, least_share);
    float mean = 0;
    float squares = 0;
    for (std::size_t rung = 0; rung <= top; ++rung) {
        const float share = lottery.shares[rung] =
            std::max(lottery.shares[rung] * shrink, least_share);
        mean += share * lottery.costs[rung];
        squares += share * lottery.costs[rung] * lottery.costs[rung];
    }
    const float move = mean - std::exchange(lottery.mean, mean);
    const float agreement = move * std::exchange(lottery.last_move, move);
    lottery.pace = std::min(lottery.pace * (agreement < 0 ? run_.tuning.lotteries.after_turning
                                                          : run_.tuning.lotteries.after_going_on),
                            run_.tuning.lotteries.fastest_pace);
    return {mean, scale * cost * std::max(0.0F, squares - mean * mean)};
}

} // namespace actimax
