// Most lists are short, and a loop over each would mispredict its end while it waits for the cache.
// So the lists are first copied end to end, in whole vectors, and one long loop looks up the tails.

#include "core/simulation/active_arcs.hpp"

#include "core/simulation/list_prefetch.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simulation/active_arcs.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Node numbers are below 2^31, and more instruction sets compare signed ones.
constexpr hn::CappedTag<std::int32_t, Pairs::widest> lanes;

/// Lists that take about as long as a cache miss.
constexpr std::size_t lists_ahead = 16;

/// Under a millisecond of work, after which the visitor may want to stop.
constexpr std::size_t most_unvisited = std::size_t{1} << 15U;

HWY_INLINE hn::Vec<decltype(lanes)> load(const std::uint32_t* from) {
    return hn::LoadU(lanes, reinterpret_cast<const std::int32_t*>(from));
}

HWY_INLINE void store(hn::Vec<decltype(lanes)> values, std::uint32_t* to) {
    hn::StoreU(values, lanes, reinterpret_cast<std::int32_t*>(to));
}

HWY_INLINE std::uint64_t bits_below(hn::Vec<decltype(lanes)> nodes,
                                    hn::Vec<decltype(lanes)> bound) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(lanes, hn::Lt(nodes, bound), reinterpret_cast<std::uint8_t*>(&bits));
    return bits;
}

template <bool OnlyRising>
void find_among(Adjacency in_lists, const Runs* active, std::span<const NodeId> heads,
                const VisitPairs& visit) {
    const ArcId* offsets = in_lists.offsets.data();
    const std::span<const NodeId> tails = in_lists.neighbours;
    // Most lists should take one step.
    constexpr std::size_t width = OnlyRising ? Pairs::widest : Pairs::slack;
    std::array<NodeId, width> last_tails{};
    Pairs pairs;
    std::size_t size = 0;
    std::size_t read = 0;
    const auto sift = [&](std::size_t enough) HWY_ATTR {
        read += size - pairs.size;
        store(hn::Zero(lanes), &pairs.seconds[size]);
        for (std::size_t at = pairs.size; at < size; at += hn::Lanes(lanes)) {
            store(hn::And(load(&pairs.runs[at]),
                          hn::GatherIndex(lanes, reinterpret_cast<const std::int32_t*>(active),
                                          load(&pairs.seconds[at]))),
                  &pairs.runs[at]);
        }
        pairs.drop_empty(std::exchange(pairs.size, size));
        if (pairs.size >= enough || read >= most_unvisited) {
            visit(pairs, std::exchange(read, 0));
            pairs.size = 0;
        }
        size = pairs.size;
    };
    for (std::size_t index = 0; index < heads.size(); ++index) {
        const auto ahead = [&](std::size_t lists) {
            return heads[std::min(index + lists, heads.size() - 1)];
        };
        __builtin_prefetch(offsets + ahead(2 * lists_ahead));
        __builtin_prefetch(active + ahead(2 * lists_ahead));
        const ArcId* soon = offsets + ahead(lists_ahead);
        prefetch_list<width>(tails.data(), soon);

        const NodeId head = heads[index];
        const auto runs = hn::Set(lanes, static_cast<std::int32_t>(active[head]));
        const auto own = hn::Set(lanes, static_cast<std::int32_t>(head));
        const ArcId end = active[head] != 0 ? offsets[head + 1] : 0;
        for (ArcId arc = offsets[head]; arc < end; arc += width) {
            const NodeId* from = &tails[arc];
            if (arc + width > tails.size()) [[unlikely]] {
                std::ranges::copy(tails.subspan(arc), last_tails.begin());
                from = last_tails.data();
            }
            std::size_t lower = 0;
            std::size_t taken = std::min(width, end - arc);
            for (std::size_t at = 0; at < width; at += hn::Lanes(lanes)) {
                const auto some = load(from + at);
                store(own, &pairs.firsts[size + at]);
                store(some, &pairs.seconds[size + at]);
                store(runs, &pairs.runs[size + at]);
                lower |= bits_below(some, own) << at;
            }
            if constexpr (OnlyRising) {
                // A list is sorted, so the lower tails come first.
                taken = std::min<std::size_t>(taken, std::countr_one(lower));
            }
            size += taken;
            if (size + width > Pairs::capacity) {
                sift(Pairs::capacity / 2);
            }
            if (taken < width) {
                break;
            }
        }
    }
    sift(0);
}

void find_active_lanes(Adjacency in_lists, const Runs* active, std::span<const NodeId> heads,
                       bool only_rising, const VisitPairs& visit) {
    (only_rising ? find_among<true> : find_among<false>)(in_lists, active, heads, visit);
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(find_active_lanes);

void find_active_arcs(Adjacency in_lists, const Runs* active, std::span<const NodeId> heads,
                      bool only_rising, const VisitPairs& visit) {
    HWY_DYNAMIC_DISPATCH(find_active_lanes)(in_lists, active, heads, only_rising, visit);
}

} // namespace actimax
#endif
