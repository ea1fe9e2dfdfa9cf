#pragma once

// The one simulation of a plan that its outcomes, its groups and a report's picture come from.

#include "output/reach.hpp"
#include "session/session.hpp"

#include <exception>

namespace actimax::app {

/// Counting by node takes memory that the value does not need, and must not be what loses it.
/// `lack_of_nodes` then gets the reason why there is no table for --nodes.
Reach reach_of(Session& session, const Strategy& strategy, const Plan& plan,
               std::exception_ptr& lack_of_nodes);

/// Simulates only if the arguments ask for something that needs it. Where the limits leave no
/// room there is a notice, and the solution stands.
Reach reach_of(Session& session, const Strategy& strategy, const Solution& solution);

} // namespace actimax::app
