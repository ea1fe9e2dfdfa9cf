#pragma once

#include "session/session.hpp"

#include <actimax/strategy.hpp>

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace actimax::python {

/// The caller's h. It gets a node's label, and the amounts of just the actions that target it.
using NodeChance = std::function<double(const std::string& label, const Plan& amounts)>;

/// A strategy that the caller has written in Python.
struct Offers {
    std::vector<Action> actions;
    NodeChance chance; ///< Empty if the targets' curves decide.

    /// A strategy with `chance` refers to this and to the session. It never copies the function,
    /// which would take the GIL.
    [[nodiscard]] Strategy over(const Graph& graph, const app::Session& session) const;
};

} // namespace actimax::python
