#pragma once

#include "parallel/measure/validation.hpp"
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
    std::vector<double> curve{}; ///< In proportion to its value before each step, and after all.
};

/// Keeps the best result so far, so that a run can end at any moment with true claims.
/// It alone spends delta: half on the plans' intervals, half on the ceiling on the optimum.
class Scoreboard {
public:
    /// `bounding_pools` is the number of pools that `limit_optimum` will hear from.
    Scoreboard(Run& run, const Problem& problem, SampleSource& source, unsigned bounding_pools);

    [[nodiscard]] Contender contender(Quantity quantity, StepList steps) const;
    [[nodiscard]] std::vector<Contender> contenders_of(std::span<const GreedyPlan> plans) const;

    /// Scores plans on fresh samples; they then replace the earlier plans. A given plan is scored
    /// too. Returns the samples that there was the work for.
    std::uint64_t validate(std::vector<Contender> contenders, std::uint64_t samples,
                           const Clipping& clipping, WorkLimit most = {},
                           const Prospect* prospect = nullptr);

    /// Takes note that no plan's sum over a pool of `samples` exceeds `ceiling`.
    void limit_optimum(double ceiling, std::uint64_t samples);

    /// The same, but of no effect until `fall_back`.
    void insure(double ceiling, std::uint64_t samples);

    /// For a call that a limit has ended or held back: takes up those ceilings, and returns to
    /// earlier plans if they were proved to be worth more than the last.
    void fall_back();

    /// Lets other fresh estimates, one a contender, say how the contenders differ. Their common
    /// level stays that of the validation, which is the more precise.
    void rank_by(std::span<const double> estimates);

    [[nodiscard]] std::span<const Contender> contenders() const { return last_.contenders; }
    [[nodiscard]] std::size_t leader() const { return last_.leader(); }
    [[nodiscard]] const Contender& best() const { return last_.contenders[leader()]; }
    [[nodiscard]] const Survey& survey() const { return survey_; }
    [[nodiscard]] double ceiling() const { return optimum_limit_; }
    [[nodiscard]] double ratio() const;

    /// The ceiling on its pool, without the confidence limit.
    [[nodiscard]] double pool_ceiling() const { return pool_ceiling_; }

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
    [[nodiscard]] Candidate candidate(const Contender& contender) const;
    [[nodiscard]] double optimum_limit() const;
    [[nodiscard]] Interval interval(const Score& score, double most) const;

    Run& run_;
    const Problem& problem_;
    double total_;
    Validator validator_;
    Risk interval_risk_;
    Risk optimum_risk_;
    std::uint64_t validations_ = 0;
    Standing last_;
    Standing earlier_; ///< Empty unless it has proved more than the last.
    Survey survey_;
    double work_each_ = 0;
    double optimum_limit_ = 1;
    double pool_ceiling_ = 1;
    double insured_limit_ = 1;
};

} // namespace actimax
