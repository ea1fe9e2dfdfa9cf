#include "parallel/measure/validation.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {

PlanSums score_plans(Run& run, SampleSource& source, SampleStream& stream, std::uint64_t samples,
                     const SeedTable& table, Pace& pace) {
    pace.telling = &table.nodes();
    PerThread<Scorer> scorers(run.workers);
    const auto score = [&](Walker& walker, std::uint64_t) {
        return scorers.local(run.memory, table).score(walker);
    };
    PlanSums totals{};
    for (const PlanSums& sums : source.walk(samples, source.take(stream, samples), pace, score)) {
        for (std::size_t plan = 0; plan < table.size(); ++plan) {
            totals[plan] += sums[plan];
        }
    }
    return totals;
}

Survey survey_plans(Run& run, SampleSource& source, SampleStream& stream, std::uint64_t samples,
                    const SeedTable& table, Pace& pace, Bulk quota) {
    pace.telling = &table.nodes();
    PerThread<SeedSearch> searches(run.workers);
    source.walk_each(samples, source.take(stream, samples), pace, [&](Walker& walker) {
        searches.local(run.memory, table, least_surveyed(quota), quota).search(walker);
    });
    Survey total;
    searches.for_each([&](const SeedSearch& search) { total += search.survey(); });
    return total;
}

Validation Validator::validate(Plans plans, std::uint64_t samples, Risk risk,
                               const Clipping& clipping, WorkLimit most, std::optional<Way> way) {
    const PhaseTimer timer(run_.seconds.evaluate);
    const SeedTable table(run_.memory, source_.node_count(), plans);
    Pace search{"validating"};
    const Choice choice = way ? Choice{*way, 1} : choose(table, samples, clipping, search);
    return by_samples(table, samples, risk, choice, clipping.quota, search, most);
}

Validation Validator::by_samples(const SeedTable& table, std::uint64_t samples, Risk risk,
                                 Choice choice, Bulk quota, Pace& search, WorkLimit most) {
    Validation result =
        score(table, affordable(samples, choice.work, most),
              risk.split(static_cast<double>(table.size())), choice.way, quota, search, most);
    if (choice.way.scoring != Scoring::whole && source_.sides_per_sample() == 2) {
        estimate_lower_bounds(table, result);
    }
    result.work_each = choice.work;
    return result;
}

Score Validator::appraise(const std::vector<Seed>& seeds, std::uint64_t samples, Risk risk,
                          const Clipping& clipping, WorkLimit most) {
    const PhaseTimer timer(run_.seconds.evaluate);
    const SeedTable table(run_.memory, source_.node_count(), {&seeds, 1});
    Pace search{"validating"};
    const Choice choice = choose(table, samples, clipping, search);
    return score(table, affordable(samples, choice.work, most), risk, choice.way, clipping.quota,
                 search, most)
        .scores[0];
}

// A count that rests on a pilot and the clock is fixed before any of its samples is drawn.
std::uint64_t Validator::affordable(std::uint64_t samples, double work_each, WorkLimit most) {
    const double wanted = std::min(static_cast<double>(samples), 1 + most.always / work_each);
    const double in_time = 1 + std::max(most.in_time, 0.0) / work_each;
    if (in_time < wanted) {
        run_.held_by = StoppedBy::time;
    }
    return static_cast<std::uint64_t>(std::min(wanted, in_time));
}

// Two levels widen the interval by the loss's margin, which this many times the samples undo.
double Validator::two_level_penalty() const {
    return std::pow(1 + tuning_.loss_margin_share, 2);
}

Validation Validator::score(const SeedTable& table, std::uint64_t samples, Risk risk, Way way,
                            Bulk quota, Pace& search, WorkLimit most) {
    const auto count =
        static_cast<std::uint64_t>(std::ceil(way.sample_share * static_cast<double>(samples)));
    Validation result = way.scoring == Scoring::first_seed
                            ? by_first_seed(table, count, risk, quota, search)
                            : by_chances(table, count, risk, way, quota, search, most);
    result.samples = samples;
    result.work += search.work;
    for (Score& score : result.scores) {
        score.draws_for_a_sample = way.sample_share;
    }
    return result;
}

Validator::Choice Validator::choose(const SeedTable& table, std::uint64_t samples,
                                    const Clipping& clipping, Pace& search) {
    const double pilot =
        std::min(tuning_.side_work_share * static_cast<double>(samples), tuning_.largest_pilot);
    const auto walk = [&](std::uint64_t count) {
        survey_plans(run_, source_, others_, count, table, search, clipping.quota);
    };
    try_out(search, pilot, pilot * clipping.clipped_work, walk);
    // One side may use up the pilot and still be far shorter than most. Eight seldom are.
    constexpr std::uint64_t fewest = 8;
    if (search.samples < fewest && static_cast<double>(search.samples) < pilot) {
        walk(fewest - search.samples);
    }
    // A pool gives up on other sides than a plan's score does, so it tells only what a quota saves.
    Pace clipped{"validating", clipping.quota};
    try_out(clipped, pilot, pilot * clipping.clipped_work, [&](std::uint64_t count) {
        score_plans(run_, source_, others_, count, table, clipped);
    });
    const double whole = clipped.work_per_sample() * clipping.whole_work / clipping.clipped_work;
    const double losses =
        clipping.quota == no_quota ? 0 : tuning_.loss_sample_share * search.work_per_sample();
    // Drawing the seeds raises the variance: by 1 / h where a sample meets one of them, and not at
    // all where it meets many. Where no pool tells, the root lies between.
    const double chance = table.typical_chance();
    const double drawn_share = 1 / std::clamp(clipping.variance_share.value_or(std::sqrt(chance)),
                                              std::min(chance, 1.0), 1.0);
    const std::array bulks{whole + losses, drawn_share * search.work_per_sample(),
                           two_level_penalty() * (clipped.work_per_sample() + losses)};
    const auto* least = std::ranges::min_element(bulks);
    const auto scoring = static_cast<Scoring>(least - bulks.begin());
    return {{scoring, scoring == Scoring::first_seed ? drawn_share : 1}, *least};
}

Validation Validator::by_first_seed(const SeedTable& table, std::uint64_t samples, Risk risk,
                                    Bulk quota, Pace& search) {
    Validation result{.survey = survey_plans(run_, source_, main_, samples, table, search, quota)};
    for (const Finds& finds : std::span(result.survey.plans).first(table.size())) {
        const Moments draws = coin_tosses(samples, finds.covered);
        result.scores.push_back({draws, draws.mean(), confidence_limits(draws, risk), draws.mean(),
                                 coin_tosses(samples, finds.first_covered).mean()});
    }
    return result;
}

Validation Validator::by_chances(const SeedTable& table, std::uint64_t samples, Risk risk, Way way,
                                 Bulk surveyed_quota, Pace& search, WorkLimit most) {
    const Bulk quota = way.scoring == Scoring::whole ? no_quota : surveyed_quota;
    const Risk level_risk = risk.split(quota == no_quota ? 1 : 2);
    Pace pace{"validating", quota};
    const PlanSums sums = score_plans(run_, source_, main_, samples, table, pace);
    Validation result{.work = pace.work};
    double margin = 0;
    for (const Sums& plan : std::span(sums).first(table.size())) {
        const Limits limits = confidence_limits(plan.value, level_risk);
        const auto count = static_cast<double>(samples);
        result.scores.push_back(
            {plan.value, plan.value.mean(), limits, plan.common / count, plan.upper / count});
        margin = std::max(margin, (limits.high - limits.low) / 2);
    }
    if (surveyed_quota == no_quota) {
        return result;
    }
    // The count rests on the first level and the pilot alone, so it is fixed before these samples
    // are drawn.
    const double for_equal_margin = level_risk.log_inverse / margin;
    const double wanted =
        way.surveys_all
            ? static_cast<double>(samples)
            : std::clamp(static_cast<double>(pace.work) / search.work_per_sample(),
                         for_equal_margin, for_equal_margin / tuning_.loss_margin_share);
    const std::uint64_t count =
        affordable(static_cast<std::uint64_t>(std::min(static_cast<double>(samples), 1 + wanted)),
                   search.work_per_sample(), most);
    result.survey = survey_plans(run_, source_, losses_, count, table, search, surveyed_quota);
    for (std::size_t plan = 0; plan < table.size() && quota != no_quota; ++plan) {
        const Finds& finds = result.survey.plans[plan];
        const Moments lost = coin_tosses(count, finds.lost.under(quota));
        const Limits loss = confidence_limits(lost, level_risk);
        Score& score = result.scores[plan];
        score.limits = {std::max(0.0, score.limits.low - loss.high),
                        std::max(0.0, score.limits.high - loss.low)};
        score.lower_bound = score.estimate = std::max(0.0, score.estimate - lost.mean());
        score.upper_bound -= coin_tosses(count, finds.first_lost.under(quota)).mean();
    }
    return result;
}

void Validator::estimate_lower_bounds(const SeedTable& table, Validation& result) {
    Pace pace{"validating", tuning_.common_seed_depth};
    PlanSums totals{};
    try_out(pace, static_cast<double>(result.scores[0].draws.count),
            std::max(4 * tuning_.side_work_share * static_cast<double>(result.work),
                     8 * static_cast<double>(tuning_.common_seed_depth)),
            [&](std::uint64_t count) {
                const PlanSums sums = score_plans(run_, source_, others_, count, table, pace);
                for (std::size_t plan = 0; plan < table.size(); ++plan) {
                    totals[plan] += sums[plan];
                }
            });
    for (std::size_t plan = 0; plan < table.size(); ++plan) {
        const Sums& sums = totals[plan];
        result.scores[plan].lower_bound *= sums.found > 0 ? sums.common / sums.found : 0;
    }
}

} // namespace actimax
