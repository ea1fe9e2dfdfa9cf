#include "core/simulation/arc_trials.hpp"

#include "core/sampling/urns.hpp"
#include "core/simulation/list_prefetch.hpp"

#include <cstring>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simulation/arc_trials.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

static_assert(std::endian::native == std::endian::little);

constexpr hn::CappedTag<std::uint64_t, spare_marks / 4> words;
using Words = hn::Vec<decltype(words)>;

/// Lists that take about as long as a cache miss.
constexpr std::size_t lists_ahead = 16;

/// Steps whose live arcs are found together, so that their heads' cache misses overlap.
constexpr std::size_t batch_hits = 128;

/// Where the words of coins begin among the draws of a `Luck`: far beyond all its others.
constexpr std::uint64_t coin_subjects = std::uint64_t{1} << 63U;

HWY_INLINE Words mix_lanes(Words bits) {
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<30>(bits)), hn::Set(words, first_mixer));
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<27>(bits)), hn::Set(words, second_mixer));
    return hn::Xor(bits, hn::ShiftRight<31>(bits));
}

template <typename Tag> HWY_INLINE std::uint32_t bits_of(Tag tag, hn::Mask<Tag> mask) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
    return static_cast<std::uint32_t>(bits);
}

/// A bit for each of some arcs in a row.
struct Trial {
    std::uint32_t possible;
    std::uint32_t doubtful;
};

struct Coins {
    /// A list has no more words of coins than arcs, so no two lists share one.
    Coins(const Mark* of, const Waiting& waiting, ArcId first)
        : marks(of), key(waiting.luck.key_of_arcs(0) + (coin_subjects + first) * golden_gamma) {}

    static constexpr std::size_t widest = spare_marks;

    static std::size_t width() { return 4 * hn::Lanes(words); }

    HWY_INLINE Trial next(ArcId arc) {
        const std::uint64_t before = std::exchange(key, key + hn::Lanes(words) * golden_gamma);
#if HWY_TARGET == HWY_SCALAR
        Trial trial{};
        for (unsigned lane = 0; lane < 4; ++lane) {
            const auto coin = static_cast<Mark>(mix(before + golden_gamma) >> 16 * lane);
            trial.possible |= std::uint32_t{coin <= marks[arc + lane]} << lane;
            trial.doubtful |= std::uint32_t{coin == marks[arc + lane]} << lane;
        }
        return trial;
#else
        constexpr hn::Repartition<Mark, decltype(words)> d;
        const Words steps = hn::Mul(hn::Iota(words, 1), hn::Set(words, golden_gamma));
        const auto coins = hn::BitCast(d, mix_lanes(hn::Add(hn::Set(words, before), steps)));
        const auto some = hn::LoadU(d, marks + arc);
        return {~bits_of(d, hn::Lt(some, coins)), bits_of(d, hn::Eq(some, coins))};
#endif
    }

    const Mark* marks;
    std::uint64_t key;
};

struct Stretches {
    Stretches(std::span<const RoughStretch> of, const Waiting& waiting, ArcId)
        : stretches(of), key(waiting.luck.key_of_arcs(0)) {}

    static constexpr std::size_t widest = spare_marks / 2;

    /// Two vectors at a time halve the mispredicted ends of lists.
    static std::size_t width() { return 2 * hn::Lanes(words); }

    [[nodiscard]] HWY_INLINE Trial next(ArcId arc) const {
        const RoughStretch* from = stretches.data() + arc;
        std::array<RoughStretch, spare_marks / 2> last;
        if (arc + width() > stretches.size()) [[unlikely]] {
            last = {};
            std::ranges::copy(stretches.subspan(arc), last.begin());
            from = last.data();
        }
        Trial trial{};
        for (std::size_t lane = 0; lane < width(); lane += hn::Lanes(words)) {
            constexpr hn::RebindToSigned<decltype(words)> d;
            const Words some =
                hn::LoadU(words, reinterpret_cast<const std::uint64_t*>(from + lane));
            const Words steps =
                hn::Mul(hn::And(some, hn::Set(words, 0xffffffffU)), hn::Set(words, golden_gamma));
            const auto tops =
                hn::BitCast(d, hn::ShiftRight<48>(mix_lanes(hn::Add(hn::Set(words, key), steps))));
            const auto lows = hn::BitCast(d, hn::ShiftRight<48>(hn::ShiftLeft<16>(some)));
            const auto highs = hn::BitCast(d, hn::ShiftRight<48>(some));
            const auto outside = hn::Or(hn::Lt(tops, lows), hn::Lt(highs, tops));
            trial.possible |= bits_of(d, hn::Not(outside)) << lane;
            trial.doubtful |= bits_of(d, hn::Or(hn::Eq(tops, lows), hn::Eq(tops, highs))) << lane;
        }
        return trial;
    }

    std::span<const RoughStretch> stretches;
    std::uint64_t key;
};

/// The live ones among some arcs in a row.
struct Hits {
    Drawn first;
    std::uint32_t live;
};

/// Each pass takes one arc from all that have any left, so that no branch depends on the luck.
template <typename Head> void append(std::span<Hits> hits, const Head* heads, Picks& picks) {
    std::size_t some = 0;
    for (const Hits hit : hits) {
        hits[some] = hit;
        some += hit.live != 0 ? 1 : 0;
    }
    for (hits = hits.first(some); !hits.empty();) {
        picks.drawn.ensure(picks.size + hits.size());
        Drawn* drawn = picks.drawn.data() + picks.size;
        picks.size += hits.size();
        std::size_t kept = 0;
        for (const auto [first, live] : hits) {
            *drawn = first + make_drawn(std::countr_zero(live), 0);
            fetch_early(heads + position_of(*drawn++));
            hits[kept] = {first, live & (live - 1)};
            kept += (live & (live - 1)) != 0 ? 1 : 0;
        }
        hits = hits.first(kept);
    }
}

HWY_NOINLINE std::uint32_t refused(std::uint32_t doubtful, const Waiting& waiting, ArcId first,
                                   const Settle& settle) {
    std::uint32_t dead = 0;
    for (; doubtful != 0; doubtful &= doubtful - 1) {
        const int lane = std::countr_zero(doubtful);
        dead |= std::uint32_t{!settle(waiting, first + lane)} << lane;
    }
    return dead;
}

NodeId head_of(NodeId head) {
    return head;
}
NodeId head_of(const RoughStretch& stretch) {
    return stretch.head;
}

/// `Trials(source, waiting, first)` tries a node's arcs in order, by reading `items`.
template <typename Trials, typename Source, typename Item, typename Head>
HWY_INLINE void try_arcs(Frontier frontier, const ArcId* offsets, Source source, const Item* items,
                         const Head* heads, const Settle& settle, Picks& picks) {
    // In a loop of their own, the bounds' cache misses overlap. The last are there to be
    // prefetched.
    std::array<std::array<ArcId, 2>, max_frontier + lists_ahead> bounds;
    for (std::size_t place = 0; place < frontier.size(); ++place) {
        std::memcpy(&bounds[place], offsets + frontier[place].node, sizeof(bounds[place]));
    }
    std::fill_n(&bounds[frontier.size()], lists_ahead, std::array<ArcId, 2>{});
    for (std::size_t place = 0; place < lists_ahead; ++place) {
        prefetch_list<Trials::widest>(items, bounds[place].data());
    }
    std::array<Hits, batch_hits> hits;
    std::size_t size = 0;
    picks.size = 0;
    for (std::size_t place = 0; place < frontier.size(); ++place) {
        prefetch_list<Trials::widest>(items, bounds[place + lists_ahead].data());
        const Waiting& waiting = frontier[place];
        auto [arc, end] = bounds[place];
        Trials trials(source, waiting, arc);
        // An empty list takes a step too, which is faster than a mispredicted branch.
        do {
            const auto own =
                static_cast<std::uint32_t>((1ULL << std::min(end - arc, Trials::width())) - 1);
            const auto [possible, doubtful] = trials.next(arc);
            std::uint32_t live = possible & own;
            if ((doubtful & own) != 0) [[unlikely]] {
                live &= ~refused(doubtful & own, waiting, arc, settle);
            }
            // Leaving out the empty ones here was a fifth slower.
            hits[size++] = {make_drawn(arc, place), live};
            if (size == hits.size()) [[unlikely]] {
                append({hits.data(), std::exchange(size, 0)}, heads, picks);
            }
            arc += Trials::width();
        } while (arc < end);
    }
    append({hits.data(), size}, heads, picks);
    picks.found.ensure(picks.size);
    Pick* found = picks.found.data();
    for (const Drawn drawn : picks.drawn.slice(0, picks.size)) {
        const NodeId head = head_of(heads[position_of(drawn)]);
        *found++ = {head, frontier[place_of(drawn)].tag};
        fetch_early(offsets + head);
    }
}

void toss_coin_lanes(Frontier frontier, Adjacency lists, const Mark* marks, const Settle& settle,
                     Picks& picks) {
    try_arcs<Coins>(frontier, lists.offsets.data(), marks, marks, lists.neighbours.data(), settle,
                    picks);
}

void try_stretch_lanes(Frontier frontier, std::span<const ArcId> offsets,
                       std::span<const RoughStretch> stretches, const Settle& settle,
                       Picks& picks) {
    try_arcs<Stretches>(frontier, offsets.data(), stretches, stretches.data(), stretches.data(),
                        settle, picks);
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(toss_coin_lanes);
HWY_EXPORT(try_stretch_lanes);

void toss_coins(Frontier frontier, Adjacency lists, const Mark* marks, const Settle& settle,
                Picks& picks) {
    HWY_DYNAMIC_DISPATCH(toss_coin_lanes)(frontier, lists, marks, settle, picks);
}

void try_stretches(Frontier frontier, std::span<const ArcId> offsets,
                   std::span<const RoughStretch> stretches, const Settle& settle, Picks& picks) {
    HWY_DYNAMIC_DISPATCH(try_stretch_lanes)(frontier, offsets, stretches, settle, picks);
}

} // namespace actimax
#endif
