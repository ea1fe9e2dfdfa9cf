#include "parallel/bounds/pair_lanes.hpp"

#include <algorithm>
#include <bit>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "parallel/bounds/pair_lanes.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t widest = 16;
constexpr hn::CappedTag<float, widest> floats;
using Vector = hn::Vec<decltype(floats)>;

/// Each error of single precision in sharing a pair is a few last bits of its weight.
constexpr float rounding = 1 + 0x1p-17F;

constexpr std::size_t most_pairs = 256;
using ByPair = std::array<float, most_pairs>;

/// Some pairs of one action that have an excess, or nearly, and what their partners are like.
struct Block {
    alignas(64) ByPair weights;
    ByPair tolls;
    ByPair means;
    ByPair roots;
    std::array<ByPair, dose_parts> rises;
    std::array<ByPair, dose_parts> costs;
    ByPair linears;
    ByPair squares;
    ByPair demands;
};

/// Returns how many it has kept. The last is repeated up to the end of a vector.
HWY_INLINE std::size_t gather(const PairMatrix::Terms& terms, std::size_t first, Toll own,
                              const Toll* tolls, const Stance* stances, float band, Block& block) {
    std::array<std::uint32_t, most_pairs> places;
    const std::size_t last = std::min(first + most_pairs, terms.partners.size());
    std::size_t size = 0;
    for (std::size_t place = first; place < last; ++place) {
        const auto [toll, cost] = tolls[terms.partners[place]];
        const float weight = rounding * std::bit_cast<float>(terms.weights[place]);
        places[size] = static_cast<std::uint32_t>(place);
        size += (1 + band) * weight > own.toll * cost + toll * own.cost ? 1 : 0;
    }
    for (std::size_t pair = 0; pair < hwy::RoundUpTo(size, hn::Lanes(floats)); ++pair) {
        const std::uint32_t place = places[std::min(pair, size - 1)];
        const Stance& other = stances[terms.partners[place]];
        block.weights[pair] = rounding * std::bit_cast<float>(terms.weights[place]);
        block.tolls[pair] = tolls[terms.partners[place]].toll;
        block.means[pair] = other.mean;
        block.roots[pair] = other.root;
        for (std::size_t part = 0; part < dose_parts; ++part) {
            block.rises[part][pair] = other.rises[part];
            block.costs[part][pair] = other.costs[part];
        }
    }
    return size;
}

/// A way's part of an excess, before the three are scaled to add up to 1.
HWY_INLINE Vector weight_of(Vector mean_load, Vector least, unsigned squarings) {
    // Too little to matter, and enough that no square is subnormal, which is slow.
    const Vector floor = hn::Set(floats, 1e-9F);
    Vector weight = hn::Max(hn::Div(least, mean_load), floor);
    for (; squarings > 0; --squarings) {
        weight = hn::Max(hn::Mul(weight, weight), floor);
    }
    return weight;
}

// An excess can go three ways: to this action, to its partner, or to the squares of both doses.
// The two actions' figures meet only in sums and products whose order does not matter.
HWY_INLINE void share_lanes(Block& block, std::size_t at, float own_toll, const Stance& own,
                            Softness softness) {
    using hn::Add, hn::Div, hn::Max, hn::Min, hn::Mul, hn::Sub;
    const auto all = [](float value) HWY_ATTR { return hn::Set(floats, value); };
    const auto of = [at](const ByPair& figures) HWY_ATTR { return hn::Load(floats, &figures[at]); };
    const Vector zero = hn::Zero(floats);
    const Vector cost = of(block.costs[0]);
    const Vector excess = Sub(
        of(block.weights), Add(Mul(all(own_toll), cost), Mul(of(block.tolls), all(own.costs[0]))));
    const Vector width = Mul(all(softness.band), of(block.weights));
    const Vector presence = Min(Div(Add(excess, width), Add(width, width)), all(1));
    const Vector smooth = Max(excess, Mul(Add(Mul(presence, presence), all(0x1p-10F)), width));

    // Who takes the excess pays for each part of the other's dose that its toll does not cover.
    Vector surplus = zero;
    Vector money = zero;
    Vector their_surplus = zero;
    Vector their_dose = zero;
    for (std::size_t part = 0; part < dose_parts; ++part) {
        const Vector over = Sub(smooth, Mul(all(own_toll), Sub(of(block.costs[part]), cost)));
        const Vector bought = hn::IfThenElseZero(hn::Gt(over, zero), of(block.rises[part]));
        surplus = Add(surplus, Mul(bought, over));
        money = Add(money, Mul(bought, of(block.costs[part])));
        const Vector their_over =
            Sub(smooth, Mul(of(block.tolls), all(own.costs[part] - own.costs[0])));
        const Vector sold = hn::IfThenElseZero(hn::Gt(their_over, zero), all(own.rises[part]));
        their_surplus = Add(their_surplus, Mul(sold, their_over));
        their_dose = Add(their_dose, sold);
    }

    const Vector least_load = all(1e-30F);
    const Vector roots = Mul(all(own.root), of(block.roots));
    const Vector if_mine = Max(Mul(all(own.mean), surplus), least_load);
    const Vector if_theirs = Max(Mul(of(block.means), their_surplus), least_load);
    const Vector if_squares = Max(Mul(roots, smooth), least_load);
    const Vector least = Min(Min(if_mine, if_theirs), if_squares);
    const Vector mine = weight_of(if_mine, least, softness.squarings);
    const Vector theirs = weight_of(if_theirs, least, softness.squarings);
    const Vector squares = weight_of(if_squares, least, softness.squarings);
    const Vector scale = Div(all(1), Add(Add(mine, theirs), squares));

    // The surplus is convex in the excess, so that of the true one is at most in proportion.
    const Vector real = Mul(scale, Max(excess, zero));
    hn::Store(Mul(Mul(real, mine), Div(surplus, smooth)), floats, &block.linears[at]);
    hn::Store(Mul(Mul(real, squares), of(block.roots)), floats, &block.squares[at]);
    const Vector of_partner =
        Add(Mul(theirs, Mul(of(block.means), their_dose)), Mul(squares, roots));
    const Vector demand = Add(Mul(mine, Mul(all(own.mean), money)), Mul(of_partner, cost));
    hn::Store(Mul(Mul(presence, scale), demand), floats, &block.demands[at]);
}

Excess share_excess_lanes(Listed listed, const PairMatrix::Terms& terms, const Toll* tolls,
                          const Stance* stances, Softness softness) {
    Block block;
    Excess sums;
    for (std::size_t first = 0; first < terms.partners.size(); first += most_pairs) {
        const std::size_t size =
            gather(terms, first, tolls[listed], tolls, stances, softness.band, block);
        for (std::size_t at = 0; at < size; at += hn::Lanes(floats)) {
            share_lanes(block, at, tolls[listed].toll, stances[listed], softness);
        }
        for (std::size_t pair = 0; pair < size; ++pair) {
            sums.linear += block.linears[pair];
            sums.square += block.squares[pair];
            sums.demand += block.demands[pair];
        }
    }
    sums.square /= 2 * stances[listed].root;
    return sums;
}

} // namespace
} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(share_excess_lanes);

Excess share_excess(Listed listed, const PairMatrix::Terms& terms, const Toll* tolls,
                    const Stance* stances, Softness softness) {
    return HWY_DYNAMIC_DISPATCH(share_excess_lanes)(listed, terms, tolls, stances, softness);
}

} // namespace actimax
#endif
