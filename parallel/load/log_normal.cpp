#include "parallel/load/log_normal.hpp"

#include <limits>
#include <numbers>

namespace actimax {
namespace {

/// Less than one of the 2^30 nodes that a graph may have would lie above this.
constexpr double highest_cut = 6.2;
/// Here degrees are nearly equal, and the share below the cut is still far from underflow.
constexpr double lowest_cut = -20;
/// These place the cut to 1e-8, far finer than `normal_quantile` is.
constexpr int halvings = 32;
/// Of the logarithms of a node's two degrees: about what the power law's blur gives its ranks.
constexpr double correlation = 0.8;

double normal_share_below(double z) {
    return std::erfc(-z / std::numbers::sqrt2) / 2;
}

/// Its inverse, to 0.00045: formula 26.2.23 of Abramowitz and Stegun.
double normal_quantile(double share) {
    const double tail = std::max(std::min(share, 1 - share), std::numeric_limits<double>::min());
    const double t = std::sqrt(-2 * std::log(tail));
    const double z = t - (2.515517 + t * (0.802853 + t * 0.010328)) /
                             (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    return share < 0.5 ? -z : z;
}

} // namespace

LogNormal::LogNormal(const GenerateOptions& options)
    : sigma_(options.sigma), undirected_(options.undirected) {
    const auto nodes = static_cast<double>(options.nodes);
    const double mean_degree = static_cast<double>(options.arcs) / nodes;
    const double wanted_mean = mean_degree / top_degree(options, nodes);
    double low = lowest_cut;
    cut_ = highest_cut;
    for (int step = 0; step < halvings; ++step) {
        const double middle = (low + cut_) / 2;
        (mean_below(middle) > wanted_mean ? low : cut_) = middle;
    }
    share_below_cut_ = normal_share_below(cut_);
    // In a directed graph, half of the nodes are the matching's tails and half its heads.
    const double matched_degree = undirected_ ? 1 : 0.5;
    matched_weight_ = matched_degree / mean_degree * mean_below(cut_);
}

NodeWeights LogNormal::draw(Random& random) const {
    const double rank = random.unit();
    const double as_head = weight(rank);
    if (undirected_) {
        return {as_head, as_head};
    }
    // Mixing normals gives a second rank that is near the first, and uniform too.
    const double z = correlation * normal_quantile(rank) +
                     std::sqrt(1 - correlation * correlation) * normal_quantile(random.unit());
    return {as_head, weight(normal_share_below(z))};
}

double LogNormal::mean_below(double cut) const {
    return std::exp(sigma_ * (sigma_ / 2 - cut)) * normal_share_below(cut - sigma_) /
           normal_share_below(cut);
}

double LogNormal::weight(double rank) const {
    const double z = normal_quantile(rank * share_below_cut_);
    return std::clamp(std::exp(sigma_ * (z - cut_)) - matched_weight_, 0.0, 1.0);
}

} // namespace actimax
