#include "parallel/solvers/plan_steps.hpp"

#include "core/math/rounding.hpp"

#include <algorithm>

namespace actimax {

std::vector<PlanStep> plan_steps(const Lattice& lattice, const StepList& steps,
                                 std::span<const double> curve, const Solution& solution) {
    if (curve.empty()) {
        return {};
    }
    const double last = solution.value.estimate;
    const double top = std::ranges::max(curve);
    const double first = solution.given ? solution.given->estimate
                         : top > 0      ? last * std::max(0.0, curve[0]) / top
                                        : 0;
    std::vector<PlanStep> totals;
    totals.reserve(steps.size());
    long double prices = 0;
    double reached = curve[0];
    for (const ActionId action : steps) {
        prices += lattice.prices()[action];
        // The correction for clipped samples is noisy, and no step can lose anything.
        reached = std::max(reached, curve[totals.size() + 1]);
        const double share = top > curve[0] ? (reached - curve[0]) / (top - curve[0]) : 1;
        totals.push_back({lattice.strategy().name(action),
                          tidy(static_cast<double>(prices * lattice.step())),
                          tidy(first + share * (last - first))});
    }
    totals.back().spent = solution.spent;
    return totals;
}

} // namespace actimax
