#include "core/sampling/urns.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampling/urns.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<std::uint64_t, Urns::widest> words;
constexpr hn::RebindToSigned<decltype(words)> numbers;
using Words = hn::Vec<decltype(words)>;

HWY_INLINE Words mix_lanes(Words bits) {
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<30>(bits)), hn::Set(words, first_mixer));
    bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<27>(bits)), hn::Set(words, second_mixer));
    return hn::Xor(bits, hn::ShiftRight<31>(bits));
}

/// The product of the lower halves.
HWY_INLINE Words half_product(Words left, Words right) {
#if HWY_TARGET == HWY_SCALAR
    return hn::Mul(hn::And(left, hn::Set(words, 0xffffffffU)), right);
#else
    constexpr hn::Repartition<std::uint32_t, decltype(words)> halves;
    return hn::MulEven(hn::BitCast(halves, left), hn::BitCast(halves, right));
#endif
}

/// `scale_bits`, for sizes of 32 bits, on top of the urns' first positions. The lots are bits
/// that move a position's chance by a share of at most 2^-52 times the size.
HWY_INLINE Words pick_lanes(Words key, Words firsts, Words sizes) {
    const Words bits = mix_lanes(key);
    const Words sum = hn::Add(half_product(hn::ShiftRight<32>(bits), sizes),
                              hn::ShiftRight<32>(half_product(bits, sizes)));
    const Words lots = hn::ShiftLeft<place_bits>(hn::And(bits, hn::Set(words, lot_count - 1)));
    return hn::Add(hn::Or(firsts, lots), hn::ShiftLeft<position_shift>(hn::ShiftRight<32>(sum)));
}

/// For each set of lanes: their numbers, in four bits each.
constexpr auto lane_lists = [] {
    std::array<std::uint32_t, 1U << Urns::widest> lists{};
    for (std::uint32_t set = 0; set < lists.size(); ++set) {
        for (std::uint32_t lane = Urns::widest; lane-- > 0;) {
            lists[set] = (set >> lane & 1U) != 0 ? lists[set] << 4U | lane : lists[set];
        }
    }
    return lists;
}();

/// Highway 1.0's `Compress` copies a table on each call, and some processors take long to compress
/// straight into memory.
template <typename Mask> HWY_INLINE void append(Words values, Mask chosen, std::uint64_t*& end) {
    std::array<std::uint8_t, 8> set{};
    hn::StoreMaskBits(words, chosen, set.data());
    const Words lanes =
        hn::Shr(hn::Set(words, lane_lists[set[0]]), hn::ShiftLeft<2>(hn::Iota(words, 0)));
    const auto order = hn::IndicesFromVec(words, hn::And(lanes, hn::Set(words, Urns::widest - 1)));
    hn::StoreU(hn::TableLookupLanes(values, order), words, end);
    end += hn::CountTrue(words, chosen);
}

/// Appends to `ends[i]` the pick number i of the urns that are known to have that but not many, and
/// to the last the other urns' places.
void draw_few_lanes(const Urns& urns, std::size_t count, std::uint64_t** list_ends) {
    static_assert(few_picks == 4);
    std::array<std::uint64_t*, few_picks> ends;
    std::copy_n(list_ends, few_picks, ends.begin());
    const Words gamma = hn::Set(words, golden_gamma);
    const Words field = hn::Set(words, 0xffffU);
    for (std::size_t at = 0; at < count; at += hn::Lanes(words)) {
        Words bits = mix_lanes(hn::Load(words, &urns.keys[at]));
        const auto draw = hn::BitCast(numbers, hn::ShiftRight<49>(bits));
        const Words law = hn::Load(words, &urns.laws[at]);
        const auto mark = [&](int pick) HWY_ATTR {
            return hn::BitCast(numbers, hn::And(hn::ShiftRightSame(law, 16 * pick), field));
        };
        const auto is_tie =
            hn::Or(hn::Or(hn::Eq(draw, mark(0)), hn::Eq(draw, mark(1))), hn::Eq(draw, mark(2)));
        const auto settled =
            hn::AndNot(is_tie, hn::Lt(draw, hn::BitCast(numbers, hn::ShiftRight<48>(law))));
        const Words firsts = hn::Load(words, &urns.firsts[at]);
        const Words sizes = hn::Load(words, &urns.sizes[at]);
        const auto add_pick = [&](int pick) HWY_ATTR {
            bits = hn::Add(bits, gamma);
            append(pick_lanes(bits, firsts, sizes),
                   hn::RebindMask(words, hn::And(hn::Gt(draw, mark(pick)), settled)), ends[pick]);
        };
        add_pick(0);
        // Under LT there is never a second, and under IC there mostly is.
        if (!hn::AllFalse(numbers, hn::Gt(draw, mark(1)))) {
            add_pick(1);
            add_pick(2);
        }
        append(hn::And(firsts, hn::Set(words, max_frontier - 1)),
               hn::RebindMask(words, hn::Not(settled)), ends.back());
    }
    std::copy_n(ends.begin(), few_picks, list_ends);
}

void draw_many_lanes(std::uint64_t bits, std::uint64_t count, Drawn first, std::uint64_t size,
                     Drawn* out) {
    Words keys =
        hn::Add(hn::Set(words, bits), hn::Mul(hn::Iota(words, 1), hn::Set(words, golden_gamma)));
    for (std::uint64_t pick = 0; pick < count; pick += hn::Lanes(words)) {
        hn::StoreU(pick_lanes(keys, hn::Set(words, first), hn::Set(words, size)), words,
                   out + pick);
        keys = hn::Add(keys, hn::Set(words, hn::Lanes(words) * golden_gamma));
    }
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(draw_few_lanes);
HWY_EXPORT(draw_many_lanes);

CountLaws::CountLaws(std::uint64_t tabled, std::function<Law(std::uint64_t)> law, Loops& loops,
                     MemoryBudget& budget)
    : tabled_(tabled), law_(std::move(law)), rough_(budget, tabled + 1), exact_(budget, tabled) {
    loops.for_ranges(tabled, 1024, [&](Range range) {
        for (std::size_t code = range.first; code < range.last; ++code) {
            const auto [mean, is_single] = law_(code);
            exact_[code] = is_single ? single_thresholds(mean) : poisson_thresholds(mean);
            rough_[code] = rough_law(exact_[code]);
        }
    });
}

std::uint64_t CountLaws::count(std::uint64_t code, std::uint64_t bits) const {
    const std::uint64_t draw = bits >> 1U;
    if (code < tabled_ && draw < exact_[code].back()) {
        return static_cast<std::uint64_t>(
            std::ranges::count_if(exact_[code], [draw](std::uint64_t at) { return draw >= at; }));
    }
    const auto [mean, is_single] = law_(code);
    return is_single ? std::uint64_t{draw >= threshold(1 - mean)} : poisson_count(mean, bits);
}

std::span<const std::uint64_t> Urns::draw_few(std::size_t count, Picks& picks) {
    for (std::size_t place = count; place % widest != 0; ++place) {
        set(place, {.law = rough_law(single_thresholds(0))});
    }
    const std::size_t stride = count + widest;
    picks.drawn.ensure(picks.size + (few_picks - 1) * stride);
    Drawn* first = picks.drawn.data() + picks.size;
    std::array ends{first, first + stride, first + 2 * stride, unsettled.data()};
    HWY_DYNAMIC_DISPATCH(draw_few_lanes)(*this, count, ends.data());
    Drawn* end = ends[0];
    for (std::size_t pick = 1; pick < few_picks - 1; ++pick) {
        end = std::copy(first + pick * stride, ends[pick], end);
    }
    picks.size += static_cast<std::size_t>(end - first);
    return {unsettled.data(), ends.back()};
}

void Urns::draw_many(std::size_t place, std::uint64_t count, Picks& picks) const {
    const std::size_t at = place % capacity;
    picks.drawn.ensure(picks.size + count + widest);
    HWY_DYNAMIC_DISPATCH(draw_many_lanes)(mix(keys[at]), count, firsts[at], sizes[at],
                                          picks.drawn.data() + picks.size);
    picks.size += count;
}

} // namespace actimax
#endif
