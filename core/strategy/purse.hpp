#pragma once

#include "core/support/precise_sum.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace actimax {

/// A number of steps.
using Steps = std::uint32_t;

/// No count of steps is larger.
inline constexpr double steps_limit = 1e9;

/// 0.6 / 0.2 is 2.9999999999999996, and is meant as 3.
inline constexpr double step_slack = 1e-12;

/// What is left of a budget. Money is counted in steps of price 1.
class Purse {
public:
    explicit Purse(double budget) : left_(budget * (1 + step_slack)) {}

    [[nodiscard]] double left() const { return left_.value(); }
    [[nodiscard]] bool affords(double price) const { return price <= left(); }

    /// The steps of this price that it can pay for.
    [[nodiscard]] Steps buys(double price) const {
        return static_cast<Steps>(std::clamp(std::floor(left() / price), 0.0, steps_limit));
    }

    void pay(double price, Steps steps = 1) { left_ += -price * steps; }

private:
    /// This keeps a million payments within the slack.
    PreciseSum left_;
};

} // namespace actimax
