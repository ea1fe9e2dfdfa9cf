#pragma once

#include "core/math/tail_bounds.hpp"

#include <actimax/solve.hpp>

namespace actimax {

/// One random quantity: its draws, the least and the most that a draw can be, and their unit.
struct Series {
    Moments draws; ///< Each less `least`.
    double least;
    double most;
    double unit;

    [[nodiscard]] double estimate() const;

    /// True at any count, but wide when the range is far larger than the mean.
    [[nodiscard]] Estimate proved(Risk risk) const;

    /// The normal approximation in Wilson's form, which stays honest when few draws differ.
    [[nodiscard]] Estimate approximate(Risk risk) const;
};

} // namespace actimax
