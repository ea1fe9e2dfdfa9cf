#include "core/simulation/stamps.hpp"

#include <bit>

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

HWY_INLINE hn::Mask<RunLanes> mask_of(Runs runs, std::size_t first) {
    // `LoadMaskBits` may read eight bytes.
    const std::uint64_t bits = runs >> first;
    return hn::LoadMaskBits(RunLanes(), reinterpret_cast<const std::uint8_t*>(&bits));
}

void stamp_lanes(Stamps* by_node, std::span<const Pick> nodes, std::uint8_t stamp) {
    const RunLanes d;
    const auto stamps = hn::Set(d, stamp);
    for (const auto [node, runs] : nodes) {
        for (std::size_t run = 0; run < group_size; run += hn::Lanes(d)) {
            std::uint8_t* at = by_node[node].data() + run;
            hn::Store(hn::IfThenElse(mask_of(runs, run), stamps, hn::Load(d, at)), d, at);
        }
    }
}

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

// The kernel below needs vectors that hold a table, and arrays that hold vectors.
void count_stamps(std::span<std::uint8_t> stamps, std::span<double> by_round) {
    for (const std::uint8_t stamp : stamps) {
        if (stamp != 0) {
            ++by_round[Stamps::round_of(stamp)];
        }
    }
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

/// So few that a byte can count them.
constexpr std::size_t max_vectors = 248;

/// For each pair of rounds in a window: what the stamp at each place adds to their byte.
alignas(window) constexpr auto increments = [] {
    std::array<std::array<std::uint8_t, window>, window / 2> tables{};
    for (std::size_t round = 0; round < window; ++round) {
        tables[round / 2][round] = round % 2 == 0 ? 0x01 : 0x10;
    }
    return tables;
}();

/// Counts the stamps of the rounds from `first` on, in `max_vectors` or fewer.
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
            // Outside the window the top bit is set, which looks up 0. Only x86 would ignore the
            // three bits below it.
            const auto place = hn::And(hn::SaturatedAdd(round, hn::Set(d, 0x80 - window)),
                                       hn::Set(d, 0x80 + window - 1));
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

/// Counts those that are not 0, and overwrites them. They fill whole vectors.
void count_stamps(std::span<std::uint8_t> stamps, std::span<double> by_round) {
    const std::size_t part = max_vectors * hn::Lanes(ByteLanes());
    for (std::uint32_t first = 0; !stamps.empty(); first += window) {
        std::array<std::uint64_t, window> counts{};
        for (std::size_t at = 0; at < stamps.size(); at += part) {
            count_window(stamps.subspan(at, std::min(part, stamps.size() - at)), first, counts,
                         std::make_index_sequence<window / 2>());
        }
        const std::size_t last = std::min<std::size_t>(first + window, by_round.size());
        for (std::size_t round = first; round < last; ++round) {
            by_round[round] += static_cast<double>(counts[round - first]);
        }
        stamps = stamps.first(last < by_round.size() ? keep_from(first + window, stamps) : 0);
    }
}

#endif

/// Taking all the stamps of a pair in lanes takes about as long as taking this many singly.
constexpr std::uint64_t runs_for_lanes = 3;

void count_round_lanes(const Stamps* by_node, Pairs& pairs, std::uint64_t runs,
                       std::span<double> by_round) {
    constexpr std::size_t widest = std::size_t{2} * group_size;
    constexpr std::size_t room = 8192;
    static_assert(runs_for_lanes * Pairs::capacity <= room);
    alignas(widest) std::array<std::uint8_t, room + widest> later;
    std::size_t size = 0;
    const auto count = [&]() HWY_ATTR {
        std::fill_n(&later[size], widest, 0);
        count_stamps({later.data(), piece_count(std::exchange(size, 0), widest) * widest},
                     by_round);
    };
    // Each pass takes one run from every pair, so that no branch depends on how many it has.
    while (pairs.size > 0 && runs <= runs_for_lanes * pairs.size) {
        const std::size_t taken = pairs.size;
        for (std::size_t index = 0; index < taken; ++index) {
            const Runs left = pairs.runs[index];
            const int run = __builtin_ctz(left);
            later[size + index] =
                std::min(by_node[pairs.firsts[index]][run], by_node[pairs.seconds[index]][run]);
            pairs.runs[index] = left & (left - 1);
        }
        size += taken;
        runs -= taken;
        pairs.drop_empty(0);
    }
    std::fill_n(&later[size], group_size, 0);
    size = piece_count(size, group_size) * group_size;
    const RunLanes d;
    for (std::size_t index = 0; index < pairs.size; ++index) {
        if (size == room) {
            count();
        }
        for (std::size_t run = 0; run < group_size; run += hn::Lanes(d)) {
            const auto lesser = hn::Min(hn::Load(d, by_node[pairs.firsts[index]].data() + run),
                                        hn::Load(d, by_node[pairs.seconds[index]].data() + run));
            hn::Store(hn::IfThenElseZero(mask_of(pairs.runs[index], run), lesser), d,
                      &later[size + run]);
        }
        size += group_size;
    }
    count();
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

void count_rounds(const Stamps* by_node, Pairs& pairs, std::uint64_t runs,
                  std::span<double> by_round) {
    HWY_DYNAMIC_DISPATCH(count_round_lanes)(by_node, pairs, runs, by_round);
}

} // namespace actimax
#endif
