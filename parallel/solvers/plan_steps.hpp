#pragma once

#include "core/strategy/lattice.hpp"

#include <optional>

namespace actimax {

/// What a plan has spent, and is worth, after some of its steps.
struct RunningTotal {
    double spent = 0;
    double value = 0;
};

/// Before a plan's first step and after each. The values take their shape from `curve`, and their
/// ends from better estimates. Without a curve there are none.
std::vector<RunningTotal> running_totals(const Lattice& lattice, const StepList& steps,
                                         std::span<const double> curve, std::optional<double> first,
                                         double last);

} // namespace actimax
