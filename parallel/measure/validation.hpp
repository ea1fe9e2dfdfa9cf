#pragma once

#include "core/sampling/scorer.hpp"
#include "core/sampling/seed_search.hpp"
#include "parallel/measure/run_validator.hpp"
#include "parallel/samples/sample_source.hpp"

#include <vector>

namespace actimax {

/// Scores plans on the stream's next samples, by their exact chances, under the pace's quota.
/// A batch is scored as it is drawn, and dropped.
PlanSums score_plans(Run& run, SampleSource& source, SampleStream& stream, std::uint64_t samples,
                     const SeedTable& table, Pace& pace);

/// Searches the stream's next samples for the plans' seeds. The pace has no quota; `quota` is that
/// of a pool, for which, and for a few quotas below it, the survey counts what clipping would lose.
Survey survey_plans(Run& run, SampleSource& source, SampleStream& stream, std::uint64_t samples,
                    const SeedTable& table, Pace& pace, Bulk quota = no_quota);

/// The least quota whose losses a survey for `quota` counts in full.
constexpr Bulk least_surveyed(Bulk quota) {
    return quota == no_quota ? no_quota : std::max<Bulk>(quota / 4, 1);
}

/// How a pool clips its samples, and the work of one of them with that quota and with none.
struct Clipping {
    Bulk quota = no_quota;
    double clipped_work = 0;
    double whole_work = 0;
    /// The variance of its samples' exact chances, over that of a coin with their mean.
    std::optional<double> variance_share{};

    static Clipping none(SampleSize size) { return {no_quota, size.work, size.work}; }
};

/// What validation found of one plan. Values are shares of the problem's total.
struct Score {
    Moments draws; ///< Of the estimate's main term.
    double estimate = 0;
    Limits limits{0, 1};
    double lower_bound = 0; ///< These two are estimates.
    double upper_bound = 0;
    double draws_for_a_sample = 1; ///< Drawn seeds take more, to be as precise as exact chances.

    /// The exact chances that would give the estimate a relative standard error of 1.
    [[nodiscard]] double spread() const { return samples_for(draws, 1) / draws_for_a_sample; }
};

struct Validation {
    std::vector<Score> scores;
    Survey survey; ///< Empty if nothing is clipped and no search was needed.
    std::uint64_t work = 0;
    std::uint64_t samples = 0; ///< It is as precise as so many exact chances.
    double work_each = 0;      ///< Of one more such sample, by the cheapest way.
};

/// What a pool suggests of the plans, by which forward runs are weighed against samples.
struct Prospect {
    RunValidator& runs;
    std::size_t favourite; ///< It gets the runs, unless samples show that another is better.
    double share;          ///< Of the total, which it is worth.
    double spread;         ///< Its `Score::spread`.
    double last_samples;   ///< About those of the last validation, this or a later one.
    double beside_runs;    ///< The samples for what runs cannot give.
    double most_high; ///< More follow while the upper limit is above this many times the estimate,
    double ceiling;   ///< unless this limit on every plan's value is not.
};

/// The most work that each level of a validation may be expected to take.
struct WorkLimit {
    double always = std::numeric_limits<double>::infinity();
    double in_time = std::numeric_limits<double>::infinity(); ///< What the clock allows.
};

/// The ways to score a plan without bias. docs/method.md has their proofs.
enum class Scoring : std::uint8_t {
    whole,      ///< Exact chances on whole samples.
    first_seed, ///< Drawn seeds, and a side ends at its first.
    two_levels, ///< Exact chances on clipped samples, less a loss that a smaller search measures.
};

struct Way {
    Scoring scoring;
    double sample_share = 1;  ///< Of the samples that plain exact chances would need.
    bool surveys_all = false; ///< Whether the loss gets as many samples as the main term.
};

/// Scores plans on samples that nothing else has seen, in whichever way is the cheapest.
class Validator {
public:
    Validator(Run& run, SampleSource& source)
        : run_(run), tuning_(run.tuning.validation), source_(source) {}

    /// The limits of all the plans hold together, except with the given risk.
    /// Each way takes the samples that make it as precise as `samples` exact chances. `way` is for
    /// tests; by default a pilot chooses.
    Validation validate(Plans plans, std::uint64_t samples, Risk risk, const Clipping& clipping,
                        WorkLimit most = {}, std::optional<Way> way = {});

    /// The same, but where that is cheaper, forward runs give the best plan its estimate and its
    /// lower limit.
    Validation validate(Plans plans, std::uint64_t samples, Risk risk, const Clipping& clipping,
                        WorkLimit most, const Prospect& prospect);

    /// The same for one plan, without its bounds.
    Score appraise(const std::vector<Seed>& seeds, std::uint64_t samples, Risk risk,
                   const Clipping& clipping, WorkLimit most);

private:
    struct Choice {
        Way way;
        double work; ///< For each sample that is asked for.
    };

    Validation by_samples(const SeedTable& table, std::uint64_t samples, Risk risk, Choice choice,
                          Bulk quota, Pace& search, WorkLimit most);
    Validation score(const SeedTable& table, std::uint64_t samples, Risk risk, Way way, Bulk quota,
                     Pace& search, WorkLimit most);
    std::uint64_t affordable(std::uint64_t samples, double work_each, WorkLimit most);
    [[nodiscard]] double two_level_penalty() const;
    Choice choose(const SeedTable& table, std::uint64_t samples, const Clipping& clipping,
                  Pace& search);
    Validation by_first_seed(const SeedTable& table, std::uint64_t samples, Risk risk, Bulk quota,
                             Pace& search);
    Validation by_chances(const SeedTable& table, std::uint64_t samples, Risk risk, Way way,
                          Bulk surveyed_quota, Pace& search, WorkLimit most);
    double top_up(const std::vector<Seed>& seeds, const Score& sampled, double goal,
                  std::uint64_t most_samples, Risk risk, Scoring scoring, Bulk quota);
    void estimate_lower_bounds(const SeedTable& table, Validation& result);

    Run& run_;
    const Tuning::Validation& tuning_;
    SampleSource& source_;
    SampleStream main_{Purpose::validation};
    SampleStream losses_{Purpose::loss};
    SampleStream others_{Purpose::bounds}; ///< For what no limit rests on.
};

/// The moments of `count` draws of which `ones` are 1 and the rest 0.
inline Moments coin_tosses(std::uint64_t count, std::uint64_t ones) {
    return {count, static_cast<double>(ones), static_cast<double>(ones)};
}

} // namespace actimax
