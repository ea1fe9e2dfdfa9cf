#include "parallel/greedy/offer_queue.hpp"

#include <algorithm>

namespace actimax {
namespace {

void push(std::vector<Offer>& heap, Offer offer) {
    if (offer.gain > 0) {
        heap.push_back(offer);
        std::push_heap(heap.begin(), heap.end());
    }
}

Offer take_top(std::vector<Offer>& heap) {
    std::pop_heap(heap.begin(), heap.end());
    const Offer top = heap.back();
    heap.pop_back();
    return top;
}

Offer top_of(const std::vector<Offer>& heap) {
    return heap.empty() || heap.front().gain == 0 ? Offer{} : heap.front();
}

} // namespace

OfferQueue::OfferQueue(PlanState& state, Appraise appraise)
    : state_(state), appraise_(std::move(appraise)),
      lease_(state.run().memory, 2 * sizeof(Offer) * state.index().size()) {}

void OfferQueue::reset(const std::function<double(Listed)>& ceiling) {
    current_.clear();
    heap_.resize(state_.index().size());
    state_.run().workers.for_ranges(heap_.size(), hit_grain, [&](Range range) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            heap_[listed] = {ceiling(listed), listed};
        }
    });
    std::erase_if(heap_, [](Offer offer) { return offer.gain <= 0; });
    std::make_heap(heap_.begin(), heap_.end());
}

Offer OfferQueue::best(double tolerance) {
    // Appraising ahead wastes some work, but lets appraisals run side by side. A step mostly needs
    // about as many as the last one did.
    std::size_t appraised = 0;
    while (!heap_.empty() &&
           top_of(current_) < Offer{(1 - tolerance) * heap_.front().gain, heap_.front().action}) {
        if (tolerance > 0 && heap_.front().gain < fresh_above_) {
            // All that the next steps may choose from, at once. Most then need one more look.
            fresh_above_ = (1 - tolerance) * heap_.front().gain;
            appraise_top(heap_.size(), fresh_above_);
            continue;
        }
        appraise_top(1 + std::max(appraised, last_appraised_) / 2);
        appraised += taken_out_.size();
    }
    last_appraised_ = appraised > 0 ? appraised : last_appraised_;
    return top_of(current_);
}

void OfferQueue::outdate(const std::function<double(Offer)>& ceiling) {
    for (const Offer& offer : current_) {
        push(heap_, {ceiling(offer), offer.action});
    }
    current_.clear();
}

void OfferQueue::trust_ceilings() {
    current_.insert(current_.end(), heap_.begin(), heap_.end());
    heap_.clear();
    std::make_heap(current_.begin(), current_.end());
}

void OfferQueue::pop() {
    take_top(current_);
}

void OfferQueue::appraise_top(std::size_t most, double least) {
    taken_out_.clear();
    std::size_t hits = 0;
    while (taken_out_.size() < most && !heap_.empty() && top_of(current_) < heap_.front() &&
           heap_.front().gain >= least) {
        taken_out_.push_back(take_top(heap_));
        hits += state_.index().hits(taken_out_.back().action).size();
    }
    const auto appraise = [&](std::size_t index) {
        Offer& offer = taken_out_[index];
        offer.gain = state_.can_take(offer.action) ? appraise_(offer.action) : 0;
    };
    if (worth_sharing(hits)) {
        const std::size_t grain = 1 + hit_grain * taken_out_.size() / hits;
        state_.run().workers.for_ranges(taken_out_.size(), grain, [&](Range range) {
            state_.run().check();
            for (std::size_t index = range.first; index < range.last; ++index) {
                appraise(index);
            }
        });
    } else {
        for (std::size_t index = 0; index < taken_out_.size(); ++index) {
            appraise(index);
        }
    }
    for (const Offer& offer : taken_out_) {
        // One that gains nothing now may later, so `outdate` must see it.
        current_.push_back(offer);
        std::push_heap(current_.begin(), current_.end());
    }
}

LazyGains::LazyGains(PlanState& state, Quantity quantity, double tolerance)
    : state_(state), quantity_(quantity), tolerance_(tolerance), steps_seen_(state.steps().size()),
      queue_(state, [&state, quantity](Listed listed) {
          return state.bound_gain(quantity, listed) / state.price(listed);
      }) {
    queue_.reset([&](Listed listed) { return offer_ceiling(state, listed, quantity); });
}

/// The steps may be another's, if this only chooses where the activity gains nothing.
void LazyGains::catch_up() {
    if (std::exchange(steps_seen_, state_.steps().size()) != state_.steps().size()) {
        queue_.outdate([](Offer offer) { return offer.gain; });
    }
}

Offer LazyGains::best() {
    catch_up();
    return queue_.best(tolerance_);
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
        return state_.bound_gain(quantity_, listed, steps + 1) / state_.price(listed);
    }
    const double chance = *state_.chances(listed, steps);
    return gain * (*state_.chances(listed, steps + 1) / chance);
}

double LazyGains::best_further_gains(double unlisted) {
    catch_up();
    queue_.appraise_top(state_.index().lattice().steps());
    const Lattice& lattice = state_.index().lattice();
    if (tolerance_ > 0 && !lattice.is_priced() && lattice.strategy().one_target_each) {
        // The others were passed over by this greedy, so they are little above their true gains.
        // With one target, a ceiling on the first step's gain scales to one on each later step's.
        queue_.appraise_top(state_.index().lattice().steps());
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
