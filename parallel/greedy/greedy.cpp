#include "parallel/greedy/greedy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

/// With prices, the last of the budget goes to whatever still fits. Offers within this share of it
/// do not say how long the shortlist must be: better ones could add only a part of that share.
constexpr double small_change = 1.0 / 32;

/// The gain is the step's own, not that for its price.
Offer best_single_step(Run& run, const PoolIndex& index, Quantity quantity) {
    PlanState state(run, index);
    OfferQueue queue(state, [&](Listed listed) {
        return state.sum_over_step<double>(listed, [&](RowId row, Coverage tries) {
            return sample_gain(quantity, state.covered(row), tries);
        });
    });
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

Greedy::Greedy(Run& run, const PoolIndex& index, Quantity quantity, std::optional<Listed> first)
    : quantity_(quantity), state_(run, index) {
    const Lattice& lattice = index.lattice();
    std::unique_ptr<Gains> activity_gains;
    if (quantity == Quantity::activity) {
        activity_gains = has_one_node_actions(lattice.strategy()) ? make_incremental_gains(state_)
                                                                  : make_drifting_gains(state_);
    }
    Gains& gains = activity_gains ? *activity_gains : bound_gains();
    if (first) {
        take(gains, {0, *first});
    }
    while (state_.purse().affords(lattice.least_price())) {
        run.check();
        run.monitor.report("selecting", state_.steps().size(), lattice.steps());
        Offer offer = gains.best();
        if (!lattice.is_priced() || state_.purse().left() > small_change * lattice.budget()) {
            least_gain_ = std::min(least_gain_, offer.gain);
            least_step_gain_ = std::min(
                least_step_gain_, offer.gain > 0 ? offer.gain * state_.price(offer.action) : 0);
        }
        if (offer.gain == 0) {
            offer = bound_gains().best();
        }
        if (offer.gain == 0) {
            break;
        }
        take(gains, offer);
    }
    state_.refund();
    if (!splits_.empty()) {
        weigh_diversion(gains);
    }
}

void Greedy::take(Gains& gains, Offer offer) {
    const double of_probes = state_.probe_gain(offer.action);
    if (of_probes > 0 && offer.gain > 0) {
        splits_.push_back(
            {offer.action, offer.gain * state_.price(offer.action) - of_probes, of_probes});
    }
    step_gains_.push_back(std::max(0.0, gains.take(offer.action) - of_probes));
}

void Greedy::weigh_diversion(Gains& gains) {
    // With prices, the offers that were passed over have been dropped as too dear.
    const double passed_over =
        state_.index().lattice().is_priced() ? least_gain_ : gains.best().gain;
    least_gain_ = std::min(least_gain_, passed_over);
    least_step_gain_ = state_.index().lattice().is_priced() ? least_step_gain_ : least_gain_;
    for (const auto [action, of_samples, of_probes] : splits_) {
        const double lost =
            std::clamp(passed_over * state_.price(action) - of_samples, 0.0, of_probes);
        diverted_.total += lost;
        diverted_.beyond_first += action != splits_[0].action ? lost : 0;
    }
}

LazyGains& Greedy::bound_gains() {
    if (!bound_gains_) {
        bound_gains_.emplace(state_, quantity_ == Quantity::lower ? quantity_ : Quantity::upper);
    }
    return *bound_gains_;
}

double Greedy::optimum_ceiling(double unlisted) {
    const bool priced = state_.index().lattice().is_priced();
    const double steps = state_.index().lattice().steps();
    if (priced) {
        bound_gains_.reset(); // It has dropped the offers that became too dear.
    }
    // The probes only add to every gain, so both ceilings hold for the samples alone.
    const double value = state_.values(quantity_).sum;
    const double by_gains = value + bound_gains().best_further_gains(unlisted);
    const double by_guarantee =
        (value + state_.probe_gain()) / (1 - std::pow(1 - 1 / steps, steps));
    // The guarantee is for a greedy that no action could have bettered, and for equal prices.
    // Coverage is stored in single precision, and each step may round it.
    return (unlisted <= least_gain_ && !priced ? std::min(by_gains, by_guarantee) : by_gains) *
           (1 + (steps + 16) * 0x1p-23);
}

BestGreedy run_best_greedy(Run& run, const PoolIndex& index, Quantity quantity) {
    const Offer single =
        index.lattice().is_priced() ? best_single_step(run, index, quantity) : Offer{};
    auto greedy = std::make_unique<Greedy>(run, index, quantity);
    const StepList& steps = greedy->state().steps();
    // A step that offered no more than those taken was passed over on its merits.
    if (single.gain > 0 &&
        single.gain > greedy->least_gain() * greedy->state().price(single.action) &&
        std::ranges::find(steps, index.action(single.action)) == steps.end()) {
        auto second = std::make_unique<Greedy>(run, index, quantity, single.action);
        if (worth_of(*second) > worth_of(*greedy)) {
            greedy = std::move(second);
        }
    }
    return {std::move(greedy), single.gain};
}

} // namespace actimax
