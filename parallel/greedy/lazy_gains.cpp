#include "parallel/greedy/lazy_gains.hpp"

#include "parallel/greedy/sweep.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// After a sweep, the queue gets the offers above this share of the best. From 0.45 to 0.75, time
/// and value hardly changed on real graphs.
constexpr double queued_share = 0.55;

/// The activity's gains may rise, which only a sweep shows. So one follows at the latest when this
/// share of the rest of the budget has been spent, unless that is less than `least_stage` of all.
constexpr double stage_share = 1.0 / 3;
constexpr double least_stage = 1.0 / 32;

/// A sweep is idle if the queue ran dry and yet the best offer has not fallen below this share of
/// its lowest. Where each step makes the next one's gain, every step would need one. So many take
/// about as long as the rest of a greedy run does.
constexpr double fallen_share = 0.9;
constexpr unsigned most_idle_sweeps = 16;

/// The offers that make one piece of a sweep: about ten microseconds.
constexpr std::size_t offer_grain = 256;

} // namespace

LazyGains::LazyGains(PlanState& state, Quantity quantity, double tolerance)
    : state_(state), quantity_(quantity), tolerance_(tolerance), steps_seen_(state.steps().size()),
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

/// Returns the best offer.
double LazyGains::sweep() {
    const PoolIndex& index = state_.index();
    const bool is_bare = state_.is_bare();
    if (!is_bare) {
        std::ranges::fill(pulls_, 0);
        sweep_pulls(state_, quantity_, pulls_);
    }
    const Quantity at_first = quantity_ == Quantity::activity ? Quantity::lower : quantity_;
    std::vector<double> tops(piece_count(index.size(), offer_grain) + 1);
    state_.run().workers.for_ranges(index.size(), offer_grain, [&](Range range) {
        double top = 0;
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const NodeId node = index.lattice().strategy().target(index.action(listed), 0).node;
            const double pull =
                is_bare ? first_weight(at_first, index.counts(node))
                        : static_cast<double>(pulls_[index.nodes().rank(node)]) / pull_unit;
            swept_[listed] = pull > 0 && state_.can_take(listed)
                                 ? pull * *state_.chances(listed) / state_.price(listed)
                                 : 0;
            top = std::max(top, swept_[listed]);
        }
        tops[range.piece] = top;
    });
    return std::ranges::max(tops);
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
    const double top = sweep();
    if (left > sweep_at_ && top >= fallen_share * lowest_top_) {
        ++idle_sweeps_;
    }
    lowest_top_ = std::min(lowest_top_, top);
    bar_ = has_stalled() ? 0 : top * queued_share;
    queue_.reset([&](Listed listed) { return swept_[listed] >= bar_ ? swept_[listed] : 0; },
                 (1 - tolerance_) * top);
    sweep_at_ =
        quantity_ == Quantity::activity
            ? left - std::max(stage_share * left, least_stage * state_.index().lattice().budget())
            : 0;
    // A pull is rounded up, and may stand for next to nothing.
    const double bar = std::exchange(bar_, 0);
    const Offer offer = queue_.best(tolerance_);
    bar_ = bar;
    return offer;
}

bool LazyGains::has_stalled() const {
    return idle_sweeps_ > most_idle_sweeps;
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

/// The gain of `steps` + 1 steps, given that of `steps`. Both are over the price of one.
double LazyGains::gain_of_one_more(Listed listed, Steps steps, double gain) {
    if (state_.index().target_count(listed) > 1) {
        return state_.gain(quantity_, listed, steps + 1) / state_.price(listed);
    }
    const double chance = *state_.chances(listed, steps);
    return gain * (*state_.chances(listed, steps + 1) / chance);
}

double LazyGains::best_further_gains(double unlisted) {
    catch_up();
    if (swept_.empty()) {
        queue_.appraise_top(state_.index().lattice().steps());
    } else {
        // With one target, a ceiling on the first step's gain scales to one on each later step's.
        sweep();
        queue_.reset([&](Listed listed) { return swept_[listed] > unlisted ? swept_[listed] : 0; });
        queue_.trust_ceilings();
    }
    // An action leaves the queue with its first step. Its later steps compete from this heap.
    struct Later {
        double gain;
        Listed action;
        Steps steps;
        double total;
    };
    std::vector<Later> later;
    double sum = 0;
    // The last step may be bought in part, so that no choice of whole steps does better.
    for (double left = state_.index().lattice().budget(); left > 0;) {
        state_.run().check();
        const Offer first = queue_.best();
        Later step{first.gain, first.action, 1, first.gain};
        const bool from_later = !later.empty() && later.front().gain > first.gain;
        if ((from_later ? later.front().gain : first.gain) <= unlisted) {
            return sum + left * unlisted;
        }
        if (from_later) {
            std::ranges::pop_heap(later, {}, &Later::gain);
            step = later.back();
            later.pop_back();
        } else {
            queue_.pop();
        }
        sum += step.gain * std::min(left, state_.price(step.action));
        left -= state_.price(step.action);
        if (step.steps < state_.room(step.action)) {
            const double total = gain_of_one_more(step.action, step.steps, step.total);
            later.push_back({total - step.total, step.action, step.steps + 1, total});
            std::ranges::push_heap(later, {}, &Later::gain);
        }
    }
    return sum;
}

} // namespace actimax
