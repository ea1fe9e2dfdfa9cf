#pragma once

#include "parallel/solvers/notices.hpp"
#include "parallel/solvers/player.hpp"
#include "parallel/solvers/target_course.hpp"

namespace actimax {

/// What the solves on the way to one target have in common. Each tells it how it is doing, and it
/// says which budget should come next.
class Quest {
public:
    /// `problem` is the one at the least budget, and `budget` the most that the caller allows.
    Quest(const Run& run, const Problem& problem, double total, double budget);

    /// In the objective's unit.
    [[nodiscard]] double value() const { return value_; }

    /// The budget for the next solve, if there is to be one.
    [[nodiscard]] std::optional<double> next_budget() const { return next_; }

    /// Begins that solve.
    Aim begin();

    /// Whether an epoch shows that its budget is not worth going on with.
    bool strays(const Scoreboard& board, const Observed& seen);

    /// Cuts a settled plan down to the first steps that can be proved to reach the target. If
    /// none can and the plan has flattened, it is cut down to those that gain something.
    void trim(Run& run, const Problem& problem, Player& player, Scoreboard& board, Observed& last);

    /// Ends the solve, and leaves the board with the claims that a caller may be given.
    void finish(Run& run, const Problem& problem, Scoreboard& board);

    [[nodiscard]] double budget_at_least() const { return at_least_; }

    /// After the last solve, if that has not reached the target.
    [[nodiscard]] Shortfall shortfall() const;

private:
    /// Goes on below a plan that has reached the target, if a cheaper one may.
    void undercut(PlanTotals totals);

    const Tuning::Target& tuning_;
    double value_;
    double share_; ///< Of what is left to win.
    double allowed_;
    BudgetRange range_;
    std::uint64_t solves_ = 0;
    double budget_ = 0;
    double too_tight_ = 0; ///< The largest budget that was given up for a larger one.
    std::optional<double> next_;
    double at_least_;
    bool is_flat_ = false;
    bool has_plan_ = false; ///< Whether the range now ends below a plan that reaches the target.
};

} // namespace actimax
