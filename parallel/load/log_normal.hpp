#pragma once

#include "core/support/random.hpp"
#include "parallel/load/degree_law.hpp"

namespace actimax {

/// Beyond this, most weights are too small for the 32 bits in which the generator holds them.
inline constexpr double max_sigma = 4;

/// Degrees in proportion to exp(sigma z), for a standard normal z on condition that it lies below
/// a cut. The cut is placed so that the largest degree and the mean are both as asked.
class LogNormal {
public:
    explicit LogNormal(const GenerateOptions& options);

    [[nodiscard]] NodeWeights draw(Random& random) const;

private:
    [[nodiscard]] double mean_below(double cut) const;
    /// For a rank from 0 to 1.
    [[nodiscard]] double weight(double rank) const;

    double sigma_;
    bool undirected_;
    double cut_ = 0;
    double share_below_cut_ = 0;
    double matched_weight_ = 0; ///< What a node gets from the matching, and needs no weight for.
};

} // namespace actimax
