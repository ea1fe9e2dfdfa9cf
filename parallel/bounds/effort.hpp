#pragma once

#include <limits>

namespace actimax {

/// The work that a certificate deserves. A ceiling that is not yet `good_enough`, in samples, is
/// tuned again: with the pair cut if that may help, with more actions if the unlisted ones add more
/// than `unlisted_share` to it, and with `later_passes` if those are more than `passes`.
struct Effort {
    unsigned passes = 0;
    double good_enough = std::numeric_limits<double>::infinity();
    double unlisted_share = std::numeric_limits<double>::infinity();
    unsigned later_passes = 0;
};

} // namespace actimax
