#include "core/math/soft_minimum.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/math/soft_minimum.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace actimax::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void share_lanes(const float* first, const float* second, std::size_t count, unsigned sharpness,
                 std::uint32_t* shares) {
    const hn::CappedTag<float, soft_minimum_padding> tag;
    const hn::RebindToSigned<decltype(tag)> whole;
    const hn::RebindToUnsigned<decltype(tag)> packed;
    // Squaring anything smaller would soon give subnormal numbers, which are slow.
    const auto floor = hn::Set(tag, 1e-9F);
    // Half a part short, so that rounding cannot make the shares add up to more than the unit.
    const auto unit = hn::Set(tag, multiplier_unit - 0.5F);
    for (std::size_t index = 0; index < count; index += hn::Lanes(tag)) {
        auto left = hn::LoadU(tag, first + index);
        auto right = hn::LoadU(tag, second + index);
        auto rest = hn::Min(hn::Min(left, right), hn::Set(tag, 1));
        left = hn::Div(rest, left);
        right = hn::Div(rest, right);
        for (unsigned round = 0; round < sharpness; ++round) {
            left = hn::Max(hn::Mul(left, left), floor);
            right = hn::Max(hn::Mul(right, right), floor);
            rest = hn::Max(hn::Mul(rest, rest), floor);
        }
        const auto scale = hn::Div(unit, hn::Add(hn::Add(left, right), rest));
        const auto low = hn::ConvertTo(whole, hn::Mul(left, scale));
        const auto high = hn::ShiftLeft<16>(hn::ConvertTo(whole, hn::Mul(right, scale)));
        hn::StoreU(hn::BitCast(packed, hn::Or(low, high)), packed, shares + index);
    }
}

} // namespace actimax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace actimax {

HWY_EXPORT(share_lanes);

void soft_minimum(const float* first, const float* second, std::size_t count, unsigned sharpness,
                  std::uint32_t* shares) {
    HWY_DYNAMIC_DISPATCH(share_lanes)(first, second, count, sharpness, shares);
}

} // namespace actimax
#endif
