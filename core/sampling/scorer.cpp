#include "core/sampling/scorer.hpp"

#include "core/math/estimators.hpp"

namespace actimax {
namespace {

/// With branches, the upper bound gets its tails from this share of the samples. It is several
/// times the value there, and so comes out about as precise.
constexpr double tail_share = 1.0 / 16;

/// A branch is mostly about as large as the head's side, and they then cost this much together:
/// less than one batch.
constexpr Cost branching_cost = 4096;

} // namespace

Sums& Sums::operator+=(const Sums& other) {
    value += other.value;
    own_value += other.own_value;
    upper += other.upper;
    found += other.found;
    common += other.common;
    return *this;
}

SideId Scorer::first_of(const Walker& walker, std::uint32_t sample) const {
    return branches_ > 1 ? 2 * sample + 1 : first_side(walker, sample);
}

double Scorer::tail_weight(const Walker& walker, std::uint32_t sample) const {
    return branches_ > 1 && walker.luck(sample).of_tail() < tail_share ? 1 / tail_share : 0;
}

PlanSums Scorer::score(Walker& walker) {
    const auto samples = static_cast<std::uint32_t>(walker.sample_count());
    for (std::uint32_t sample = 0; sample < samples; ++sample) {
        walker.open(first_of(walker, sample));
    }
    walker.finish();
    touched_.ensure(samples);
    covered_.ensure(2 * std::size_t{samples} * table_.size());
    for (const std::uint32_t hit : find_hits(walker, 0)) {
        touched_[walker.visits()[hit].tag / 2] = true;
        cover(walker.visits()[hit], false);
    }

    const std::size_t first_visits = walker.visits().size();
    const std::span<const Needed> needed = open_second_sides(walker);
    walker.finish();
    covered_.ensure(walker.side_count() * table_.size());
    for (const std::uint32_t hit : find_hits(walker, first_visits)) {
        const Visit visit = walker.visits()[hit];
        const SideId first = first_of(walker, walker.sample_of(visit.tag));
        cover(visit, walker.has_reached({visit.node, first}));
    }

    PlanSums sums{};
    for (std::size_t plan = 0; plan < table_.size(); ++plan) {
        for (const Needed sample : needed) {
            add_sample(walker, sample, plan, sums[plan]);
        }
        sums[plan].value.count = sums[plan].own_value.count = samples; // The others are worth 0.
    }
    return sums;
}

std::span<const std::uint32_t> Scorer::find_hits(const Walker& walker, std::size_t first_visit) {
    const std::span<const Visit> visits = walker.visits();
    const NodeSubset& nodes = table_.nodes();
    hits_.ensure(visits.size() - first_visit);
    std::uint32_t* hits = hits_.data();
    std::size_t count = 0;
    for (std::size_t index = first_visit; index < visits.size(); ++index) {
        hits[count] = static_cast<std::uint32_t>(index);
        count += nodes.count(visits[index].node);
    }
    return {hits, count};
}

void Scorer::cover(Visit visit, bool is_common) {
    const double* chances = table_.chances(visit.node);
    for (std::size_t plan = 0; plan < table_.size(); ++plan) {
        Covered& covered = covered_[visit.tag * table_.size() + plan];
        double& part = is_common ? covered.common : covered.own;
        part = either(part, chances[plan]);
    }
}

std::span<const Scorer::Needed> Scorer::open_second_sides(Walker& walker) {
    needed_.ensure(walker.sample_count());
    std::size_t count = 0;
    for (std::uint32_t sample = 0; sample < walker.sample_count(); ++sample) {
        const bool may_be_covered = std::exchange(touched_[sample], false) ||
                                    walker.is_cut(2 * sample) || walker.is_cut(2 * sample + 1);
        if (!may_be_covered && tail_weight(walker, sample) == 0) {
            continue;
        }
        Needed& needed = needed_[count++] = {first_of(walker, sample), walker.side_count(), 0};
        if (walker.sides_per_sample() == 2) {
            walker.open(needed.first ^ 1U);
        }
        if (may_be_covered && branches_ > 1) {
            const Cost most =
                std::min<Cost>(branches_ - 1, branching_cost / walker.capped_cost(needed.first));
            // The first visits are the first sides' roots.
            needed.branches = walker.branch(sample, walker.visits()[sample].node,
                                            static_cast<std::uint32_t>(most));
        }
    }
    return needed_.slice(0, count);
}

void Scorer::add_sample(const Walker& walker, Needed sample, std::size_t plan, Sums& sums) {
    const auto take = [&](SideId side) {
        return std::exchange(covered_[side * table_.size() + plan], {});
    };
    const auto unless_cut = [&](SideId side, double chance) {
        return walker.is_cut(side) ? table_.start_chance(plan) : chance;
    };
    const double of_first = take(sample.first).own;
    const double share = 1.0 / (sample.branches + 1);
    double value = 0;
    // Returns the arc's value, and H of its second side.
    const auto add_arc = [&](SideId second, Covered covered) {
        const double of_second = unless_cut(second, either(covered.common, covered.own));
        // H(C) + (1 - H(C)) H(A) H(B), from the H of A and C together.
        const double found = covered.common * (1 - covered.own) + of_first * covered.own;
        const double of_arc = walker.is_cut(sample.first) ? of_second
                              : walker.is_cut(second)     ? of_first
                                                          : found;
        value += share * of_arc;
        sums.found += share * found;
        sums.common += share * covered.common;
        return std::pair(of_arc, of_second);
    };
    const auto [own_value, of_second] = walker.sides_per_sample() == 2
                                            ? add_arc(sample.first ^ 1U, take(sample.first ^ 1U))
                                            : add_arc(sample.first, {of_first, 0});
    for (SideId side = sample.branch; side < sample.branch + 2 * sample.branches; side += 2) {
        add_arc(side, take(side));
    }
    sums.value.add(std::min(value, 1.0));
    sums.own_value.add(own_value);
    const double upper = unless_cut(sample.first, of_first);
    sums.upper +=
        branches_ > 1 ? (upper + tail_weight(walker, sample.first / 2) * of_second) / 2 : upper;
}

} // namespace actimax
