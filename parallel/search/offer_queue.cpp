#include "parallel/search/offer_queue.hpp"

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

void OfferQueue::reset(const std::function<double(Listed)>& ceiling,
                       std::optional<double> fresh_above) {
    fresh_above_ = fresh_above.value_or(fresh_above_);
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
    if (worth_sharing(state_.run(), hits)) {
        const std::size_t grain = 1 + shared_grain(state_.run()) * taken_out_.size() / hits;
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

} // namespace actimax
