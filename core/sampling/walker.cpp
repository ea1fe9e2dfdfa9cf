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
      samples_(budget), branched_samples_(budget), branch_roots_(budget), sides_(budget),
      opened_(budget), visited_(budget), costs_(budget), picks_(budget) {}

void Walker::begin(std::span<const Luck> samples, Cost cap) {
    samples_.ensure(samples.size());
    std::ranges::copy(samples, samples_.begin());
    sample_count_ = samples.size();
    side_count_ = static_cast<SideId>(2 * samples.size());
    cap_ = cap;
    sides_.ensure(2 * samples.size());
    opened_.ensure(2 * samples.size());
    std::fill_n(sides_.data(), 2 * samples.size(), Side{0, cap});
    visited_.clear();
    opened_count_ = waiting_branches_ = expanded_ = round_end_ = 0;
    work_ = samples.size();
    next_check_ = work_between_checks;
}

std::uint32_t Walker::branch(std::uint32_t sample, NodeId head, std::uint32_t most) {
    std::array<NodeId, most_branches - 1> room{};
    const std::span<const NodeId> tails =
        roots_.siblings(samples_[sample], head, std::span(room).first(most));
    const std::size_t pairs = side_count_ / 2 + tails.size();
    samples_.ensure(pairs);
    sides_.ensure(2 * pairs);
    branched_samples_.ensure(pairs - sample_count_);
    branch_roots_.ensure(waiting_branches_ + tails.size());
    for (const NodeId tail : tails) {
        const SideId side = std::exchange(side_count_, side_count_ + 2);
        samples_[side / 2] = samples_[sample];
        sides_[side] = {0, cap_};
        branched_samples_[side / 2 - sample_count_] = sample;
        branch_roots_[waiting_branches_++] = {tail, side};
    }
    return static_cast<std::uint32_t>(tails.size());
}

bool Walker::advance() {
    if (opened_count_ + waiting_branches_ > 0) {
        roots_.draw(samples_, {opened_.data(), opened_count_});
        round_ = 0;
        round_end_ = expanded_;
        arrive(opened_.slice(0, std::exchange(opened_count_, 0)));
        arrive(branch_roots_.slice(0, std::exchange(waiting_branches_, 0)));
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
