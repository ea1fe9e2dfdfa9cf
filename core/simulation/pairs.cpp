#include "core/simulation/pairs.hpp"

#include <algorithm>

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

void drop_empty_lanes(Pairs& pairs, std::size_t first) {
    const std::size_t size = pairs.size;
    std::size_t kept = first;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // Only these have an instruction to compress.
    hn::StoreU(hn::Zero(d), d, &pairs.runs[size]);
    for (std::size_t at = first; at < size; at += hn::Lanes(d)) {
        const auto chosen = hn::Ne(hn::LoadU(d, &pairs.runs[at]), hn::Zero(d));
        for (Runs* column : {pairs.firsts.data(), pairs.seconds.data(), pairs.runs.data()}) {
            hn::StoreU(hn::Compress(hn::LoadU(d, column + at), chosen), d, column + kept);
        }
        kept += hn::CountTrue(d, chosen);
    }
#else
    for (std::size_t at = first; at < size; ++at) {
        const Runs runs = pairs.runs[at];
        pairs.set(kept, {pairs.firsts[at], pairs.seconds[at]}, runs);
        kept += runs != 0 ? 1 : 0;
    }
#endif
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
