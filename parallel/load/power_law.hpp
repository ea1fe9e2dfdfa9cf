#pragma once

#include "core/support/random.hpp"
#include "parallel/load/degree_law.hpp"

#include <cmath>

namespace actimax {

/// The weight (1 + rank / plateau)^-power of each rank from 0 to 1.
class PowerLaw {
public:
    explicit PowerLaw(const GenerateOptions& options)
        : power_(1 / (options.exponent - 1)), undirected_(options.undirected) {
        const auto nodes = static_cast<double>(options.nodes);
        const auto arcs = static_cast<double>(options.arcs);
        const double wanted_mean = arcs / nodes / top_degree(options, 2 * std::sqrt(arcs));
        for (plateau_ = 1 / nodes; plateau_ < 1000 && mean() < wanted_mean;) {
            plateau_ *= 1.05;
        }
    }

    [[nodiscard]] NodeWeights draw(Random& random) const {
        const double rank = random.unit();
        // Those who are much followed tend to follow many.
        const double blur = undirected_ ? 1 : std::exp2(4 * random.unit() - 2);
        return {.as_head = weight(rank), .as_tail = weight(rank * blur)};
    }

private:
    [[nodiscard]] double weight(double rank) const {
        return std::pow(1 + rank / plateau_, -power_);
    }

    [[nodiscard]] double mean() const {
        const double span = std::log1p(1 / plateau_);
        const double rise = 1 - power_;
        return plateau_ * (rise == 0 ? span : std::expm1(rise * span) / rise);
    }

    double power_;
    bool undirected_;
    double plateau_ = 1;
};

} // namespace actimax
