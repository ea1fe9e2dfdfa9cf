#pragma once

#include "parallel/measure/validation.hpp"
#include "parallel/solvers/ceilings.hpp"
#include "parallel/solvers/plan_steps.hpp"
#include "parallel/solvers/problem.hpp"
#include "parallel/solvers/selection.hpp"

#include <string_view>
#include <vector>

namespace actimax {

/// A candidate plan, with what validation found. Values are shares of the problem's total.
struct Contender {
    Quantity quantity;
    StepList steps; ///< May be empty for the plan that fills everything.
    std::vector<Seed> seeds;
    Score score;
    std::vector<double> curve{};  ///< In proportion to its value before each step, and after all.
    std::vector<double> losses{}; ///< See `losses_of`.
};

/// One of the solves on the way to a target.
struct Aim {
    double value;        ///< In the objective's unit.
    std::uint64_t solve; ///< Its number, from 1.
};

/// Keeps the best result so far, so that a run can end at any moment with true claims.
/// It alone spends delta: half on the plans' intervals, half on the ceiling on the optimum.
class Scoreboard {
public:
    /// `bounding_pools` is the number of pools that `limit_optimum` will hear from.
    Scoreboard(Run& run, const Problem& problem, SampleSource& source, unsigned bounding_pools,
               std::optional<Aim> aim = {});

    [[nodiscard]] Contender contender(Quantity quantity, StepList steps) const;
    [[nodiscard]] std::vector<Contender> contenders_of(std::span<const GreedyPlan> plans) const;

    /// Scores plans on fresh samples; they then replace the earlier plans. A given plan is scored
    /// too. Returns the samples that there was the work for.
    std::uint64_t validate(std::vector<Contender> contenders, std::uint64_t samples,
                           const Clipping& clipping, WorkLimit most = {},
                           const Prospect* prospect = nullptr);

    /// Finds what each action adds to the leading plan.
    void explain(const Pool& pool, const Probes& probes);

    /// Posts plans that have no seed, and so are worth exactly nothing.
    void post_nothing(std::vector<Contender> contenders);

    /// Takes note that the leading plan is worth this much for sure, beside the active nodes.
    void assure(double value);

    /// Makes a plan that has been validated here the only one again.
    void return_to(Contender contender);

    void limit_optimum(const PoolCeiling& ceiling) { ceilings_.add(ceiling); }

    /// The same, but of no effect until `fall_back`.
    void insure(const PoolCeiling& ceiling) { insured_.push_back(ceiling); }

    /// With an aim, these choose the plans that the guarantee is about: those that spend no more
    /// than the leading one, or all within a budget that is at least the problem's.
    void narrow_to_plan();
    void widen_to(double budget);

    /// For a call that a limit has ended or held back: takes up those ceilings, and may return
    /// to earlier plans if they were proved to be worth more than the last.
    void fall_back(bool may_return = true);

    /// Lets other fresh estimates, one a contender, say how the contenders differ. Their common
    /// level stays that of the validation, which is the more precise.
    void rank_by(std::span<const double> estimates);

    [[nodiscard]] std::span<const Contender> contenders() const { return last_.contenders; }
    [[nodiscard]] std::size_t leader() const { return last_.leader(); }
    [[nodiscard]] const Contender& best() const { return last_.contenders[leader()]; }
    [[nodiscard]] const Survey& survey() const { return survey_; }
    [[nodiscard]] double ceiling() const { return left_ < 0 ? 1 : ceilings_.limit(left_); }

    /// Of what the active nodes leave to win.
    [[nodiscard]] double ratio() const;

    /// Of the leading plan.
    [[nodiscard]] double spent() const;
    [[nodiscard]] std::vector<RunningTotal> totals() const;

    /// These two need an aim. No plan that spends less than the second is worth it.
    [[nodiscard]] bool has_reached() const { return worth(best().score.limits.low) >= aim_->value; }
    [[nodiscard]] double budget_at_least() const;

    /// The ceiling on its pool, without the confidence limit.
    [[nodiscard]] double pool_ceiling() const { return left_ < 0 ? 1 : ceilings_.on_pool(left_); }

    /// The work of one more sample in the last validation.
    [[nodiscard]] double work_each() const { return work_each_; }

    /// Throws LimitError if nothing was validated in time.
    [[nodiscard]] Solution solution(StoppedBy stopped_by) const;

private:
    /// What one validation found.
    struct Standing {
        std::vector<Contender> contenders;
        Score given{.limits = {0, 0}};

        [[nodiscard]] std::size_t leader() const;
        [[nodiscard]] double proved() const {
            return contenders.empty() ? -1 : contenders[leader()].score.limits.low;
        }
    };

    [[nodiscard]] std::vector<Spending> spending(const StepList& steps) const;
    [[nodiscard]] double worth(double share) const;
    [[nodiscard]] std::optional<double> share_of(std::optional<Aim> aim) const;
    void add_steps(Solution& solution) const;
    [[nodiscard]] Candidate candidate(const Contender& contender) const;
    [[nodiscard]] double optimum_limit() const;
    [[nodiscard]] Interval interval(const Score& score, double most) const;

    Run& run_;
    const Problem& problem_;
    double total_;
    Validator validator_;
    std::optional<Aim> aim_;
    Risk interval_risk_;
    Ceilings ceilings_;
    std::vector<PoolCeiling> insured_;
    double left_ = 0; ///< What those plans leave of the lattice's budget, or below 0 if too little.
    std::uint64_t validations_ = 0;
    Standing last_;
    Standing earlier_; ///< Empty unless it has proved more than the last.
    Survey survey_;
    double work_each_ = 0;
};

} // namespace actimax
