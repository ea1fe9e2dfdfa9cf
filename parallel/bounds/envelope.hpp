#pragma once

#include "core/strategy/lattice.hpp"

#include <vector>

namespace actimax {

/// Some steps of one action that each carry the same load.
struct Stretch {
    double load; ///< For each unit of money.
    double cost; ///< Of them all.
};

/// No budget buys K + 1 steps, so only that many stretches can have a share of it.
void drop_hopeless(std::vector<Stretch>& stretches, const Lattice& lattice);

struct BestSteps {
    double sum = 0;
    double least = 0; ///< The load for the last of the money, or 0 if some is left.
};

/// Spends the budget on the largest loads for their price, and on the last step in part.
BestSteps spend_on_best(std::vector<Stretch>& stretches, const Lattice& lattice);

/// The least concave function above an action's loads, as stretches of falling load.
class Envelope {
public:
    /// `steps` carry at most `load` in all. Calls come in the order of their steps.
    void add(Steps steps, double load) {
        Stretch next{load - load_, static_cast<double>(steps - steps_)};
        steps_ = steps;
        load_ = load;
        // Until the end, a stretch holds its whole load, and each step costs 1.
        while (!stretches_.empty() &&
               stretches_.back().load * next.cost <= next.load * stretches_.back().cost) {
            next = {next.load + stretches_.back().load, next.cost + stretches_.back().cost};
            stretches_.pop_back();
        }
        stretches_.push_back(next);
    }

    /// Appends the stretches to `all`, and starts afresh.
    void finish(double price, std::vector<Stretch>& all) {
        for (const auto [load, steps] : stretches_) {
            if (load > 0) {
                all.push_back({load / (steps * price), steps * price});
            }
        }
        stretches_.clear();
        steps_ = 0;
        load_ = 0;
    }

private:
    std::vector<Stretch> stretches_;
    Steps steps_ = 0;
    double load_ = 0;
};

/// Calls `visit(first, last)` for blocks of the amounts from 1 to `capacity` steps. Loads only
/// rise, so a block may be priced at its first amount and loaded at its last. Each of the first
/// `exact` amounts is a block, and the later blocks lose one part in as many at the most.
template <typename Visit> void for_each_block(Steps capacity, Steps exact, Visit visit) {
    for (Steps first = 1; first <= capacity;) {
        const Steps last = std::min(capacity, first + (first - 1) / exact);
        visit(first, last);
        first = last + 1;
    }
}

} // namespace actimax
