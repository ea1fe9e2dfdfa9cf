#include "core/sampling/seed_search.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace actimax {

std::uint64_t Losses::under(Bulk quota) const {
    // Any other would lose some of the losses, and make a lower limit false.
    if (!std::has_single_bit(quota)) {
        throw std::logic_error("losses are known only for a quota that is a power of two");
    }
    return std::reduce(by_width_.begin() + std::bit_width(quota), by_width_.end());
}

Losses& Losses::operator+=(const Losses& other) {
    std::ranges::transform(by_width_, other.by_width_, by_width_.begin(), std::plus{});
    return *this;
}

Survey& Survey::operator+=(const Survey& other) {
    samples += other.samples;
    for (std::size_t plan = 0; plan < max_plans; ++plan) {
        plans[plan].covered += other.plans[plan].covered;
        plans[plan].lost += other.plans[plan].lost;
        plans[plan].first_covered += other.plans[plan].first_covered;
        plans[plan].first_lost += other.plans[plan].first_lost;
    }
    deep_sides += other.deep_sides;
    deep_bulk += other.deep_bulk;
    return *this;
}

void SeedSearch::search(Walker& walker) {
    const auto samples = static_cast<std::uint32_t>(walker.sample_count());
    const SideId other = walker.sides_per_sample() - 1;
    sides_.ensure(2 * std::size_t{samples});
    for (std::uint32_t sample = 0; sample < samples; ++sample) {
        open(walker, first_side(walker, sample), table_.started(walker.luck(sample)));
    }
    walk(walker);
    // Most samples end here, with a small side that has no seed.
    const auto hopeful = [&](SideId first) {
        return walker.bulk(first) > least_quota_ ? sides_[first].wanted : sides_[first].found;
    };
    for (std::uint32_t sample = 0; other != 0 && sample < samples; ++sample) {
        const SideId first = first_side(walker, sample);
        open(walker, first ^ other, hopeful(first));
    }
    walk(walker);
    for (std::uint32_t sample = 0; sample < samples; ++sample) {
        if (const SideId first = first_side(walker, sample); hopeful(first) != 0) {
            count(walker, first, first ^ other);
        }
    }
    survey_.samples += samples + walker.skipped().size();
}

void SeedSearch::open(Walker& walker, SideId side, PlanSet wanted) {
    sides_[side] = {wanted, 0};
    if (wanted != 0) {
        walker.open(side);
    }
}

void SeedSearch::walk(Walker& walker) {
    const NodeSubset& nodes = table_.nodes();
    for (std::size_t seen = walker.visits().size(); walker.advance();
         seen = walker.visits().size()) {
        for (const auto [node, id] : walker.visits().subspan(seen)) {
            if (nodes.count(node) != 0) [[unlikely]] {
                Side& side = sides_[id];
                const PlanSet seeded = table_.seeding(node, walker.luck(id / 2));
                side.found = (side.found | seeded) & side.wanted;
                if (side.found == side.wanted) {
                    walker.stop(id);
                }
            }
        }
    }
}

// A side that lacks a seed of a plan that it wanted was walked to its end, so its bulk is whole.
void SeedSearch::count(const Walker& walker, SideId first, SideId second) {
    for (std::size_t plan = 0; plan < table_.size(); ++plan) {
        if ((sides_[second].wanted >> plan & 1U) == 0) {
            continue;
        }
        const auto bare_bulk = [&](SideId side) {
            return (sides_[side].found >> plan & 1U) != 0 ? no_quota : walker.bulk(side);
        };
        const auto note = [](Bulk bulk, std::uint64_t& covered, Losses& lost) {
            bulk == no_quota ? void(++covered) : lost.add(bulk);
        };
        Finds& finds = survey_.plans[plan];
        note(std::min(bare_bulk(first), bare_bulk(second)), finds.covered, finds.lost);
        note(bare_bulk(first), finds.first_covered, finds.first_lost);
    }
    if (walker.bulk(first) > quota_) {
        ++survey_.deep_sides;
        survey_.deep_bulk += walker.bulk(first);
    }
}

} // namespace actimax
