#include "core/sampling/scorer.hpp"

#include "core/math/estimators.hpp"

namespace actimax {

Sums& Sums::operator+=(const Sums& other) {
    value += other.value;
    upper += other.upper;
    found += other.found;
    common += other.common;
    return *this;
}

PlanSums Scorer::score(Walker& walker) {
    const auto samples = static_cast<std::uint32_t>(walker.sample_count());
    for (std::uint32_t sample = 0; sample < samples; ++sample) {
        walker.open(first_side(walker, sample));
    }
    walker.finish();
    touched_.ensure(samples);
    covered_.ensure(2 * std::size_t{samples} * table_.size());
    for (const std::uint32_t hit : find_hits(walker, 0)) {
        touched_[walker.visits()[hit].tag / 2] = true;
        cover(walker.visits()[hit], false);
    }

    const std::size_t first_visits = walker.visits().size();
    const std::span<const SideId> needed = open_second_sides(walker);
    walker.finish();
    for (const std::uint32_t hit : find_hits(walker, first_visits)) {
        const Visit visit = walker.visits()[hit];
        cover(visit, walker.has_reached({visit.node, visit.tag ^ 1U}));
    }

    PlanSums sums{};
    for (std::size_t plan = 0; plan < table_.size(); ++plan) {
        for (const SideId first : needed) {
            add_sample(walker, first, plan, sums[plan]);
        }
        sums[plan].value.count = samples + walker.skipped().size(); // The others are worth 0.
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

std::span<const SideId> Scorer::open_second_sides(Walker& walker) {
    needed_.ensure(walker.sample_count());
    std::size_t count = 0;
    for (std::uint32_t sample = 0; sample < walker.sample_count(); ++sample) {
        if (std::exchange(touched_[sample], false) || walker.is_clipped(2 * sample) ||
            walker.is_clipped(2 * sample + 1)) {
            const SideId first = needed_[count++] = first_side(walker, sample);
            if (walker.sides_per_sample() == 2) {
                walker.open(first ^ 1U);
            }
        }
    }
    return needed_.slice(0, count);
}

void Scorer::add_sample(const Walker& walker, SideId first, std::size_t plan, Sums& sums) {
    const auto take = [&](SideId side) {
        return std::exchange(covered_[side * table_.size() + plan], {});
    };
    const auto unless_clipped = [&](SideId side, double chance) {
        return walker.is_clipped(side) ? table_.start_chance(plan) : chance;
    };
    const SideId second = first ^ (walker.sides_per_sample() - 1);
    const double of_first = take(first).own;
    const auto [common, own] = second != first ? take(second) : Covered{of_first, 0};
    // H(C) + (1 - H(C)) H(A) H(B), from the H of A and C together.
    const double found = common * (1 - own) + of_first * own;
    sums.value.add(walker.is_clipped(first)    ? unless_clipped(second, either(common, own))
                   : walker.is_clipped(second) ? of_first
                                               : std::min(found, 1.0));
    sums.upper += unless_clipped(first, of_first);
    sums.found += found;
    sums.common += common;
}

} // namespace actimax
