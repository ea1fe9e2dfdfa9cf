#include "core/sampling/packer.hpp"

#include <numeric>

namespace actimax {
namespace {

/// A rule gives, in two bits for each part that a visit may have, the part to store; 0 drops it.
constexpr std::uint8_t rule(Part for_a, Part for_b, Part for_c) {
    return static_cast<std::uint8_t>(for_a << 2U * part_a | for_b << 2U * part_b |
                                     for_c << 2U * part_c);
}

constexpr std::uint8_t as_one_set = rule(part_c, part_c, part_c);

/// A common node is visited twice, and kept for N1.
std::uint8_t rule_for(const Walker& walker, Keep keep, SideId side) {
    if (keep != Keep::all_as_one && walker.is_cut(side)) {
        return 0;
    }
    if (keep == Keep::all_as_one || walker.sides_per_sample() == 1 || walker.is_cut(side ^ 1U)) {
        return as_one_set;
    }
    if (keep == Keep::common_part) {
        return side % 2 == 0 ? rule(0, 0, part_c) : 0;
    }
    return side % 2 == 0 ? rule(part_a, 0, part_c) : rule(0, part_b, 0);
}

} // namespace

std::size_t Packer::prepare(const Walker& walker, Keep keep) {
    samples_ = static_cast<std::uint32_t>(walker.sample_count());
    rules_.ensure(2 * std::size_t{samples_});
    for (SideId side = 0; side < 2 * samples_; ++side) {
        rules_[side] = rule_for(walker, keep, side);
    }
    const std::span<const Visit> visits = walker.visits();
    kept_.ensure(visits.size());
    parts_.ensure(visits.size());
    if (walker.sides_per_sample() == 2) {
        walker.find_parts(parts_.data());
    } else {
        std::fill_n(parts_.data(), visits.size(), part_a);
    }
    sizes_.ensure(samples_);
    std::fill_n(sizes_.data(), samples_, 0);
    Kept* kept = kept_.data();
    std::uint32_t* sizes = sizes_.data();
    const Part* parts = parts_.data();
    const std::uint8_t* rules = rules_.data();
    std::size_t count = 0;
    for (const auto [node, side] : visits) {
        const auto part = static_cast<Part>(rules[side] >> 2U * *parts++ & 3U);
        const std::uint32_t is_kept = part != 0 ? 1 : 0;
        kept[count] = {make_entry(node, part), side / 2};
        count += is_kept;
        sizes[side / 2] += is_kept;
    }
    kept_count_ = count;
    return samples_ + 1 + count;
}

Batch Packer::write(std::uint32_t* words) const {
    std::uint32_t* offsets = words;
    Entry* entries = words + samples_ + 1;
    std::partial_sum(sizes_.data(), sizes_.data() + samples_, offsets);
    offsets[samples_] = static_cast<std::uint32_t>(kept_count_);
    for (const Kept kept : kept_.slice(0, kept_count_)) {
        entries[--offsets[kept.sample]] = kept.entry;
    }
    return {offsets, entries, samples_};
}

} // namespace actimax
