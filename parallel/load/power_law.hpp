#pragma once

#include <actimax/load.hpp>

#include <algorithm>
#include <cmath>

namespace actimax {

/// The weight (1 + rank / plateau)^-power of each rank from 0 to 1.
class PowerLaw {
public:
    explicit PowerLaw(const GenerateOptions& options) : power_(1 / (options.exponent - 1)) {
        const auto nodes = static_cast<double>(options.nodes);
        const auto arcs = static_cast<double>(options.arcs);
        const double wanted_mean = arcs / nodes / std::min(2 * std::sqrt(arcs), nodes - 1);
        for (plateau_ = 1 / nodes; plateau_ < 1000 && mean() < wanted_mean;) {
            plateau_ *= 1.05;
        }
    }

    [[nodiscard]] double weight(double rank) const {
        return std::pow(1 + rank / plateau_, -power_);
    }

private:
    [[nodiscard]] double mean() const {
        const double span = std::log1p(1 / plateau_);
        const double rise = 1 - power_;
        return plateau_ * (rise == 0 ? span : std::expm1(rise * span) / rise);
    }

    double power_;
    double plateau_ = 1;
};

} // namespace actimax
