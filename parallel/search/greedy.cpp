#include "parallel/search/greedy.hpp"

#include <algorithm>
#include <numeric>

namespace actimax {
namespace {

/// The gain is the step's own, not that for its price.
Offer best_single_step(Run& run, const PoolIndex& index, Quantity quantity) {
    PlanState state(run, index);
    OfferQueue queue(state, [&](Listed listed) { return state.gain(quantity, listed); });
    queue.reset([&](Listed listed) {
        return state.price(listed) * (quantity == Quantity::activity
                                          ? 2 * offer_ceiling(state, listed, Quantity::upper)
                                          : offer_ceiling(state, listed, quantity));
    });
    return queue.best();
}

double worth_of(const Greedy& greedy) {
    return greedy.state().values(greedy.quantity()).sum + greedy.state().probe_gain();
}

} // namespace

Greedy::Greedy(Run& run, const PoolIndex& index, Quantity quantity, double tolerance,
               std::span<const Offer> first)
    : quantity_(quantity), tolerance_(tolerance), state_(run, index) {
    const Lattice& lattice = index.lattice();
    std::unique_ptr<Gains> activity_gains;
    const LazyGains* swept = nullptr;
    if (quantity == Quantity::activity && !has_one_node_actions(lattice.strategy())) {
        activity_gains = make_drifting_gains(state_, tolerance);
    } else if (quantity == Quantity::activity && tolerance == 0) {
        activity_gains = make_incremental_gains(state_);
    } else if (quantity == Quantity::activity) {
        auto lazy = std::make_unique<LazyGains>(state_, quantity, tolerance);
        swept = lazy.get();
        activity_gains = std::move(lazy);
    }
    const auto gains = [&]() -> Gains& { return activity_gains ? *activity_gains : bound_gains(); };
    for (const Offer offer : first) {
        run.check();
        if (state_.can_take(offer.action)) {
            take(gains(), offer, std::array{1.0});
        }
    }
    while (state_.purse().affords(lattice.least_price())) {
        run.check();
        run.monitor.report("selecting", state_.steps().size(), lattice.steps());
        if (swept != nullptr && swept->has_stalled()) {
            swept = nullptr;
            activity_gains = make_incremental_gains(state_);
        }
        Offer offer = gains().best();
        if (offer.gain == 0) {
            note_offer(0, 0);
            offer = bound_gains().best();
        }
        if (offer.gain == 0) {
            break;
        }
        take(gains(), offer, shares_of_steps(offer.action));
    }
    state_.refund();
    if (!splits_.empty()) {
        weigh_diversion(gains());
    }
}

double Greedy::marginal_offer() const {
    const double gained = std::reduce(step_gains_.begin(), step_gains_.end());
    return std::min(last_offer_, gained / state_.index().lattice().budget());
}

void Greedy::note_offer(double offer, double price) {
    const Lattice& lattice = state_.index().lattice();
    if (!lattice.is_priced() ||
        state_.purse().left() > state_.run().tuning.greedy.small_change * lattice.budget()) {
        last_offer_ = offer;
        least_gain_ = std::min(least_gain_, offer);
        least_step_gain_ = std::min(least_step_gain_, offer * price);
    }
}

/// What each of the steps to take at once gains, over the first. With one target a gain is in
/// proportion to the chance.
std::span<const double> Greedy::shares_of_steps(Listed listed) {
    shares_.assign(1, 1);
    if (tolerance_ == 0 || state_.index().target_count(listed) > 1) {
        return shares_;
    }
    const Steps most = std::min(state_.room(listed), state_.purse().buys(state_.price(listed)));
    const double first = *state_.chances(listed);
    for (double before = first; shares_.size() < most && first > 0;) {
        const double after = *state_.chances(listed, static_cast<Steps>(shares_.size() + 1));
        const double share = (after - std::exchange(before, after)) / first;
        if (share < 1 - tolerance_) {
            break;
        }
        shares_.push_back(share);
    }
    return shares_;
}

void Greedy::take(Gains& gains, Offer offer, std::span<const double> shares) {
    const auto steps = static_cast<Steps>(shares.size());
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    const double price = state_.price(offer.action);
    const double of_probes = state_.probe_gain(offer.action, steps);
    if (offer.gain > 0) {
        note_offer(offer.gain * shares.back(), price);
    }
    if (of_probes > 0 && offer.gain > 0) {
        splits_.push_back(
            {offer.action, price * steps, offer.gain * price * total - of_probes, of_probes});
    }
    const double of_samples = std::max(0.0, gains.take(offer.action, steps) - of_probes);
    for (const double share : shares) {
        step_gains_.push_back(of_samples * share / total);
    }
}

void Greedy::weigh_diversion(Gains& gains) {
    // With prices, the offers that were passed over have been dropped as too dear.
    const double passed_over =
        state_.index().lattice().is_priced() ? least_gain_ : gains.best().gain;
    least_gain_ = std::min(least_gain_, passed_over);
    last_offer_ = std::min(last_offer_, passed_over);
    least_step_gain_ = state_.index().lattice().is_priced() ? least_step_gain_ : least_gain_;
    for (const auto [action, cost, of_samples, of_probes] : splits_) {
        const double lost = std::clamp(passed_over * cost - of_samples, 0.0, of_probes);
        diverted_.total += lost;
        diverted_.beyond_first += action != splits_[0].action ? lost : 0;
    }
}

LazyGains& Greedy::bound_gains() {
    if (!bound_gains_) {
        bound_gains_.emplace(state_, quantity_ == Quantity::lower ? quantity_ : Quantity::upper,
                             tolerance_);
    }
    return *bound_gains_;
}

BestGreedy run_best_greedy(Run& run, const PoolIndex& index, Quantity quantity, double tolerance) {
    const Offer single =
        index.lattice().is_priced() ? best_single_step(run, index, quantity) : Offer{};
    auto greedy = std::make_unique<Greedy>(run, index, quantity, tolerance);
    const StepList& steps = greedy->state().steps();
    // A step that offered no more than those taken was passed over on its merits.
    if (single.gain > 0 &&
        single.gain > greedy->least_gain() * greedy->state().price(single.action) &&
        std::ranges::find(steps, index.action(single.action)) == steps.end()) {
        auto rival = std::make_unique<Greedy>(run, index, quantity, tolerance,
                                              std::array{Offer{0, single.action}});
        if (worth_of(*rival) > worth_of(*greedy)) {
            greedy = std::move(rival);
        }
    }
    return {std::move(greedy), single.gain};
}

} // namespace actimax
