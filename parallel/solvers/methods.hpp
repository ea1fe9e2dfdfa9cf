#pragma once

// A method posts its results on the board as it goes, and returns why it ended; a limit may also
// end it by an exception. `source` draws the problem's own kind of sample.

#include "parallel/solvers/quest.hpp"

namespace actimax {

/// A quest may break it off, and cuts its plan down.
StoppedBy solve_certified(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board,
                          Stock& stock, Quest* quest = nullptr);

/// With every action full there is nothing to choose, and only the value to find.
StoppedBy score_full_plan(Run& run, const Problem& problem, SampleSource& source,
                          Scoreboard& board);

StoppedBy solve_sandwich(Run& run, const Problem& problem, const LiveArcs& live_arcs,
                         SampleSource& source, Scoreboard& board);

/// Solves one problem at any budgets in turn. The certified method keeps its pool between them, and
/// has the most use of it if they fall.
class Solver {
public:
    /// `control` and `tuning` must outlive it. See `Stock` for what a sweep leaves out.
    Solver(const Strategy& strategy, const SolveOptions& options, const Control& control,
           const Tuning& tuning, bool is_sweep);

    /// With a target, this is the most to spend, and there is only one call.
    Solution solve(double budget);

    /// What it holds between solves, beside the problem.
    [[nodiscard]] std::uint64_t kept_bytes() const { return run_.memory.used() - bytes_at_first_; }

private:
    void set_budget(double budget);
    [[nodiscard]] Lease prepare();
    Solution attempt(double budget, Quest* quest);
    Solution reach_target(double budget);

    const Strategy& strategy_;
    std::optional<Problem> problem_;
    Run run_;
    std::uint64_t bytes_at_first_ = run_.memory.used();
    std::unique_ptr<LiveArcs> live_arcs_;
    std::optional<SampleSource> source_;
    std::optional<Stock> stock_;
};

/// The public `solve`, under any policy.
Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control,
               const Tuning& tuning);

} // namespace actimax
