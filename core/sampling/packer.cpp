#include "core/sampling/packer.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace actimax {
namespace {

/// A rule gives, in two bits for each part that a visit may have, the part to store; 0 ignores it.
constexpr std::uint8_t rule(Part for_a, Part for_b, Part for_c) {
    return static_cast<std::uint8_t>(for_a << 2U * part_a | for_b << 2U * part_b |
                                     for_c << 2U * part_c);
}

constexpr std::uint8_t as_one_set = rule(part_c, part_c, part_c);

/// The rules of a sample's two sides, by the set of those that count as covered. A common node is
/// visited twice, and kept for N1.
using Rules = std::array<std::array<std::uint8_t, 2>, 4>;

Rules rules_for(Keep keep) {
    if (keep == Keep::all_as_one) {
        constexpr std::array both{as_one_set, as_one_set};
        return {both, both, both, both};
    }
    const std::array<std::uint8_t, 2> whole =
        keep == Keep::common_part ? std::array{rule(0, 0, part_c), rule(0, 0, 0)}
                                  : std::array{rule(part_a, 0, part_c), rule(0, part_b, 0)};
    return {whole, {0, as_one_set}, {as_one_set, 0}, {0, 0}};
}

} // namespace

void Packer::walk(Walker& walker, const Mesh* mesh) {
    if (mesh == nullptr) {
        return walk_all_sides(walker);
    }
    race_.run(walker, mesh->telling);
}

void Packer::set_rules(const Walker& walker, Keep keep) {
    const Rules rules = rules_for(keep);
    const unsigned absent = walker.sides_per_sample() == 1 ? 2 : 0;
    rules_.ensure(2 * std::size_t{samples_});
    clipped_.ensure(2 * std::size_t{samples_});
    clips_ = idle_clips_ = flooded_ = rows_ = 0;
    for (SideId side = 0; side < 2 * samples_; side += 2) {
        const unsigned clipped =
            (walker.is_clipped(side) ? 1U : 0U) | (walker.is_clipped(side + 1) ? 2U : 0U);
        const unsigned beside_bare =
            is_sieved_ ? 2U * race_.is_bare(side) + race_.is_bare(side + 1) : 0;
        std::ranges::copy(rules[clipped | beside_bare | absent], &rules_[side]);
        for (unsigned left = clipped; left != 0; left &= left - 1) [[unlikely]] {
            const SideId which = 2 * walker.origin(side / 2) + ((left & 1U) ^ 1U);
            clipped_[clips_] = {static_cast<std::uint16_t>(which),
                                static_cast<std::uint16_t>(rows_)};
            beside_bare == 0 ? void(++clips_) : void(++idle_clips_);
        }
        flooded_ += (clipped | absent) == 3 ? 1 : 0;
        rows_of_[side / 2] = rows_;
        rows_ += beside_bare == 0 ? 1 : 0;
    }
}

template <typename IsStored> void Packer::sort_visits(const Walker& walker, IsStored is_stored) {
    const std::span<const Visit> visits = walker.visits();
    kept_.ensure(visits.size());
    dropped_.ensure(is_sieved_ ? visits.size() : 1);
    Kept* kept = kept_.data();
    NodeId* dropped = dropped_.data();
    const Part* parts = parts_.data();
    const std::uint8_t* rules = rules_.data();
    std::size_t count = 0;
    std::size_t drops = 0;
    for (const auto [node, side] : visits) {
        const auto part = static_cast<Part>(rules[side] >> 2U * *parts++ & 3U);
        const std::uint32_t counts = part != 0 ? 1 : 0;
        const std::uint32_t is_kept = counts & is_stored(node, side / 2);
        kept[count] = {make_entry(node, part), side / 2};
        dropped[drops] = node;
        count += is_kept;
        drops += counts - is_kept;
    }
    kept_count_ = count;
    drops_ = drops;
}

std::size_t Packer::prepare(const Walker& walker, Keep keep, const Mesh* mesh) {
    samples_ = static_cast<std::uint32_t>(walker.sample_count());
    is_sieved_ = mesh != nullptr;
    rows_of_.ensure(samples_);
    set_rules(walker, keep);
    parts_.ensure(walker.visits().size());
    if (walker.sides_per_sample() == 2) {
        walker.find_parts(parts_.data());
    } else {
        std::fill_n(parts_.data(), walker.visits().size(), part_a);
    }
    if (is_sieved_) {
        sort_visits(walker, [&](NodeId node, std::uint32_t sample) {
            return mesh->stored.count(node) & (race_.has_bare_side(sample) ? 0U : 1U);
        });
    } else {
        sort_visits(walker, [](NodeId, std::uint32_t) { return 1U; });
    }
    return rows_ + 1 + kept_count_;
}

Batch Packer::write(std::uint32_t* words) const {
    std::uint32_t* offsets = words;
    Entry* entries = words + rows_ + 1;
    const std::uint32_t* rows = rows_of_.data();
    std::fill_n(offsets, rows_ + 1, 0);
    for (const Kept kept : kept_.slice(0, kept_count_)) {
        ++offsets[rows[kept.sample]];
    }
    std::partial_sum(offsets, entries, offsets);
    for (const Kept kept : kept_.slice(0, kept_count_)) {
        entries[--offsets[rows[kept.sample]]] = kept.entry;
    }
    return {offsets, entries, rows_};
}

} // namespace actimax
