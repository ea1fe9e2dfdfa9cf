#include "parallel/measure/series.hpp"

#include "core/math/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The usual rule of thumb for when a mean is near enough to normal.
constexpr std::uint64_t fewest_for_normal = 30;

double mean_of(const Series& series) {
    return std::clamp(series.least + series.draws.mean(), series.least, series.most);
}

Limits proved_limits(const Series& series, Risk risk) {
    const auto& [draws, least, most, unit] = series;
    const double width = most - least;
    if (width <= 0) {
        return {least, most};
    }
    const auto count = static_cast<double>(draws.count);
    const double scaled = std::clamp(draws.mean() / width, 0.0, 1.0);
    const double squares =
        draws.variance() * (count - 1) / (width * width) + count * scaled * scaled;
    const Limits limits = confidence_limits({draws.count, count * scaled, squares}, risk);
    return {least + width * limits.low, least + width * limits.high};
}

Estimate estimate_within(const Series& series, Limits limits) {
    const double unit = series.unit;
    return {{series.estimate(), tidy(unit * limits.low), tidy(unit * limits.high)},
            tidy(unit * series.draws.standard_error())};
}

} // namespace

double Series::estimate() const {
    return tidy(unit * mean_of(*this));
}

Estimate Series::proved(Risk risk) const {
    return estimate_within(*this, proved_limits(*this, risk));
}

Estimate Series::approximate(Risk risk) const {
    const Limits sure = proved_limits(*this, risk);
    const double error = draws.standard_error();
    const double mean = mean_of(*this);
    if (draws.count < fewest_for_normal || error == 0 || mean <= least || mean >= most) {
        return estimate_within(*this, sure);
    }
    const double z = normal_quantile(risk.split(2));
    const auto radius = [&](double distance_from_far_end) {
        const double skew = z * error * error / (2 * distance_from_far_end);
        return z * (skew + std::hypot(skew, error));
    };
    return estimate_within(*this, {std::max(sure.low, mean - radius(most - mean)),
                                   std::min(sure.high, mean + radius(mean - least))});
}

} // namespace actimax
