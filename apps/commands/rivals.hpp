#pragma once

#include "output/reach.hpp"
#include "report/rivals.hpp"
#include "session/session.hpp"

namespace actimax::app {

/// The baselines' plans for the same campaign at what the solution spends, as far as they are cheap
/// and the limits allow. Where that leaves none there is a notice, and the solution stands.
std::optional<Rivals> rivals_of(Session& session, const Strategy& strategy,
                                const Solution& solution, const Reach& reach);

} // namespace actimax::app
