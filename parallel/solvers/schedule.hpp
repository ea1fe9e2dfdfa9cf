#pragma once

#include "parallel/solvers/methods.hpp"

#include <optional>

namespace actimax {

/// The stopping rule of the certified method, and the size of each round's pool.
/// It decides how good the plan is; no claim's truth depends on it.
class Schedule {
public:
    explicit Schedule(const Workbench& bench);

    /// The pool size of the round at hand.
    [[nodiscard]] std::uint64_t samples() const { return samples_; }

    /// Judges a round by its validated plans, and says whether the certificate is worth its time.
    bool review(const Pool& pool, const Selection& selection);

    /// Takes the lowest ceiling found on the round's pool. Says why to stop, or moves on.
    std::optional<StoppedBy> advance(double ceiling);

private:
    [[nodiscard]] double size_to_settle(const Selection& selection) const;
    void plan_next(double wanted);

    const Workbench& bench_;
    std::uint64_t last_size_; ///< No pool is larger.
    std::uint64_t samples_;
    std::uint64_t next_ = 0;
    StoppedBy obstacle_ = StoppedBy::samples; ///< What keeps `next_` from being larger.
    bool settled_ = false;
    double settled_ratio_ = 0;
    double round_start_ = 0;
    double bytes_per_sample_ = 0;
    double fixed_bytes_ = 0;
};

} // namespace actimax
