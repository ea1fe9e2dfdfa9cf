#include "core/simulation/stamps.hpp"

#include <numeric>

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

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

// The kernel below needs vectors that hold a table, and arrays that hold vectors.
RunCounts count_round_lanes(const Stamps* by_node, std::span<const NodePair> pairs,
                            std::span<double> by_round) {
    RunCounts by_run{};
    for (const auto [first, second] : pairs) {
        for (std::size_t run = 0; run < group_size; ++run) {
            if (const std::uint8_t stamp = std::min(by_node[first][run], by_node[second][run]);
                stamp != 0) {
                ++by_round[Stamps::round_of(stamp)];
                ++by_run[run];
            }
        }
    }
    return by_run;
}

#else

using ByteLanes = hn::CappedTag<std::uint8_t, std::size_t{2} * group_size>;

std::uint64_t sum_of(hn::Vec<ByteLanes> bytes) {
    const auto sums = hn::SumsOf8(bytes);
    return hn::GetLane(hn::SumOfLanes(hn::DFromV<decltype(sums)>(), sums));
}

hn::Vec<ByteLanes> look_up(const std::array<std::uint8_t, 16>& table, hn::Vec<ByteLanes> places) {
    return hn::TableLookupBytesOr0(hn::LoadDup128(ByteLanes(), table.data()), places);
}

/// Stamps are counted this many rounds at a time: as many as a table lookup can tell apart.
constexpr std::uint32_t window = 16;

/// Each half of a byte counts a round of its own, and so can count to this.
constexpr std::size_t half_byte = 15;

/// For each pair of rounds in a window: what the stamp at each place adds to their byte.
alignas(window) constexpr auto increments = [] {
    std::array<std::array<std::uint8_t, window>, window / 2> tables{};
    for (std::size_t round = 0; round < window; ++round) {
        tables[round / 2][round] = round % 2 == 0 ? 0x01 : 0x10;
    }
    return tables;
}();

/// Counts the stamps of the rounds from `first` on, in `max_pairs` vectors or fewer.
template <std::size_t... Pair>
void count_window(std::span<const std::uint8_t> stamps, std::uint32_t first,
                  std::array<std::uint64_t, window>& counts, std::index_sequence<Pair...>) {
    const ByteLanes d;
    alignas(2 * group_size)
        std::array<std::array<std::uint8_t, std::size_t{2} * group_size>, window>
            bytes{};
    const auto carry = [&](std::size_t pair, auto halves) HWY_ATTR {
        std::uint8_t* even = bytes[2 * pair].data();
        std::uint8_t* odd = bytes[2 * pair + 1].data();
        hn::Store(hn::Add(hn::Load(d, even), hn::And(halves, hn::Set(d, half_byte))), d, even);
        hn::Store(hn::Add(hn::Load(d, odd), hn::ShiftRight<4>(halves)), d, odd);
    };
    for (std::size_t at = 0; at < stamps.size();) {
        std::array halves{(static_cast<void>(Pair), hn::Zero(d))...};
        const std::size_t end = std::min(stamps.size(), at + half_byte * hn::Lanes(d));
        for (; at < end; at += hn::Lanes(d)) {
            const auto round = hn::Sub(hn::Set(d, Stamps::of(first)), hn::Load(d, &stamps[at]));
            // Outside the window the top bit is set, which looks up 0.
            const auto place = hn::SaturatedAdd(round, hn::Set(d, 0x80 - window));
            ((halves[Pair] = hn::Add(halves[Pair], look_up(increments[Pair], place))), ...);
        }
        (carry(Pair, halves[Pair]), ...);
    }
    for (std::size_t round = 0; round < window; ++round) {
        counts[round] += sum_of(hn::Load(d, bytes[round].data()));
    }
}

/// Moves the vectors with a stamp of this round or a later one to the front, and returns their
/// bytes. Few have one, once the first window is done.
std::size_t keep_from(std::uint32_t round, std::span<std::uint8_t> stamps) {
    const ByteLanes d;
    const auto beyond = hn::Set(d, Stamps::of(round));
    std::size_t kept = 0;
    for (std::size_t at = 0; at < stamps.size(); at += hn::Lanes(d)) {
        const auto some = hn::Load(d, &stamps[at]);
        hn::Store(some, d, &stamps[kept]);
        // Less 1, the 0 of a run without the pair is the largest number.
        kept += hn::AllFalse(d, hn::Lt(hn::Sub(some, hn::Set(d, 1)), beyond)) ? 0 : hn::Lanes(d);
    }
    return kept;
}

/// Pairs that take about as long as a cache miss. A quarter as many were slower on a large graph.
constexpr std::size_t pairs_ahead = 96;

RunCounts count_round_lanes(const Stamps* by_node, std::span<const NodePair> pairs,
                            std::span<double> by_round) {
    const RunLanes d;
    alignas(2 * group_size) std::array<std::uint8_t, max_pairs * group_size> later;
    RunCounts by_run{};
    for (const NodePair pair : pairs.first(std::min(pairs_ahead, pairs.size()))) {
        __builtin_prefetch(by_node + pair.second);
    }
    for (std::size_t run = 0; run < group_size; run += hn::Lanes(d)) {
        auto counts = hn::Zero(d);
        for (std::size_t index = 0; index < pairs.size(); ++index) {
            __builtin_prefetch(by_node +
                               pairs[std::min(index + pairs_ahead, pairs.size() - 1)].second);
            const auto lesser = hn::Min(hn::Load(d, by_node[pairs[index].first].data() + run),
                                        hn::Load(d, by_node[pairs[index].second].data() + run));
            hn::Store(lesser, d, &later[index * group_size + run]);
            counts = hn::Add(counts, hn::Min(lesser, hn::Set(d, 1)));
        }
        hn::StoreU(counts, d, &by_run[run]);
    }
    std::size_t size = pairs.size() * group_size;
    if (pairs.size() % 2 != 0) {
        std::fill_n(&later[size], group_size, 0);
        size += group_size;
    }
    auto total = std::accumulate(by_run.begin(), by_run.end(), std::uint64_t{0});
    const std::size_t part = max_pairs * hn::Lanes(ByteLanes());
    for (std::uint32_t first = 0; total > 0; first += window) {
        size = first > 0 ? keep_from(first, {later.data(), size}) : size;
        std::array<std::uint64_t, window> counts{};
        for (std::size_t at = 0; at < size; at += part) {
            count_window({&later[at], std::min(part, size - at)}, first, counts,
                         std::make_index_sequence<window / 2>());
        }
        for (std::uint32_t round = 0; round < window && total > 0; ++round) {
            by_round[first + round] += static_cast<double>(counts[round]);
            total -= counts[round];
        }
    }
    return by_run;
}

#endif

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

RunCounts count_rounds(const Stamps* by_node, std::span<const NodePair> pairs,
                       std::span<double> by_round) {
    return HWY_DYNAMIC_DISPATCH(count_round_lanes)(by_node, pairs, by_round);
}

} // namespace actimax
#endif
