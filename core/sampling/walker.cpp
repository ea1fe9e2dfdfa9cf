#include "core/sampling/walker.hpp"

namespace actimax {
namespace {

/// A frontier ends at this bulk, so that a side which is stopped has drawn little in vain.
constexpr Bulk frontier_bulk = 2 * max_frontier;

/// A few milliseconds of walking.
constexpr std::uint64_t work_between_checks = std::uint64_t{1} << 17U;

/// A skipped sample takes about a quarter as long as a root that is walked, whose work is 2.
constexpr std::uint64_t skips_for_a_unit = 2;

} // namespace

Walker::Walker(const Roots& roots, const LiveArcs& live_arcs, std::uint32_t rounds,
               MemoryBudget& budget, std::function<void()> check)
    : roots_(roots), live_arcs_(live_arcs), rounds_(rounds), check_(std::move(check)),
      samples_(budget), origins_(budget), skipped_(budget), sides_(budget), opened_(budget),
      visited_(budget), bulks_(budget), picks_(budget) {}

void Walker::begin(std::span<const Luck> samples, Bulk quota, const NodeSubset* telling) {
    samples_.ensure(samples.size());
    skipped_count_ = 0;
    if (telling != nullptr) {
        skip_lone(samples, *telling);
    } else {
        std::ranges::copy(samples, samples_.begin());
    }
    sample_count_ = samples.size() - skipped_count_;
    quota_ = quota;
    sides_.ensure(2 * sample_count_);
    opened_.ensure(2 * sample_count_);
    std::fill_n(sides_.data(), 2 * sample_count_, Side{0, quota});
    visited_.clear();
    opened_count_ = expanded_ = round_end_ = 0;
    work_ = sample_count_ + skipped_count_ / skips_for_a_unit;
    next_check_ = work_between_checks;
}

void Walker::skip_lone(std::span<const Luck> samples, const NodeSubset& telling) {
    origins_.ensure(samples.size());
    skipped_.ensure(samples.size());
    Luck* kept = samples_.data();
    std::uint32_t* origins = origins_.data();
    NodeId* skipped = skipped_.data();
    std::size_t skips = 0;
    std::array<Pick, roots_at_once> roots;
    std::array<bool, roots_at_once> is_lone;
    const bool has_two = sides_per_sample() == 2;
    for (std::uint32_t first = 0; first < samples.size(); first += roots_at_once) {
        const std::span some(roots.data(), std::min(roots_at_once, samples.size() - first));
        for (std::uint32_t place = 0; place < some.size(); ++place) {
            some[place].tag = 2 * (first + place) + (has_two ? samples[first + place].of_end() : 0);
        }
        roots_.draw(samples, some);
        live_arcs_.find_lone(samples.data(), some, is_lone.data());
        for (std::uint32_t place = 0; place < some.size(); ++place) {
            const std::uint32_t sample = first + place;
            kept[sample - skips] = samples[sample];
            origins[sample - skips] = sample;
            skipped[skips] = some[place].node;
            skips += (is_lone[place] ? 1U : 0U) & ~telling.count(some[place].node);
        }
    }
    skipped_count_ = skips;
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
    const std::uint32_t* bulks = bulks_.data();
    std::size_t next = expanded_;
    std::size_t size = 0;
    for (Bulk total = 0; next < all.size() && size < max_frontier && total < frontier_bulk;
         ++next) {
        const auto [node, side] = all[next];
        const std::size_t goes_on = sides[side].bulk <= sides[side].limit ? 1 : 0;
        frontier_[size] = {samples[side / 2], node, side};
        size += goes_on;
        total += goes_on * bulks[next];
    }
    expanded_ = next;
    return size;
}

void Walker::arrive(std::span<const Visit> arrivals) {
    const std::size_t known = visits().size();
    visited_.insert(arrivals);
    work_ += arrivals.size();
    const std::span<const Visit> fresh = visits().subspan(known);
    bulks_.ensure(visits().size());
    std::uint32_t* bulks = bulks_.data() + known;
    if (round_ < rounds_) {
        live_arcs_.find_bulks(fresh, bulks);
    } else {
        std::fill_n(bulks, fresh.size(), 1);
    }
    Side* sides = sides_.data();
    for (const Visit visit : fresh) {
        sides[visit.tag].bulk += *bulks++;
    }
}

void walk_all_sides(Walker& walker) {
    const SideId stride = 3 - walker.sides_per_sample();
    for (SideId side = 0; side < 2 * walker.sample_count(); side += stride) {
        walker.open(side);
    }
    walker.finish();
}

} // namespace actimax
