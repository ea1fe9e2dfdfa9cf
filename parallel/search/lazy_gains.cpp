#include "parallel/search/lazy_gains.hpp"

#include "parallel/search/sweep.hpp"

#include <algorithm>

namespace actimax {

LazyGains::LazyGains(PlanState& state, Quantity quantity, double tolerance)
    : state_(state), tuning_(state.run().tuning.greedy), quantity_(quantity), tolerance_(tolerance),
      steps_seen_(state.steps().size()),
      queue_(state,
             [this](Listed listed) {
                 const double offer = state_.gain(quantity_, listed) / state_.price(listed);
                 return offer >= bar_ ? offer : 0;
             }),
      pulls_(state.run().memory), swept_(state.run().memory) {
    if (tolerance > 0 && has_one_node_actions(state.index().lattice().strategy())) {
        pulls_.reset(state.index().nodes().size());
        swept_.reset(state.index().size());
    } else {
        queue_.reset([&](Listed listed) { return offer_ceiling(state, listed, quantity); });
    }
}

/// The steps may be another's, if this only chooses where the activity gains nothing.
void LazyGains::catch_up() {
    if (std::exchange(steps_seen_, state_.steps().size()) != state_.steps().size()) {
        queue_.outdate([](Offer offer) { return offer.gain; });
    }
}

Offer LazyGains::best() {
    catch_up();
    const double left = state_.purse().left();
    if (swept_.empty() || left > sweep_at_) {
        if (const Offer offer = queue_.best(tolerance_); offer.gain > 0 || swept_.empty()) {
            return offer;
        }
    }
    const double top = sweep_offers(state_, quantity_, pulls_, swept_);
    if (left > sweep_at_ && top >= tuning_.fallen_share * lowest_top_) {
        ++idle_sweeps_;
    }
    lowest_top_ = std::min(lowest_top_, top);
    bar_ = has_stalled() ? 0 : top * tuning_.queued_share;
    queue_.reset([&](Listed listed) { return swept_[listed] >= bar_ ? swept_[listed] : 0; },
                 (1 - tolerance_) * top);
    sweep_at_ = quantity_ == Quantity::activity
                    ? left - std::max(tuning_.stage_share * left,
                                      tuning_.least_stage * state_.index().lattice().budget())
                    : 0;
    // A pull is rounded up, and may stand for next to nothing.
    const double bar = std::exchange(bar_, 0);
    const Offer offer = queue_.best(tolerance_);
    bar_ = bar;
    return offer;
}

bool LazyGains::has_stalled() const {
    return idle_sweeps_ > tuning_.most_idle_sweeps;
}

double LazyGains::take(Listed listed, Steps steps) {
    const auto cover = [&](RowId row, Coverage tries) {
        const double gain = sample_gain(Quantity::activity, state_.covered(row), tries);
        state_.cover(row, tries);
        return gain;
    };
    const auto gain = state_.sum_over_step<double>(listed, cover, steps);
    state_.record(listed, steps);
    return gain;
}

} // namespace actimax
