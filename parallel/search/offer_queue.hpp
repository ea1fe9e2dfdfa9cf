#pragma once

#include "parallel/search/gains.hpp"

#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace actimax {

/// Lazy evaluation: holds a ceiling on each action's gain, and computes true gains only until one
/// beats every other ceiling.
class OfferQueue {
public:
    /// The true gain for the price, under the plan as it stands. It may be called for several
    /// actions at once.
    using Appraise = std::function<double(Listed)>;

    OfferQueue(PlanState& state, Appraise appraise);

    /// Starts afresh from these ceilings, of which those from `fresh_above` up are tight.
    void reset(const std::function<double(Listed)>& ceiling,
               std::optional<double> fresh_above = {});

    /// No other offer is more than 1 / (1 - tolerance) times this one.
    Offer best(double tolerance = 0);

    /// After a step, the gains that were computed are no longer true. This puts them back, under
    /// the ceilings that it is given for them.
    void outdate(const std::function<double(Offer)>& ceiling);

private:
    /// Computes the true gains of up to `most` actions, whose ceilings are the highest and at
    /// least `least`.
    void appraise_top(std::size_t most, double least = 0);

    PlanState& state_;
    Appraise appraise_;
    Lease lease_;
    std::vector<Offer> heap_;    ///< Ceilings.
    std::vector<Offer> current_; ///< A heap of true gains.
    std::vector<Offer> taken_out_;
    std::size_t last_appraised_ = 0;
    /// With a tolerance: the ceilings above this have been renewed since the top was last that low.
    double fresh_above_ = std::numeric_limits<double>::infinity();
};

/// The weight of a node's appearances in a pool, in the first gain of one of the two bounds.
inline double first_weight(Quantity bound, NodeCounts counts) {
    const std::uint64_t halves = 2 * counts.common + (bound == Quantity::upper ? counts.sides : 0);
    return static_cast<double>(static_cast<std::int64_t>(halves)) / 2;
}

/// A true gain adds the same terms as its ceiling does, in another order.
inline constexpr double gain_rounding = 1 + 1e-6;

/// Where all actions are alike, a ceiling is this times the weight of the action's node.
inline double common_chance_ceiling(const Lattice& lattice) {
    return lattice.common_first_chance() * gain_rounding;
}

/// No step on an action gains more than its first would if each target's appearances had
/// `weight(node)` and none of them overlapped.
template <typename Weight>
double gain_ceiling(const Lattice& lattice, ActionId action, const Weight& weight) {
    if (lattice.capacity(action) == 0) {
        return 0;
    }
    if (lattice.strategy().curve_of_all) {
        return weight(action) * common_chance_ceiling(lattice);
    }
    double ceiling = 0;
    for (std::size_t index = 0; index < lattice.strategy().target_count(action); ++index) {
        const double appearances = weight(lattice.strategy().target(action, index).node);
        if (appearances > 0) {
            ceiling += appearances * lattice.first_chance(action, index);
        }
    }
    return ceiling * gain_rounding;
}

/// The same for a listed action and its price, by the appearances' weight in one of the bounds.
inline double offer_ceiling(const PlanLedger& plan, Listed listed, Quantity bound) {
    const PoolIndex& index = plan.index();
    const auto weight = [&](NodeId node) { return first_weight(bound, index.counts(node)); };
    return gain_ceiling(index.lattice(), index.action(listed), weight) / plan.price(listed);
}

} // namespace actimax
