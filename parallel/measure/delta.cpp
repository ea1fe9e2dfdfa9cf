#include "parallel/measure/delta.hpp"

#include "core/math/rounding.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {

double resolve_delta(std::optional<double> delta, double ell, std::uint64_t arcs) {
    if (!std::isfinite(ell) || ell <= 0) {
        throw InputError(fmt::format("ell is {}; give ", ell) + mention("ell") +
                         " a positive number");
    }
    if (delta && !(*delta > 0 && *delta < 1)) {
        throw InputError(fmt::format("delta is {}; give ", *delta) + mention("delta") +
                         " a number between 0 and 1");
    }
    return delta.value_or(
        std::clamp(tidy(std::pow(static_cast<double>(arcs), -ell)), 1e-300, 0.01));
}

} // namespace actimax
