#pragma once

// The measures by which the baselines rank nodes.

#include "core/strategy/scope.hpp"
#include "parallel/runtime/run.hpp"

#include <memory>

namespace actimax {

/// What each node is worth as the next seed. Taking a node never raises another's merit.
class Merits {
public:
    Merits() = default;
    Merits(const Merits&) = delete;
    Merits& operator=(const Merits&) = delete;
    virtual ~Merits() = default;

    [[nodiscard]] virtual double of(NodeId node) const = 0;
    virtual void take(NodeId /*node*/) {}

    /// Forgets the nodes that were taken.
    virtual void restart() {}
};

/// For any baseline but the random one. `run` and `scope` must outlive the result.
std::unique_ptr<Merits> make_merits(Run& run, const Scope& scope, Baseline baseline, Model model);

} // namespace actimax
