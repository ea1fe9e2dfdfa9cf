#include "core/sampling/walker.hpp"

namespace actimax {
namespace {

/// A frontier ends at this cost, so that a side which is stopped has drawn little in vain.
constexpr Cost frontier_cost = 2 * max_frontier;

/// A few milliseconds of walking.
constexpr std::uint64_t work_between_checks = std::uint64_t{1} << 17U;

} // namespace

Walker::Walker(const Roots& roots, const LiveArcs& live_arcs, std::uint32_t rounds,
               MemoryBudget& budget, std::function<void()> check)
    : roots_(roots), live_arcs_(live_arcs), rounds_(rounds), check_(std::move(check)),
      samples_(budget), sides_(budget), opened_(budget), visited_(budget), costs_(budget),
      picks_(budget) {}

void Walker::begin(std::span<const Luck> samples, Cost cap) {
    samples_.ensure(samples.size());
    std::ranges::copy(samples, samples_.begin());
    sample_count_ = samples.size();
    cap_ = cap;
    sides_.ensure(2 * samples.size());
    opened_.ensure(2 * samples.size());
    std::fill_n(sides_.data(), 2 * samples.size(), Side{0, cap});
    visited_.clear();
    opened_count_ = expanded_ = round_end_ = 0;
    work_ = samples.size();
    next_check_ = work_between_checks;
}

bool Walker::advance() {
    if (opened_count_ > 0) {
        roots_.draw(samples_, {opened_.data(), opened_count_});
        round_ = 0;
        round_end_ = expanded_;
        arrive(opened_.slice(0, std::exchange(opened_count_, 0)));
        return true;
    }
    std::size_t size = 0;
    while (size == 0) {
        if (rounds_ == no_deadline) {
            round_end_ = visits().size();
        } else if (expanded_ == round_end_) {
            round_end_ = visits().size();
            expanded_ = round_++ < rounds_ ? expanded_ : round_end_;
        }
        if (expanded_ == round_end_) {
            return false;
        }
        size = fill_frontier();
    }
    live_arcs_.draw({frontier_.data(), size}, picks_);
    arrive(picks_.all());
    if (work_ >= next_check_) {
        next_check_ = work_ + work_between_checks;
        check_();
    }
    return true;
}

std::size_t Walker::fill_frontier() {
    const std::span<const Visit> all = visits().first(round_end_);
    const Side* sides = sides_.data();
    const Luck* samples = samples_.data();
    const std::uint32_t* costs = costs_.data();
    std::size_t next = expanded_;
    std::size_t size = 0;
    for (Cost total = 0; next < all.size() && size < max_frontier && total < frontier_cost;
         ++next) {
        const auto [node, side] = all[next];
        const std::size_t goes_on = sides[side].cost <= sides[side].limit ? 1 : 0;
        frontier_[size] = {samples[side / 2], node, side};
        size += goes_on;
        total += goes_on * costs[next];
    }
    expanded_ = next;
    return size;
}

void Walker::arrive(std::span<const Visit> arrivals) {
    const std::size_t known = visits().size();
    visited_.insert(arrivals);
    work_ += arrivals.size();
    const std::span<const Visit> fresh = visits().subspan(known);
    costs_.ensure(visits().size());
    std::uint32_t* costs = costs_.data() + known;
    if (round_ < rounds_) {
        live_arcs_.find_costs(fresh, costs);
    } else {
        std::fill_n(costs, fresh.size(), 1);
    }
    Side* sides = sides_.data();
    for (const Visit visit : fresh) {
        sides[visit.tag].cost += *costs++;
    }
}

} // namespace actimax
