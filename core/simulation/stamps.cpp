#include "core/simulation/stamps.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simulation/stamps.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using RunLanes = hn::CappedTag<std::uint8_t, group_size>;
using ByteLanes = hn::CappedTag<std::uint8_t, 2 * group_size>;

void stamp_lanes(Stamps* by_node, std::span<const Pick> nodes, std::uint8_t stamp) {
    const RunLanes d;
    const auto stamps = hn::Set(d, stamp);
    for (const auto [node, runs] : nodes) {
        for (std::size_t run = 0; run < group_size; run += hn::Lanes(d)) {
            // `LoadMaskBits` may read eight bytes.
            const std::uint64_t bits = runs >> run;
            const auto chosen = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
            std::uint8_t* at = by_node[node].data() + run;
            hn::Store(hn::IfThenElse(chosen, stamps, hn::Load(d, at)), d, at);
        }
    }
}

std::uint64_t sum_of(hn::Vec<ByteLanes> bytes) {
    const auto sums = hn::SumsOf8(bytes);
    return hn::GetLane(hn::SumOfLanes(hn::DFromV<decltype(sums)>(), sums));
}

/// Counts a round's stamps and those of the round after it.
std::array<std::uint64_t, 2> count_two(std::span<const std::uint8_t> stamps, std::uint32_t round) {
    const ByteLanes d;
    const auto first = hn::Set(d, Stamps::of(round));
    const auto second = hn::Set(d, Stamps::of(round + 1));
    std::array<std::uint64_t, 2> counts{};
    for (std::size_t at = 0; at < stamps.size();) {
        auto firsts = hn::Zero(d);
        auto seconds = hn::Zero(d);
        const std::size_t end = std::min(stamps.size(), at + max_pairs * hn::Lanes(d));
        for (; at < end; at += hn::Lanes(d)) {
            const auto some = hn::Load(d, &stamps[at]);
            firsts = hn::Sub(firsts, hn::VecFromMask(d, hn::Eq(some, first)));
            seconds = hn::Sub(seconds, hn::VecFromMask(d, hn::Eq(some, second)));
        }
        counts[0] += sum_of(firsts);
        counts[1] += sum_of(seconds);
    }
    return counts;
}

void count_round_lanes(const Stamps* by_node, std::span<const NodePair> pairs, std::uint64_t total,
                       std::span<double> by_round) {
    const RunLanes d;
    alignas(2 * group_size) std::array<std::uint8_t, max_pairs * group_size> later;
    std::size_t size = 0;
    for (const auto [first, second] : pairs) {
        for (std::size_t run = 0; run < group_size; run += hn::Lanes(d)) {
            const auto lesser = hn::Min(hn::Load(d, by_node[first].data() + run),
                                        hn::Load(d, by_node[second].data() + run));
            hn::Store(lesser, d, &later[size + run]);
        }
        size += group_size;
    }
    if (pairs.size() % 2 != 0) {
        std::fill_n(&later[size], group_size, 0);
        size += group_size;
    }
    for (std::uint32_t round = 0; total > 0; round += 2) {
        const std::array<std::uint64_t, 2> counts = count_two({later.data(), size}, round);
        for (std::uint32_t next = 0; next < 2 && total > 0; ++next) {
            by_round[round + next] += static_cast<double>(counts[next]);
            total -= counts[next];
        }
    }
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(stamp_lanes);
HWY_EXPORT(count_round_lanes);

void stamp_runs(Stamps* by_node, std::span<const Pick> nodes, std::uint8_t stamp) {
    HWY_DYNAMIC_DISPATCH(stamp_lanes)(by_node, nodes, stamp);
}

void count_rounds(const Stamps* by_node, std::span<const NodePair> pairs, std::uint64_t total,
                  std::span<double> by_round) {
    HWY_DYNAMIC_DISPATCH(count_round_lanes)(by_node, pairs, total, by_round);
}

} // namespace actimax
#endif
