#pragma once

#include <limits>

namespace actimax {

/// The work that a certificate deserves. More actions are listed for it if the unlisted ones add
/// more than `unlisted_share` to the ceiling, unless that is already `good_enough`, in samples.
struct Effort {
    unsigned passes = 0;
    double good_enough = 0;
    double unlisted_share = std::numeric_limits<double>::infinity();
    unsigned later_passes =
        0; ///< If more than `passes`, a ceiling that is not good enough gets these.
};

} // namespace actimax
