#pragma once

// The network that a report draws, within the command's limits. Where those leave no room for it
// there is a notice, and the result stands.

#include "report/network.hpp"
#include "session/session.hpp"

namespace actimax::app {

/// From an evaluation of `plan`, which lacks its nodes if they did not fit.
std::optional<Network> picture_of(Session& session, const Strategy& strategy, const Plan& plan,
                                  const Evaluation& evaluation, bool has_nodes);

/// From a simulation of its own.
std::optional<Network> picture_of(Session& session, const Strategy& strategy,
                                  const Solution& solution);

} // namespace actimax::app
