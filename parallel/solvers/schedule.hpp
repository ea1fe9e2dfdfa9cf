#pragma once

#include "parallel/solvers/ratio_goal.hpp"
#include "parallel/solvers/settling.hpp"
#include "parallel/solvers/walk_limits.hpp"

#include <optional>

namespace actimax {

/// A pool small enough to give a first result within about a tenth of a second, or much sooner if
/// time or memory is short.
std::uint64_t first_pool_size(const Run& run, const Problem& problem, double sample_size);

/// The work that a certificate deserves. More actions are listed for it if the unlisted ones add
/// more than `unlisted_share` to the ceiling, unless that is already `good_enough`.
struct Effort {
    unsigned passes;
    double good_enough = 0;
    double unlisted_share = std::numeric_limits<double>::infinity();
};

/// The rounds of the certified method: as few as will reach a settled plan, or the pool size that
/// the caller fixed, within the limits on time and memory.
class Schedule {
public:
    /// `sample_size` is the work of a typical sample under the first limits.
    Schedule(const Run& run, const Problem& problem, const Scoreboard& board,
             WalkLimits first_limits, double sample_size);

    [[nodiscard]] std::uint64_t selection_samples() const {
        return static_cast<std::uint64_t>(sizes_.selection);
    }

    [[nodiscard]] std::uint64_t validation_samples() const {
        return static_cast<std::uint64_t>(sizes_.validation);
    }

    [[nodiscard]] double epsilon() const { return epsilon_; }
    [[nodiscard]] WalkLimits limits() const { return limits_; }

    /// A first plan that is worth fewer samples than this serves only to size the next round.
    [[nodiscard]] double rough_below() const;

    /// Judges a round by its validated plans, and says if it deserves a certificate.
    std::optional<Effort> review(const Selection& selection);

    /// Takes the lowest ceiling found on the round's pool. Says why to stop, or moves on.
    std::optional<StoppedBy> advance(double ceiling);

private:
    [[nodiscard]] bool is_last() const { return next_.selection <= sizes_.selection && !repeats_; }
    [[nodiscard]] Effort last_effort(double value) const;
    void plan_next(PoolSizes wanted);

    const Run& run_;
    const Problem& problem_;
    const Scoreboard& board_;
    double sample_size_;
    double largest_; ///< No pool grows beyond this.
    PoolSizes sizes_{};
    PoolSizes next_{};
    WalkLimits limits_;
    WalkLimits next_limits_;
    double dearer_ = 1;    ///< The work of a sample under the next limits, over that under these.
    bool repeats_ = false; ///< Whether a round of no more samples follows, for its limits or list.
    std::optional<StoppedBy> held_by_; ///< The limit that shrank a round, and so shaped the answer.
    Gap gap_;
    bool settled_ = false;
    RatioGoal goal_;
    double epsilon_; ///< For the cap and the certificate. It shrinks on the way to a ratio.
    double round_start_;
    double bytes_per_sample_ = 0;
    double fixed_bytes_ = 0;
};

} // namespace actimax
