#include "parallel/greedy/offer_queue.hpp"

#include <algorithm>

namespace actimax {

OfferQueue::OfferQueue(PlanState& state, Appraise appraise)
    : state_(state), appraise_(std::move(appraise)),
      lease_(state.run().memory, state.index().size() * sizeof(Offer)),
      appraised_at_(state.run().memory, state.index().size()) {
    heap_.reserve(state.index().size());
}

void OfferQueue::reset(const std::function<double(Listed)>& ceiling) {
    heap_.clear();
    for (Listed listed = 0; listed < state_.index().size(); ++listed) {
        if (const double gain = ceiling(listed); gain > 0) {
            heap_.push_back({gain, listed});
        }
    }
    std::make_heap(heap_.begin(), heap_.end());
}

Offer OfferQueue::best() {
    // Appraising ahead wastes some work, but lets appraisals run side by side. A step mostly needs
    // about as many as the last one did.
    std::size_t appraised = 0;
    while (!heap_.empty() && !is_current(heap_.front().action)) {
        appraise_top(1 + std::max(appraised, last_appraised_) / 2);
        appraised += taken_out_.size();
    }
    last_appraised_ = appraised > 0 ? appraised : last_appraised_;
    return heap_.empty() ? Offer{} : heap_.front();
}

void OfferQueue::pop() {
    std::pop_heap(heap_.begin(), heap_.end());
    heap_.pop_back();
}

void OfferQueue::appraise_top(std::size_t most) {
    taken_out_.clear();
    std::size_t hits = 0;
    while (taken_out_.size() < most && !heap_.empty() && !is_current(heap_.front().action)) {
        taken_out_.push_back(heap_.front());
        hits += state_.index().hits(heap_.front().action).size();
        pop();
    }
    const auto appraise = [&](std::size_t index) {
        Offer& offer = taken_out_[index];
        offer.gain = state_.can_take(offer.action) ? appraise_(offer.action) : 0;
        appraised_at_[offer.action] = static_cast<Steps>(state_.steps().size() + 1);
    };
    if (worth_sharing(hits)) {
        state_.run().workers.for_each(taken_out_.size(), [&](std::size_t index) {
            state_.run().check();
            appraise(index);
        });
    } else {
        for (std::size_t index = 0; index < taken_out_.size(); ++index) {
            appraise(index);
        }
    }
    for (const Offer& offer : taken_out_) {
        if (offer.gain > 0) {
            heap_.push_back(offer);
            std::push_heap(heap_.begin(), heap_.end());
        }
    }
}

LazyGains::LazyGains(PlanState& state, Quantity quantity)
    : state_(state), quantity_(quantity), queue_(state, [&state, quantity](Listed listed) {
          return state.bound_gain(quantity, listed) / state.price(listed);
      }) {
    queue_.reset([&](Listed listed) { return offer_ceiling(state, listed, quantity); });
}

double LazyGains::take(Listed listed) {
    const auto gain = state_.sum_over_step<double>(listed, [&](RowId row, Coverage tries) {
        const double of_row = sample_gain(Quantity::activity, state_.covered(row), tries);
        state_.cover(row, tries);
        return of_row;
    });
    state_.record(listed);
    return gain;
}

/// The gain of `steps` + 1 steps, given that of `steps`. Both are over the price of one.
double LazyGains::gain_of_one_more(Listed listed, Steps steps, double gain) {
    if (state_.index().target_count(listed) > 1) {
        return state_.bound_gain(quantity_, listed, steps + 1) / state_.price(listed);
    }
    const double chance = *state_.chances(listed, steps);
    return gain * (*state_.chances(listed, steps + 1) / chance);
}

double LazyGains::best_further_gains(double unlisted) {
    queue_.appraise_top(state_.index().lattice().steps());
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
