#pragma once

#include <cstdint>
#include <type_traits>

namespace actimax {

/// What a sample is asked for: the activity, or one of the two DR-submodular bounds on it.
enum class Quantity : std::uint8_t { lower, activity, upper };

/// Calls `body` with the quantity as a type's `value`, so that its loops are compiled for each.
template <typename Body> auto with_known(Quantity quantity, Body body) {
    if (quantity == Quantity::lower) {
        return body(std::integral_constant<Quantity, Quantity::lower>{});
    }
    if (quantity == Quantity::upper) {
        return body(std::integral_constant<Quantity, Quantity::upper>{});
    }
    return body(std::integral_constant<Quantity, Quantity::activity>{});
}

/// H(A), H(B) and H(C): the chances that the parts of a sample hold a seed.
/// Keeping H, not the product P = 1 - H, keeps small chances exact.
struct Coverage {
    double a = 0;
    double b = 0;
    double c = 0;
};

/// The chance that either of two independent tries succeeds.
constexpr double either(double first, double second) {
    return first + (1 - first) * second;
}

constexpr Coverage either(Coverage first, Coverage second) {
    return {either(first.a, second.a), either(first.b, second.b), either(first.c, second.c)};
}

/// One sample's value, in [0, 1].
constexpr double sample_value(Quantity quantity, Coverage covered) {
    if (quantity == Quantity::lower) {
        return covered.c;
    }
    const auto [a, b, c] = covered;
    return either(c, quantity == Quantity::activity ? a * b : (a + b) / 2);
}

/// What the value rises by if each part gets a further, independent try. It is the difference of
/// two `sample_value`s, arranged so that nothing cancels.
constexpr double sample_gain(Quantity quantity, Coverage covered, Coverage tries) {
    const auto [a, b, c] = covered;
    if (quantity == Quantity::lower) {
        return (1 - c) * tries.c;
    }
    const double more_a = (1 - a) * tries.a;
    const double more_b = (1 - b) * tries.b;
    const bool both = quantity == Quantity::activity;
    const double sides = both ? a * b : (a + b) / 2;
    const double more = both ? more_a * b + more_b * (a + more_a) : (more_a + more_b) / 2;
    return (1 - c) * (tries.c * (1 - sides) + (1 - tries.c) * more);
}

/// What a sure seed in each part would add to a sample's value.
struct Pulls {
    double a;
    double b;
    double c;
};

constexpr Pulls pulls(Quantity quantity, Coverage covered) {
    const auto [a, b, c] = covered;
    if (quantity == Quantity::lower) {
        return {0, 0, 1 - c};
    }
    if (quantity == Quantity::upper) {
        return {(1 - c) * (1 - a) / 2, (1 - c) * (1 - b) / 2, (1 - c) * (1 - (a + b) / 2)};
    }
    return {(1 - c) * (1 - a) * b, (1 - c) * (1 - b) * a, (1 - c) * (1 - a * b)};
}

} // namespace actimax
