#include "parallel/samples/validation.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The loss gets enough samples that, if it sees none, its limit adds this share to the main
/// term's own margin. It is then measured on about a twelfth as many. Where that would take more
/// work than the main term, it gets fewer, down to those that would add the whole margin.
constexpr double loss_margin_share = 1.0 / 4;
constexpr double loss_sample_share = 1.0 / 12;

/// Two levels widen the interval by about that quarter, which (1 + 1/4)^2 times the samples undo.
constexpr double two_level_penalty = (1 + loss_margin_share) * (1 + loss_margin_share);

/// Exact chances walk a sample's first side, and now and then its second.
constexpr double share_of_two_sides = 0.6;

/// A pilot, and the estimate of the lower bounds, each take this share of the main term's work.
constexpr double side_work_share = 1.0 / 32;

/// This many samples give a mean of their work to a few percent.
constexpr double largest_pilot = 1U << 15U;

/// Fewer branches save no more than their trial takes.
constexpr unsigned fewest_branches = 3;

/// A trial of branches sees this many first sides with a seed, which gives their effect on the
/// variance to about a tenth.
constexpr double trial_sides = 1000;

/// They get this many times the samples that give an equal variance. That allows for the trial's
/// error, and for the part of a margin that depends on the number of samples alone.
constexpr double branching_margin = 1.25;

/// The lower bound needs a seed that both sides reach. In a giant component they share its hubs
/// long before this cost.
constexpr Cost common_seed_depth = Cost{1} << 14U;

} // namespace

PlanSums score_plans(Run& run, SampleSource& source, SampleStream& stream, std::uint64_t samples,
                     const SeedTable& table, Pace& pace, unsigned branches) {
    PerThread<Scorer> scorers(run.workers);
    const auto score = [&](Walker& walker, std::uint64_t) {
        return scorers.local(run.memory, table, branches).score(walker);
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
                    const SeedTable& table, Pace& pace, Cost cap) {
    PerThread<SeedSearch> searches(run.workers);
    source.walk_each(samples, source.take(stream, samples), pace, [&](Walker& walker) {
        searches.local(run.memory, table, least_surveyed(cap), cap).search(walker);
    });
    Survey total;
    searches.for_each([&](const SeedSearch& search) { total += search.survey(); });
    return total;
}

Validation Validator::validate(Plans plans, std::uint64_t samples, Risk risk,
                               const Cutting& cutting, std::optional<Way> way) {
    const PhaseTimer timer(run_.seconds.evaluate);
    const SeedTable table(run_.memory, source_.node_count(), plans);
    Pace search{"validating"};
    const Way chosen = way ? *way : choose(table, samples, cutting, search).way;
    Validation result = score(table, samples, risk.split(static_cast<double>(plans.size())), chosen,
                              cutting.cap, search);
    if (chosen.scoring != Scoring::whole && source_.sides_per_sample() == 2) {
        estimate_lower_bounds(table, result);
    }
    return result;
}

Score Validator::appraise(const std::vector<Seed>& seeds, std::uint64_t samples, double work,
                          Risk risk, const Cutting& cutting) {
    const PhaseTimer timer(run_.seconds.evaluate);
    const SeedTable table(run_.memory, source_.node_count(), {&seeds, 1});
    Pace search{"validating"};
    const Choice choice = choose(table, samples, cutting, search);
    // The count rests on the pilot alone.
    const auto count = std::min(samples, 1 + static_cast<std::uint64_t>(work / choice.work));
    return score(table, count, risk, choice.way, cutting.cap, search).scores[0];
}

Validation Validator::score(const SeedTable& table, std::uint64_t samples, Risk risk, Way way,
                            Cost cap, Pace& search) {
    const auto count =
        static_cast<std::uint64_t>(std::ceil(way.sample_share * static_cast<double>(samples)));
    Validation result = way.scoring == Scoring::first_seed
                            ? by_first_seed(table, count, risk, cap, search)
                            : by_chances(table, count, risk, way, cap, search);
    result.work += search.work;
    for (Score& score : result.scores) {
        score.draws_for_a_sample = std::max(way.sample_share, 1.0);
    }
    return result;
}

Validator::Choice Validator::choose(const SeedTable& table, std::uint64_t samples,
                                    const Cutting& cutting, Pace& search) {
    const double pilot = std::min(side_work_share * static_cast<double>(samples), largest_pilot);
    Survey survey;
    try_out(search, pilot, pilot * cutting.cut_work, [&](std::uint64_t count) {
        survey += survey_plans(run_, source_, others_, count, table, search, cutting.cap);
    });
    const double sides = source_.sides_per_sample() == 2 ? share_of_two_sides : 1;
    const double losses = cutting.cap == no_cap ? 0 : loss_sample_share * search.work_per_sample();
    // Drawing the seeds raises the variance: by 1 / h where a sample meets one of them, and not at
    // all where it meets many. Where no pool tells, the root lies between.
    const double chance = table.typical_chance();
    const double drawn_share = 1 / std::clamp(cutting.variance_share.value_or(std::sqrt(chance)),
                                              std::min(chance, 1.0), 1.0);
    const std::array costs{sides * cutting.whole_work + losses,
                           drawn_share * search.work_per_sample(),
                           two_level_penalty * (sides * cutting.cut_work + losses)};
    const auto* least = std::ranges::min_element(costs);
    const Choice plain{{static_cast<Scoring>(least - costs.begin())}, *least};
    if (plain.way.scoring == Scoring::first_seed) {
        return {{.scoring = Scoring::first_seed, .sample_share = drawn_share}, *least};
    }
    if (!source_.can_branch()) {
        return plain;
    }
    const double first_share = static_cast<double>(survey.plans[0].first_covered + 1) /
                               static_cast<double>(survey.samples) / table.typical_chance();
    return try_branches(table, samples, plain.way.scoring == Scoring::whole ? no_cap : cutting.cap,
                        plain, first_share);
}

/// `first_share` of the first sides hold a node that may be a seed.
Validator::Choice Validator::try_branches(const SeedTable& table, std::uint64_t samples, Cost cap,
                                          Choice plain, double first_share) {
    // The work grows as 1 + branches * first_share, and the variance falls as 1 + 1 / branches,
    // each with a factor of about 3.
    const auto branches =
        static_cast<unsigned>(std::min<double>(1 / std::sqrt(first_share), most_branches));
    const double trial = trial_sides / first_share;
    if (branches < fewest_branches || trial > side_work_share * static_cast<double>(samples)) {
        return plain;
    }
    Pace pace{"validating", cap};
    const PlanSums sums = score_plans(run_, source_, others_, static_cast<std::uint64_t>(trial),
                                      table, pace, branches);
    double with = 0;
    double without = 0;
    for (const Sums& plan : sums) {
        with += plan.value.squares;
        without += plan.own_value.squares;
    }
    const double share = branching_margin * with / without;
    const double work = share * pace.work_per_sample() * (cap == no_cap ? 1 : two_level_penalty);
    return share < 1 && work < plain.work ? Choice{{plain.way.scoring, branches, share}, work}
                                          : plain;
}

Validation Validator::by_first_seed(const SeedTable& table, std::uint64_t samples, Risk risk,
                                    Cost cap, Pace& search) {
    Validation result{.survey = survey_plans(run_, source_, main_, samples, table, search, cap)};
    for (const Finds& finds : std::span(result.survey.plans).first(table.size())) {
        const Moments draws = coin_tosses(samples, finds.covered);
        result.scores.push_back({draws, draws.mean(), confidence_limits(draws, risk), draws.mean(),
                                 coin_tosses(samples, finds.first_covered).mean()});
    }
    return result;
}

Validation Validator::by_chances(const SeedTable& table, std::uint64_t samples, Risk risk, Way way,
                                 Cost surveyed_cap, Pace& search) {
    const Cost cap = way.scoring == Scoring::whole ? no_cap : surveyed_cap;
    const Risk level_risk = risk.split(cap == no_cap ? 1 : 2);
    Pace pace{"validating", cap};
    const PlanSums sums = score_plans(run_, source_, main_, samples, table, pace, way.branches);
    Validation result{.work = pace.work};
    double margin = 0;
    for (const Sums& plan : std::span(sums).first(table.size())) {
        const Limits limits = confidence_limits(plan.value, level_risk);
        const auto count = static_cast<double>(samples);
        result.scores.push_back(
            {plan.own_value, plan.value.mean(), limits, plan.common / count, plan.upper / count});
        margin = std::max(margin, (limits.high - limits.low) / 2);
    }
    if (surveyed_cap == no_cap) {
        return result;
    }
    // The count rests on the first level and the pilot alone, so it is fixed before these samples
    // are drawn.
    const double for_equal_margin = level_risk.log_inverse / margin;
    const double wanted = std::clamp(static_cast<double>(pace.work) / search.work_per_sample(),
                                     for_equal_margin, for_equal_margin / loss_margin_share);
    const auto count =
        static_cast<std::uint64_t>(std::min(static_cast<double>(samples), 1 + wanted));
    result.survey = survey_plans(run_, source_, losses_, count, table, search, surveyed_cap);
    for (std::size_t plan = 0; plan < table.size() && cap != no_cap; ++plan) {
        const Finds& finds = result.survey.plans[plan];
        const Moments lost = coin_tosses(count, finds.lost.under(cap));
        const Limits loss = confidence_limits(lost, level_risk);
        Score& score = result.scores[plan];
        score.limits = {std::max(0.0, score.limits.low - loss.high),
                        std::max(0.0, score.limits.high - loss.low)};
        score.lower_bound = score.estimate = std::max(0.0, score.estimate - lost.mean());
        score.upper_bound -= coin_tosses(count, finds.first_lost.under(cap)).mean();
    }
    return result;
}

void Validator::estimate_lower_bounds(const SeedTable& table, Validation& result) {
    Pace pace{"validating", common_seed_depth};
    PlanSums totals{};
    try_out(
        pace, static_cast<double>(result.scores[0].draws.count),
        std::max(4 * side_work_share * static_cast<double>(result.work), 8.0 * common_seed_depth),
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
