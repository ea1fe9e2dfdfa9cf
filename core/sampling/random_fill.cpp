#include "core/sampling/random_fill.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampling/random_fill.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void fill_lanes(std::uint64_t state, std::size_t count, std::uint64_t* out) {
    const hn::CappedTag<std::uint64_t, random_padding> tag;
    const std::size_t lanes = hn::Lanes(tag);
    auto states =
        hn::Add(hn::Set(tag, state), hn::Mul(hn::Iota(tag, 1), hn::Set(tag, golden_gamma)));
    for (std::size_t index = 0; index < count; index += lanes) {
        auto bits = hn::Xor(states, hn::ShiftRight<30>(states));
        bits = hn::Mul(bits, hn::Set(tag, first_mixer));
        bits = hn::Mul(hn::Xor(bits, hn::ShiftRight<27>(bits)), hn::Set(tag, second_mixer));
        hn::StoreU(hn::Xor(bits, hn::ShiftRight<31>(bits)), tag, out + index);
        states = hn::Add(states, hn::Set(tag, golden_gamma * lanes));
    }
}

} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(fill_lanes);

void fill_random(Random& random, std::size_t count, std::uint64_t* out) {
    HWY_DYNAMIC_DISPATCH(fill_lanes)(random.skip(count), count, out);
}

} // namespace actimax
#endif
