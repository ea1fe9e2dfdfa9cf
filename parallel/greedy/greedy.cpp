#include "parallel/greedy/greedy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {

Greedy::Greedy(Run& run, const PoolIndex& index, Quantity quantity)
    : quantity_(quantity), state_(run, index), least_gain_(std::numeric_limits<double>::max()) {
    std::unique_ptr<Gains> activity_gains;
    if (quantity == Quantity::activity) {
        activity_gains = has_one_node_actions(index.lattice().strategy())
                             ? make_incremental_gains(state_)
                             : make_drifting_gains(state_);
    }
    Gains& gains = activity_gains ? *activity_gains : bound_gains();
    const Steps steps = index.lattice().steps();
    for (Steps step = 0; step < steps; ++step) {
        run.check();
        run.monitor.report("selecting", step, steps);
        Offer offer = gains.best();
        least_gain_ = std::min(least_gain_, offer.gain);
        if (offer.gain == 0) {
            offer = bound_gains().best();
        }
        if (offer.gain == 0) {
            break;
        }
        gains.take(offer.action);
    }
}

LazyGains& Greedy::bound_gains() {
    if (!bound_gains_) {
        bound_gains_.emplace(state_, quantity_ == Quantity::lower ? quantity_ : Quantity::upper);
    }
    return *bound_gains_;
}

double Greedy::optimum_ceiling(double unlisted) {
    const double steps = state_.index().lattice().steps();
    const double value = state_.value(quantity_);
    const double by_gains = value + bound_gains().best_further_gains(unlisted);
    const double by_guarantee = value / (1 - std::pow(1 - 1 / steps, steps));
    // Coverage is stored in single precision, and each step may round it.
    return std::min(by_gains, by_guarantee) * (1 + (steps + 16) * 0x1p-23);
}

} // namespace actimax
