#include "parallel/bounds/kernels.hpp"

#include "core/support/prefetch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "parallel/bounds/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#ifndef ACTIMAX_KERNELS_ONCE
#define ACTIMAX_KERNELS_ONCE
namespace actimax {
namespace {

/// Sums of floats are kept in this many lanes, however wide the vectors are.
constexpr std::size_t widest = 16;

/// The entries or hits by which a prefetch is ahead.
constexpr std::ptrdiff_t lead = 48;

/// The charge is slope * min(rate, knee's rate) + max(0, chance - knee), with the knee at 1 -
/// slope.
struct ChargeTable {
    alignas(64) ByPartAndCut<float> slopes;
    alignas(64) ByPartAndCut<float> knees;
    alignas(64) ByPartAndCut<float> knee_rates;
};

const ChargeTable& charge_table() {
    static const ChargeTable table = [] {
        ChargeTable made{};
        for (std::size_t index = 0; index < made.slopes.size(); ++index) {
            const double slope = cuts()[index % cut_count].slopes[index / cut_count];
            const Chance knee = Chance::of(1 - slope);
            made.slopes[index] = static_cast<float>(slope);
            made.knees[index] = knee.chance;
            made.knee_rates[index] = knee.rate;
        }
        return made;
    }();
    return table;
}

} // namespace
} // namespace actimax
#endif

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, widest>;
constexpr Floats floats;
constexpr hn::RebindToSigned<Floats> wholes;
constexpr hn::Rebind<std::uint8_t, Floats> bytes;

/// Under SVE this is known only at run time.
HWY_INLINE std::size_t lanes() {
    return hn::Lanes(floats);
}

HWY_INLINE auto charges_at(const ChargeTable& table, std::size_t at, Chance chance) {
    const auto rate =
        hn::Min(hn::Set(floats, chance.rate), hn::Load(floats, &table.knee_rates[at]));
    const auto beyond = hn::Sub(hn::Set(floats, chance.chance), hn::Load(floats, &table.knees[at]));
    return hn::Add(hn::Mul(hn::Load(floats, &table.slopes[at]), rate),
                   hn::Max(beyond, hn::Zero(floats)));
}

void add_charge_lanes(Chance chance, float share, float* out) {
    const ChargeTable& table = charge_table();
    for (std::size_t at = 0; at < table.slopes.size(); at += lanes()) {
        const auto more = hn::Mul(hn::Set(floats, share), charges_at(table, at, chance));
        hn::StoreU(hn::Add(hn::LoadU(floats, out + at), more), floats, out + at);
    }
}

float weigh_charge_lanes(Chance chance, const float* weights) {
    const ChargeTable& table = charge_table();
    alignas(64) std::array<float, widest> sums;
    for (std::size_t lane = 0; lane < widest; lane += lanes()) {
        auto sum = hn::Zero(floats);
        for (std::size_t at = lane; at < table.slopes.size(); at += widest) {
            sum = hn::Add(sum,
                          hn::Mul(hn::LoadU(floats, weights + at), charges_at(table, at, chance)));
        }
        hn::Store(sum, floats, &sums[lane]);
    }
    for (std::size_t half = widest / 2; half > 0; half /= 2) {
        for (std::size_t lane = 0; lane < half; ++lane) {
            sums[lane] += sums[lane + half];
        }
    }
    return sums[0];
}

using ByCut = std::array<float, cut_count>;

HWY_INLINE void add_by_cut(const float* terms, ByCut& sums) {
    for (std::size_t at = 0; at < cut_count; at += lanes()) {
        hn::Store(hn::Add(hn::Load(floats, &sums[at]), hn::LoadU(floats, terms + at)), floats,
                  &sums[at]);
    }
}

HWY_INLINE float least_of(const ByCut& values) {
    auto least = hn::Load(floats, values.data());
    for (std::size_t at = lanes(); at < cut_count; at += lanes()) {
        least = hn::Min(least, hn::Load(floats, &values[at]));
    }
    return hn::GetLane(hn::MinOfLanes(floats, least));
}

struct Weighed {
    float total;
    std::uint32_t cheapest; ///< One bit for each cut.
};

/// Replaces the cuts' values by their weights, which fall from the cheapest's as a square and are
/// whole numbers.
HWY_INLINE Weighed weigh_cuts(ByCut& values, float lowest, float softness) {
    // Twelve bits for the square leave room to add up all the cuts exactly.
    constexpr float top = 64;
    const auto steepness = hn::Set(floats, top / (softness * lowest));
    auto total = hn::Zero(floats);
    std::uint32_t cheapest = 0;
    for (std::size_t at = 0; at < cut_count; at += lanes()) {
        const auto excess = hn::Sub(hn::Load(floats, &values[at]), hn::Set(floats, lowest));
        const auto root =
            hn::Max(hn::Sub(hn::Set(floats, top), hn::Mul(excess, steepness)), hn::Zero(floats));
        const auto weight = hn::ConvertTo(floats, hn::ConvertTo(wholes, hn::Mul(root, root)));
        hn::Store(weight, floats, &values[at]);
        total = hn::Add(total, weight);
        std::array<std::uint8_t, 8> set{};
        hn::StoreMaskBits(floats, hn::Eq(excess, hn::Zero(floats)), set.data());
        cheapest |= (set[0] | std::uint32_t{set[1]} << 8U) << at;
    }
    return {hn::GetLane(hn::SumOfLanes(floats, total)), cheapest};
}

HWY_INLINE void share_out(const ByCut& weights, float total, Multipliers& out) {
    // A little short, so that rounding cannot make the parts add up to more than the unit.
    const auto scale = hn::Set(floats, (multiplier_unit - 0.01F) / total);
    for (std::size_t at = 0; at < cut_count; at += lanes()) {
        const auto parts = hn::ConvertTo(wholes, hn::Mul(hn::Load(floats, &weights[at]), scale));
        hn::StoreU(hn::DemoteTo(bytes, parts), bytes, &out[at]);
    }
}

/// Gives what rounding has left to one of the cheapest cuts.
HWY_INLINE void fill_up(Multipliers& mix, std::uint32_t cheapest) {
    // No sum of the parts passes a byte, so a product adds up a word's bytes in its top one.
    const auto words = std::bit_cast<std::array<std::uint64_t, cut_count / 8>>(mix);
    const std::uint64_t given =
        std::reduce(words.begin(), words.end()) * 0x0101010101010101U >> 56U;
    std::uint8_t& part = mix[std::bit_width(cheapest | 1U) - 1];
    part = static_cast<std::uint8_t>(part + multiplier_unit - given);
}

void choose_cut_lanes(const Projection& rows, Range range, std::span<const float> charges,
                      const float* constants, float softness, Multipliers* multipliers) {
    // Rows are uneven, and each stage of sharing waits long for the one before. In loops of their
    // own, the stages of several rows overlap.
    constexpr std::size_t block = 64;
    alignas(64) std::array<ByCut, block> values;
    std::array<float, block> lowest;
    std::array<Weighed, block> weighed;
    const Fetcher fetch(charges.size_bytes());
    const auto charges_of = [start = charges.data()](Entry entry) {
        return start + (3 * std::size_t{node_of(entry)} + part_of(entry) - 1) * cut_count;
    };
    const std::span<const Entry> all = rows.entries_of(range);
    for (std::size_t first = range.first; first < range.last; first += block) {
        const std::size_t count = std::min(block, range.last - first);
        for (std::size_t row = 0; row < count; ++row) {
            // No array can hold SVE's vectors. For the others, the compiler keeps this in
            // registers.
            alignas(64) ByCut sums{};
            add_by_cut(constants, sums);
            for (const Entry& entry : rows[first + row]) {
                const float* later = charges_of(*(&entry + std::min(lead, &all.back() - &entry)));
                fetch(later);
                fetch(later + cut_count / 2);
                add_by_cut(charges_of(entry), sums);
            }
            for (std::size_t at = 0; at < cut_count; at += lanes()) {
                hn::Store(hn::Load(floats, &sums[at]), floats, &values[row][at]);
            }
        }
        for (std::size_t row = 0; row < count; ++row) {
            lowest[row] = least_of(values[row]);
        }
        for (std::size_t row = 0; row < count; ++row) {
            weighed[row] = weigh_cuts(values[row], lowest[row], softness);
        }
        for (std::size_t row = 0; row < count; ++row) {
            share_out(values[row], weighed[row].total, multipliers[first + row]);
        }
        for (std::size_t row = 0; row < count; ++row) {
            fill_up(multipliers[first + row], weighed[row].cheapest);
        }
    }
}

/// The hits are sorted by row, so the last shows how much of the array they range over.
HWY_INLINE Fetcher fetcher_for(std::span<const Hit> hits) {
    return Fetcher(hits.empty() ? 0 : hits.back().row * sizeof(Multipliers));
}

HWY_INLINE const Multipliers* later_row(std::span<const Hit> hits, std::size_t index,
                                        const Multipliers* multipliers) {
    return multipliers + hits[std::min<std::size_t>(index + lead, hits.size() - 1)].row;
}

/// Sums of 16 bits take one vector where those of 32 take two. Several of each keep a hit from
/// waiting for the one before.
void add_to_one_group(std::span<const Hit> hits, const Multipliers* multipliers,
                      std::uint32_t* sums) {
    constexpr hn::CappedTag<std::uint16_t, cut_count> halves;
    constexpr hn::Rebind<std::uint8_t, decltype(halves)> narrow;
    const Fetcher fetch = fetcher_for(hits);
    constexpr std::size_t copies = 2;
    constexpr std::size_t most_hits = copies * (0xffff / multiplier_unit);
    for (std::size_t first = 0; first < hits.size(); first += most_hits) {
        alignas(64) std::array<ByPartAndCut<std::uint16_t>, copies> small{};
        for (std::size_t index = first; index < std::min(hits.size(), first + most_hits); ++index) {
            fetch(later_row(hits, index, multipliers));
            const auto [row, target] = hits[index];
            std::uint16_t* out = &small[index % copies][(part_of(target) - 1) * cut_count];
            for (std::size_t at = 0; at < cut_count; at += hn::Lanes(halves)) {
                const auto parts = hn::PromoteTo(halves, hn::LoadU(narrow, &multipliers[row][at]));
                hn::Store(hn::Add(hn::Load(halves, out + at), parts), halves, out + at);
            }
        }
        for (std::size_t at = 0; at < 3 * cut_count; ++at) {
            sums[at] += std::uint32_t{small[0][at]} + small[1][at];
        }
    }
}

void add_multiplier_lanes(std::span<const Hit> hits, const std::uint32_t* groups,
                          const Multipliers* multipliers, std::uint32_t* sums) {
    const Fetcher fetch = fetcher_for(hits);
    for (const Hit hit : hits.first(std::min<std::size_t>(lead, hits.size()))) {
        fetch(multipliers + hit.row);
    }
    if (groups == nullptr) {
        return add_to_one_group(hits, multipliers, sums);
    }
    constexpr hn::RebindToUnsigned<Floats> words;
    for (std::size_t index = 0; index < hits.size(); ++index) {
        fetch(later_row(hits, index, multipliers));
        const auto [row, target] = hits[index];
        std::uint32_t* out =
            sums + (3 * std::size_t{groups[node_of(target)]} + part_of(target) - 1) * cut_count;
        for (std::size_t at = 0; at < cut_count; at += lanes()) {
            const auto parts = hn::PromoteTo(words, hn::LoadU(bytes, &multipliers[row][at]));
            hn::StoreU(hn::Add(hn::LoadU(words, out + at), parts), words, out + at);
        }
    }
}

} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(add_charge_lanes);
HWY_EXPORT(weigh_charge_lanes);
HWY_EXPORT(choose_cut_lanes);
HWY_EXPORT(add_multiplier_lanes);

Chance Chance::of(double chance) {
    // Beyond the knee of every slope but 0.
    constexpr double largest_rate = 100;
    return {static_cast<float>(chance),
            static_cast<float>(std::min(largest_rate, -std::log1p(-chance)))};
}

void add_charges(Chance chance, float share, float* by_part_and_cut) {
    HWY_DYNAMIC_DISPATCH(add_charge_lanes)(chance, share, by_part_and_cut);
}

float weighed_charge(Chance chance, const float* by_part_and_cut) {
    return HWY_DYNAMIC_DISPATCH(weigh_charge_lanes)(chance, by_part_and_cut);
}

void choose_cuts(const Projection& rows, Range range, std::span<const float> charges,
                 const float* constants, float softness, Multipliers* multipliers) {
    HWY_DYNAMIC_DISPATCH(choose_cut_lanes)(rows, range, charges, constants, softness, multipliers);
}

void add_multipliers(std::span<const Hit> hits, const std::uint32_t* groups,
                     const Multipliers* multipliers, std::uint32_t* sums) {
    HWY_DYNAMIC_DISPATCH(add_multiplier_lanes)(hits, groups, multipliers, sums);
}

} // namespace actimax
#endif
