#pragma once

#include "output/reach.hpp"
#include "report/network.hpp"
#include "session/session.hpp"

namespace actimax::app {

/// The network that a report draws, within the command's limits. Where those leave no room for it
/// there is a notice, and the result stands.
std::optional<Network> picture_of(Session& session, const Strategy& strategy, const Plan& plan,
                                  const Reach& reach);

} // namespace actimax::app
