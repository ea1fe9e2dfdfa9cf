#pragma once

// The course of the certified method, as pure functions. It decides how good the plan gets and how
// soon; no claim's truth depends on it.
//
// A limit leaves that course exactly as it would be without one, until it has to hold an epoch
// back. From then on the call cannot end `converged`.

#include "parallel/bounds/effort.hpp"
#include "parallel/solvers/epoch.hpp"

namespace actimax {

/// A certificate for the epoch that has just been played.
struct Proof {
    Effort effort;
    /// Whether it is only for the case that a later epoch is cut short. It then steers nothing.
    bool is_insurance = false;
};

/// If there is a proof to be made, that comes first, and the question is then asked again.
struct Decision {
    std::optional<Proof> proof{};
    std::optional<Epoch> epoch{}; ///< Nothing ends the call.
    StoppedBy reason = StoppedBy::converged;
    std::optional<StoppedBy> held_by{}; ///< The limit that has changed the course, now or before.
};

/// A pool small enough for a first result within about a tenth of a second. A sample takes
/// `sample_work` to draw and to search.
double first_pool_size(double sample_work, double epsilon, const Tuning& tuning);

Epoch first_epoch(double sample_work, const Goal& goal, const Allowance& allowance,
                  const Tuning& tuning);

/// The first epoch on a pool that another budget has left, whose last epoch was `seen`. The new
/// plan is expected to be worth `share` of that one.
Epoch resumed_epoch(Observed seen, double share, const Goal& goal, const Allowance& allowance,
                    const Tuning& tuning);

Decision next_epoch(const Observed& seen, const Goal& goal, const Allowance& allowance,
                    const Tuning& tuning);

/// What to try when an epoch did not fit the memory, if anything. `last` is the last one that did.
std::optional<Epoch> smaller_epoch(Epoch refused, const std::optional<Observed>& last,
                                   const Tuning& tuning);

} // namespace actimax
