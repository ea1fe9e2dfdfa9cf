#pragma once

// The plain numbers by which the certified method steers. Nothing here refers to a pool, a thread
// or a clock, so a test can state any situation.

#include "parallel/runtime/tuning.hpp"

#include <actimax/solve.hpp>

#include <limits>
#include <optional>

namespace actimax {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The sizes of one epoch's two pools.
struct PoolSizes {
    double selection = 0;
    double validation = 0;
};

/// How much more a plan was worth on a pool of so many samples than on fresh ones, at the most.
struct Gap {
    double share = unlimited;
    double samples = 1;
};

/// What an epoch is to do, and what it should remember of those before it.
struct Epoch {
    PoolSizes sizes;
    WalkLimits walk;
    double epsilon = 0; ///< For the quota and the certificate. It shrinks on the way to a ratio.
    bool is_first = false;
    double sampling_seconds = unlimited; ///< After these, the pool stops growing.
    double safe_samples = unlimited;     ///< A pool of so many is expected to fit the memory.
    Gap earlier_gap{};
    double earlier_ratio = 0; ///< Of the last epoch whose plan had settled.
};

/// What fresh samples say of an epoch's walk limits.
struct WalkVerdict {
    WalkLimits wanted;
    bool adequate = true; ///< Whether the epoch's own limits will do for a result.
    double dearer = 1;    ///< The work of a sample under the wanted quota, over that under its own.
};

/// An epoch's leading plan. Values are shares of the total.
struct PlanEvidence {
    double on_pool = 0; ///< Of all its steps.
    double fresh = 0;
    double clipping_loss = 0; ///< The share by which clipping overstates it.
    /// The samples that would give its mean a relative standard error of 1.
    double pool_spread = 0;
    double fresh_spread = 0;
    /// The work of one more sample: to draw it, to search it, and to validate on it.
    double drawing_work = 1;
    double search_work = 1;
    double fresh_work = 1;

    [[nodiscard]] double pool_work() const { return drawing_work + search_work; }
};

/// What an epoch took. Bytes and seconds are those of its whole pool, whichever epoch drew it.
struct Expense {
    double work_per_sample = 0;
    double pool_bytes = 0;
    double search_bytes = 0; ///< Of the index and of greedy.
    double peak_bytes = 0;
    double sampling_seconds = 0;
    double other_seconds = 0;
};

/// What an epoch has shown.
struct Observed {
    Epoch asked;
    PoolSizes sizes; ///< As drawn.
    PlanEvidence plan;
    WalkVerdict walk;
    double ceiling = 1;     ///< On the pool, as a share of the total.
    double ratio = 0;       ///< As proved.
    bool is_exact = false;  ///< Whether greedy has tried every plan.
    bool is_proved = false; ///< Whether the epoch has had its certificate.
    Expense expense{};
};

/// What the caller has asked for.
struct Goal {
    double epsilon = 0;
    std::optional<double> ratio{};
    bool is_fixed = false;           ///< Whether the pools are to have just `most_samples`.
    double most_samples = unlimited; ///< Or else where a very rare event is given up.
};

/// How the call stands with its limits.
struct Allowance {
    double seconds = unlimited; ///< In all.
    double seconds_left = unlimited;
    double bytes = unlimited;
    std::optional<StoppedBy> held_by{}; ///< The limit that has changed the call's course.
};

} // namespace actimax
