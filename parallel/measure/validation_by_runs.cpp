// Validation in which forward runs give the best plan its estimate and its lower limit. Samples
// beside them rank the plans, show what clipping loses, and give the upper limit.

#include "parallel/measure/validation.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The favourite, unless another plan is ahead by more than its standard error.
std::size_t leader_among(std::span<const Score> scores, std::size_t favourite) {
    const auto best = std::ranges::max_element(scores, {}, &Score::estimate);
    return best->estimate - best->draws.standard_error() > scores[favourite].estimate
               ? static_cast<std::size_t>(best - scores.begin())
               : favourite;
}

/// Runs set the level of all estimates, and samples still say how the plans differ.
void take_up(double found, Limits limits, Plans plans, std::size_t leader,
             std::span<Score> scores) {
    limits.low = std::min(limits.low, limits.high);
    const double estimate = std::clamp(found, limits.low, limits.high);
    const double scale = scores[leader].estimate > 0 ? estimate / scores[leader].estimate : 1;
    for (std::size_t plan = 0; plan < scores.size(); ++plan) {
        Score& score = scores[plan];
        score.lower_bound *= scale;
        score.upper_bound *= scale;
        score.estimate = std::min(scale * score.estimate, std::nextafter(estimate, 0.0));
        if (plans[plan] == plans[leader]) {
            score.estimate = estimate;
            score.limits = limits;
        }
    }
}

} // namespace

Validation Validator::validate(Plans plans, std::uint64_t samples, Risk risk,
                               const Clipping& clipping, WorkLimit most, const Prospect& prospect) {
    const PhaseTimer timer(run_.seconds.evaluate);
    const Tuning::Runs& tuning = run_.tuning.runs;
    const SeedTable table(run_.memory, source_.node_count(), plans);
    Pace search{"validating"};
    Choice choice = choose(table, samples, clipping, search);
    const auto wanted = static_cast<double>(samples);
    const double reach = prospect.share * static_cast<double>(source_.root_count());
    const std::optional<double> price =
        prospect.runs.least_price(reach) < tuning.worth_running * prospect.spread * choice.work
            ? prospect.runs.price(plans[prospect.favourite],
                                  std::max(wanted, prospect.last_samples) * choice.work)
            : std::nullopt;
    const double run_work = price ? *price / prospect.spread : choice.work;
    if (!price || wanted * run_work + tuning.usual_top_up * prospect.beside_runs * choice.work >=
                      tuning.worth_running * wanted * choice.work) {
        Validation result = by_samples(table, samples, risk, choice, clipping.quota, search, most);
        result.work_each = std::min(choice.work, run_work);
        return result;
    }

    const Risk third = risk.split(3);
    choice.way.surveys_all = true;
    Validation result = by_samples(table, static_cast<std::uint64_t>(prospect.beside_runs) + 1,
                                   third, choice, clipping.quota, search, most);
    const std::size_t leader = leader_among(result.scores, prospect.favourite);
    const Score& sampled = result.scores[leader];
    const auto afforded = static_cast<double>(affordable(samples, run_work, most));
    const double error = std::sqrt(sampled.spread() / afforded);
    const RunScore found = prospect.runs.measure(plans[leader], error, third,
                                                 tuning.most_overrun * afforded * run_work);
    const double estimate = found.estimate / source_.total();
    Limits limits{std::max(sampled.limits.low, found.low / source_.total()), sampled.limits.high};
    if (const double goal = prospect.most_high * estimate;
        std::min(limits.high, prospect.ceiling) > goal) {
        // However little the samples vary, it takes this many to rule out rare large ones.
        const double for_rare = third.log_inverse / (goal - estimate);
        const auto most_samples = static_cast<std::uint64_t>(
            std::min(tuning.most_top_up * std::max(prospect.beside_runs, for_rare), 0x1p53));
        limits.high = std::min(limits.high, top_up(plans[leader], sampled, goal,
                                                   affordable(most_samples, choice.work, most),
                                                   third.split(static_cast<double>(plans.size())),
                                                   choice.way.scoring, clipping.quota));
    }
    take_up(estimate, limits, plans, leader, result.scores);
    result.work += found.work;
    const double achieved = sampled.spread() / (found.error * found.error);
    result.work_each = std::min(choice.work, static_cast<double>(found.work) / achieved);
    result.samples =
        std::max(result.samples, static_cast<std::uint64_t>(std::min(achieved, 2 * wanted)));
    return result;
}

// A clipped sample is worth no less than the whole one, so an upper limit needs only the main term.
double Validator::top_up(const std::vector<Seed>& seeds, const Score& sampled, double goal,
                         std::uint64_t most_samples, Risk risk, Scoring scoring, Bulk quota) {
    const SeedTable table(run_.memory, source_.node_count(), {&seeds, 1});
    Pace pace{"validating", scoring == Scoring::two_levels ? quota : no_quota};
    const double most_draws = static_cast<double>(most_samples) * sampled.draws_for_a_sample;
    for (Moments draws = sampled.draws;;) {
        const double high = anytime_upper_limit(draws, risk);
        if (high <= goal || static_cast<double>(draws.count) >= most_draws) {
            return high;
        }
        const auto count = 1 + static_cast<std::uint64_t>((run_.tuning.runs.least_growth - 1) *
                                                          static_cast<double>(draws.count));
        draws += scoring == Scoring::first_seed
                     ? coin_tosses(
                           count,
                           survey_plans(run_, source_, main_, count, table, pace).plans[0].covered)
                     : score_plans(run_, source_, main_, count, table, pace)[0].value;
    }
}

} // namespace actimax
