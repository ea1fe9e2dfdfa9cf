#pragma once

// `compare --probabilities`: a plan for each probability, scored under them all.

#include "session/session.hpp"

namespace actimax::app {

/// Refuses what does not go with them, and chooses the probability to load the graph with.
void prepare_scenarios(Session& session);

/// `own_plans` has one for each of the arguments' `plans`.
void run_scenarios(Session& session, const Strategy& strategy, std::vector<Plan> own_plans);

} // namespace actimax::app
