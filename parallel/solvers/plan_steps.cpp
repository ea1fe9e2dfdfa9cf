#include "parallel/solvers/plan_steps.hpp"

#include "core/support/precise_sum.hpp"

#include <algorithm>

namespace actimax {

std::vector<RunningTotal> running_totals(const Lattice& lattice, const StepList& steps,
                                         std::span<const double> curve, std::optional<double> first,
                                         double last) {
    if (curve.empty()) {
        return {};
    }
    const double top = std::ranges::max(curve);
    const double start = first.value_or(top > 0 ? last * std::max(0.0, curve[0]) / top : 0);
    std::vector<RunningTotal> totals{{lattice.included_cost(), start}};
    totals.reserve(curve.size());
    PreciseSum prices;
    double reached = curve[0];
    for (const ActionId action : steps) {
        prices += lattice.prices()[action];
        // The correction for clipped samples is noisy, and no step can lose anything.
        reached = std::max(reached, curve[totals.size()]);
        const double share = top > curve[0] ? (reached - curve[0]) / (top - curve[0]) : 1;
        totals.push_back({lattice.included_cost() + prices.value() * lattice.step(),
                          start + share * (last - start)});
    }
    return totals;
}

} // namespace actimax
