#pragma once

#include "parallel/engine/pool_index.hpp"

#include <span>

namespace actimax {

/// K steps shared among the listed actions in any fractions: the primal side of the tuning.
class FractionalPlan {
public:
    /// Near `start`, but with a little for every action, since a share moves by multiplication.
    FractionalPlan(Run& run, const PoolIndex& index, const StepList& start);

    /// z, by a node's rank: the sum of its actions' chances, interpolated between whole steps.
    [[nodiscard]] std::span<const float> seed_chances() const { return seed_chances_; }

    /// Multiplies each share by a power of the load that its next step would carry.
    void move_towards(std::span<const std::uint64_t> loads, double power);

private:
    struct Share {
        double steps;
        double capacity;
        double tabled_step; ///< The whole step that its targets' `Slope`s describe.
        double load;
    };

    struct Slope {
        std::uint32_t rank;
        float start;
        float rise;
    };

    void spend_budget();
    void update_slopes(Listed listed);
    void update_seed_chances();

    Run& run_;
    const PoolIndex& index_;
    std::size_t grain_;
    Array<Share> shares_;
    Array<Slope> slopes_;
    Array<float> seed_chances_;
};

} // namespace actimax
