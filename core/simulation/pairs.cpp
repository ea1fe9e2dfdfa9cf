#include "core/simulation/pairs.hpp"

#include <algorithm>
#include <bit>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simulation/pairs.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<Runs, Pairs::widest> d;

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

constexpr auto sifted = d;

template <typename Mask> HWY_INLINE auto to_front(hn::Vec<decltype(d)> values, Mask chosen) {
    return hn::Compress(values, chosen);
}

#else

constexpr std::size_t most_sifted = 8;
constexpr hn::CappedTag<Runs, most_sifted> sifted;

/// For each set of lanes, its members in order.
constexpr auto members = [] {
    std::array<std::array<std::int32_t, most_sifted>, 1U << most_sifted> table{};
    for (std::size_t set = 0; set < table.size(); ++set) {
        for (std::size_t left = set, place = 0; left != 0; left &= left - 1) {
            table[set][place++] = std::countr_zero(left);
        }
    }
    return table;
}();

/// These instruction sets cannot compress a vector, but they can shuffle one.
template <typename Mask> HWY_INLINE auto to_front(hn::Vec<decltype(sifted)> values, Mask chosen) {
    std::array<std::uint8_t, 8> set{};
    hn::StoreMaskBits(sifted, chosen, set.data());
    return hn::TableLookupLanes(values, hn::SetTableIndices(sifted, members[set[0]].data()));
}

#endif

void drop_empty_lanes(Pairs& pairs, std::size_t first) {
    const std::size_t size = pairs.size;
    std::size_t kept = first;
    hn::StoreU(hn::Zero(sifted), sifted, &pairs.runs[size]);
    for (std::size_t at = first; at < size; at += hn::Lanes(sifted)) {
        const auto runs = hn::LoadU(sifted, &pairs.runs[at]);
        const auto chosen = hn::Ne(runs, hn::Zero(sifted));
        const auto firsts = to_front(hn::LoadU(sifted, &pairs.firsts[at]), chosen);
        const auto seconds = to_front(hn::LoadU(sifted, &pairs.seconds[at]), chosen);
        hn::StoreU(to_front(runs, chosen), sifted, &pairs.runs[kept]);
        hn::StoreU(firsts, sifted, &pairs.firsts[kept]);
        hn::StoreU(seconds, sifted, &pairs.seconds[kept]);
        kept += hn::CountTrue(sifted, chosen);
    }
    pairs.size = kept;
}

std::uint64_t count_run_lanes(const Pairs& pairs, std::span<double, group_size> by_run) {
    // A byte must hold the count of so many vectors, and of the rest.
    const std::size_t part = 254 * hn::Lanes(d);
    std::uint64_t total = 0;
    for (std::size_t first = 0; first < pairs.size; first += part) {
        const std::size_t last = std::min(pairs.size, first + part);
        const std::size_t whole = last - last % hn::Lanes(d);
        const auto rest =
            hn::IfThenElseZero(hn::FirstN(d, last - whole), hn::LoadU(d, &pairs.runs[whole]));
        // Each run has a byte of its own to count in.
        for (int shift = 0; shift < 8; ++shift) {
            const auto ones = hn::Set(d, 0x01010101U);
            auto bytes = hn::And(hn::ShiftRightSame(rest, shift), ones);
            for (std::size_t at = first; at < whole; at += hn::Lanes(d)) {
                const auto some = hn::LoadU(d, &pairs.runs[at]);
                bytes = hn::Add(bytes, hn::And(hn::ShiftRightSame(some, shift), ones));
            }
            for (int byte = 0; byte < 2; ++byte) {
                const Runs sums = hn::GetLane(hn::SumOfLanes(
                    d, hn::And(hn::ShiftRightSame(bytes, 8 * byte), hn::Set(d, 0x00ff00ffU))));
                by_run[8 * byte + shift] += sums & 0xffffU;
                by_run[8 * byte + shift + 16] += sums >> 16U;
                total += (sums & 0xffffU) + (sums >> 16U);
            }
        }
    }
    return total;
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(drop_empty_lanes);
HWY_EXPORT(count_run_lanes);

void Pairs::drop_empty(std::size_t first) {
    HWY_DYNAMIC_DISPATCH(drop_empty_lanes)(*this, first);
}

std::uint64_t Pairs::count_runs(std::span<double, group_size> by_run) const {
    return HWY_DYNAMIC_DISPATCH(count_run_lanes)(*this, by_run);
}

} // namespace actimax
#endif
