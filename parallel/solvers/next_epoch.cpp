#include "parallel/solvers/next_epoch.hpp"

#include "parallel/solvers/settling.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The epoch that would follow without limits on time and memory.
struct Wish {
    Epoch epoch;
    bool repeats = false; ///< Whether it is needed even with no more samples.
};

/// A new quota means walking the pool's samples again.
WalkLimits next_walk(const Observed& seen, double samples, const Tuning& tuning) {
    const WalkLimits used = seen.asked.walk;
    WalkLimits next = seen.walk.wanted;
    if (seen.walk.adequate && samples < tuning.epochs.worth_walking_again * seen.sizes.selection) {
        next.quota = used.quota;
    }
    if (!seen.walk.adequate && samples <= seen.sizes.selection) {
        // Epochs on one pool only raise the limits, so they come to an end.
        next = {std::max(next.quota, used.quota), std::max(next.depth, used.depth)};
    }
    return next;
}

PoolSizes within_a_leap(PoolSizes wanted, double samples, const Goal& goal, const Tuning& tuning) {
    const double leap = tuning.epochs.leap;
    const double next = std::min(wanted.selection, goal.most_samples);
    if (next <= leap * samples) {
        return {next, next * (wanted.validation / wanted.selection)};
    }
    // Aim to arrive with one more leap. This epoch's value serves only the next forecast.
    const double halfway = std::clamp(next / (leap / 2), 2 * samples, leap * samples);
    return {halfway, halfway};
}

/// The share of an epoch's time, certificate included, that goes into drawing its pool.
double sampling_share(const Observed& seen, const Tuning::Limits& limits) {
    const double whole = seen.expense.sampling_seconds + seen.expense.other_seconds;
    if (whole < limits.timeable_seconds) {
        return limits.sampling_share;
    }
    const double with_proof = whole * (seen.is_proved ? 1 : limits.with_certificate);
    return std::min(limits.usable_time * seen.expense.sampling_seconds / with_proof,
                    limits.sampling_share);
}

double dearer(const Observed& seen, const Epoch& next) {
    return next.walk.quota == seen.asked.walk.quota ? 1 : seen.walk.dearer;
}

/// Where the memory allows only so many samples. A validation takes none, so it shrinks less.
PoolSizes with_pool_of(double samples, PoolSizes wanted, const Tuning::Limits& limits) {
    const double most = limits.spare_validation * samples / wanted.selection;
    return {samples, std::ceil(std::min(most, 1.0) * wanted.validation)};
}

/// Shrinks an epoch that cannot fit, and says why. One that may fit is tried as it is: its pool
/// stops growing when its time is up, and `smaller_epoch` follows if memory runs out.
std::optional<StoppedBy> fit(Wish& wish, const Observed& seen, const Allowance& allowance,
                             const Tuning& tuning) {
    Epoch& next = wish.epoch;
    const Expense& expense = seen.expense;
    const double samples = seen.sizes.selection;
    const double growing = expense.pool_bytes + expense.search_bytes;
    const double room = allowance.bytes - (expense.peak_bytes - growing);
    const double share = sampling_share(seen, tuning.limits);
    const auto times = [&] { return next.sizes.selection / samples * dearer(seen, next); };
    const auto lacks_memory = [&] { return times() > 1 && times() * expense.pool_bytes > room; };

    std::optional<StoppedBy> held_by;
    const bool is_too_slow = times() * expense.sampling_seconds > share * allowance.seconds_left &&
                             next.sizes.selection >= 2 * samples;
    if (dearer(seen, next) > 1 && (lacks_memory() || is_too_slow)) {
        // A loose ceiling from many samples is worth more than a tight one from few.
        held_by = lacks_memory() ? StoppedBy::memory : StoppedBy::time;
        next.walk = seen.asked.walk;
        wish.repeats = false;
    }
    const double safe = samples * tuning.limits.usable_memory * room / growing;
    next.safe_samples = safe / dearer(seen, next);
    if (lacks_memory() || (allowance.held_by == StoppedBy::memory &&
                           next.sizes.selection > std::max(next.safe_samples, samples))) {
        held_by = StoppedBy::memory;
        const double fitting = safe < tuning.epochs.least_growth * samples ? samples : safe;
        next.sizes = with_pool_of(fitting, next.sizes, tuning.limits);
        next.walk = seen.asked.walk;
        wish.repeats = false;
    }
    // The samples at hand need no drawing, but all the rest of an epoch.
    const double at_hand = next.walk.quota == seen.asked.walk.quota ? expense.sampling_seconds : 0;
    next.sampling_seconds = share * allowance.seconds_left - (1 - share) * at_hand;
    return held_by;
}

void round_off(Epoch& epoch, const Goal& goal, const Tuning::Epochs& tuning) {
    const auto [selection, validation] = epoch.sizes;
    const double least =
        std::clamp(tuning.least_validation / (epoch.epsilon * epoch.epsilon),
                   tuning.least_validation_share * selection, tuning.most_for_range * selection);
    // Runs may stand for far more samples than could be drawn, so work limits a validation.
    const double most = goal.is_fixed ? goal.most_samples : 0x1p53;
    epoch.sizes = {std::floor(selection), std::floor(std::min(std::max(validation, least), most))};
}

/// Whether a signal or a limit may well cut the next epoch short.
bool is_at_risk(const Observed& seen, const Epoch& next, const Allowance& allowance,
                const Tuning& tuning) {
    const double growth = next.sizes.selection / seen.sizes.selection;
    const double seconds = std::max(growth * dearer(seen, next), 1.0) *
                           std::max(next.sizes.validation / seen.sizes.validation / growth, 1.0) *
                           (seen.expense.sampling_seconds + seen.expense.other_seconds);
    const bool is_long =
        next.sizes.selection * seen.expense.work_per_sample > tuning.limits.long_epoch_work;
    return (is_long && growth >= tuning.limits.worth_insuring) ||
           seconds > tuning.limits.risky_share * allowance.seconds_left ||
           next.sizes.selection > next.safe_samples;
}

/// Nothing if the epoch has its certificate, or could gain next to nothing by one.
std::optional<Proof> proof_of(const Observed& seen, bool is_insurance, const Goal& goal,
                              const Tuning& tuning) {
    const double epsilon = seen.asked.epsilon;
    if (seen.is_proved || seen.is_exact ||
        1 - seen.plan.on_pool / seen.ceiling < tuning.settling.error * epsilon) {
        return std::nullopt;
    }
    const Tuning::Certificate& its = tuning.certificate;
    // On the way to a ratio, epsilon shrinks, and no ceiling is good enough.
    const bool for_ratio = epsilon < goal.epsilon;
    const double wanted = (for_ratio ? its.passes_for_a_ratio : its.passes_at_one) / epsilon;
    const auto passes = static_cast<unsigned>(std::min<double>(wanted + 0.5, its.most_passes));
    const bool is_far_from_done = is_insurance && std::isinf(seen.asked.sampling_seconds);
    if (is_far_from_done) {
        return Proof{{its.fewest_passes}, is_insurance};
    }
    // Where tuning is cheap beside drawing, a smaller gap is worth another try.
    const double dearness =
        std::min(1.0, seen.plan.search_work / its.dear_search / seen.plan.pool_work());
    const double good_enough = seen.plan.on_pool * seen.sizes.selection * (1 + dearness * epsilon);
    if (passes <= its.fewest_passes) {
        return Proof{{its.fewest_passes, good_enough}, is_insurance};
    }
    // The passes are about half of a search.
    const double times =
        std::min(2 * seen.plan.drawing_work / seen.plan.search_work, its.most_for_cheap_passes);
    const auto later = static_cast<unsigned>(std::min<double>(times * passes, its.most_passes));
    return Proof{{passes, for_ratio ? 0 : good_enough, its.worth_widening / passes,
                  later < 2 * passes ? 0 : later},
                 is_insurance};
}

} // namespace

double first_pool_size(double sample_work, double epsilon, const Tuning& tuning) {
    const Tuning::Epochs& epochs = tuning.epochs;
    const double roughness = std::max(1.0, epsilon / epochs.rough_epsilon);
    const double samples = std::min(epochs.first_work / sample_work, epochs.first_samples);
    return std::floor(std::max(samples / (roughness * roughness), epochs.fewest_samples));
}

Epoch first_epoch(double sample_work, const Goal& goal, const Allowance& allowance,
                  const Tuning& tuning) {
    const double first = first_pool_size(sample_work, goal.epsilon, tuning);
    const double samples = goal.most_samples <= 2 * first ? goal.most_samples : first;
    return {.sizes = {samples, samples},
            .walk = tuning.walks.first,
            .epsilon = goal.epsilon,
            .is_first = true,
            .sampling_seconds = tuning.limits.sampling_share * allowance.seconds_left};
}

Epoch resumed_epoch(Observed seen, double share, const Goal& goal, const Allowance& allowance,
                    const Tuning& tuning) {
    PlanEvidence& plan = seen.plan;
    plan.on_pool *= share;
    plan.fresh *= share;
    plan.pool_spread /= share;
    plan.fresh_spread /= share;
    const std::optional<PoolSizes> wanted =
        goal.is_fixed ? std::nullopt : judge_plan(seen, goal.epsilon, tuning.settling).wanted;
    // Each budget is one more chance for noise to make the pool grow, so the last gap has a say.
    const Gap gap{plan.fresh > 0 ? std::max(0.0, plan.on_pool / plan.fresh - 1) : unlimited,
                  seen.sizes.selection};
    Epoch epoch{.sizes =
                    within_a_leap(wanted.value_or(seen.sizes), seen.sizes.selection, goal, tuning),
                .walk = seen.asked.walk,
                .epsilon = goal.epsilon,
                .sampling_seconds = tuning.limits.sampling_share * allowance.seconds_left,
                .earlier_gap = gap};
    round_off(epoch, goal, tuning.epochs);
    return epoch;
}

Decision next_epoch(const Observed& seen, const Goal& goal, const Allowance& allowance,
                    const Tuning& tuning) {
    const auto end = [&](StoppedBy reason, std::optional<StoppedBy> held_by) {
        return Decision{proof_of(seen, false, goal, tuning), {}, held_by.value_or(reason), held_by};
    };
    const bool is_timed_out = allowance.held_by == StoppedBy::time;
    if (is_timed_out &&
        allowance.seconds_left < (1 - tuning.limits.least_use) * allowance.seconds) {
        return end(StoppedBy::time, StoppedBy::time);
    }

    const auto [unsettled, gap] = goal.is_fixed
                                      ? Settling{PoolSizes{goal.most_samples, goal.most_samples}}
                                      : judge_plan(seen, goal.epsilon, tuning.settling);
    Wish wish{{.epsilon = seen.asked.epsilon,
               .earlier_gap = gap,
               .earlier_ratio = seen.asked.earlier_ratio},
              !seen.walk.adequate ||
                  (goal.is_fixed && seen.sizes.validation < seen.asked.sizes.validation)};
    PoolSizes wanted = unsettled.value_or(seen.sizes);
    const bool has_settled = !unsettled && seen.walk.adequate;
    if (is_timed_out && !goal.is_fixed) {
        // The answer is no longer that of a call without limits, so it may as well be a better one.
        const double growth =
            std::max(tuning.epochs.leap * seen.sizes.selection / wanted.selection, 1.0);
        wanted = {growth * wanted.selection, growth * wanted.validation};
    } else if (has_settled) {
        if (const std::optional<Proof> proof = proof_of(seen, false, goal, tuning)) {
            return {.proof = proof, .held_by = allowance.held_by};
        }
        const std::optional<double> growth = growth_for_ratio(seen, goal, tuning.ratio);
        if (!growth) {
            // The last epoch may have grown too little to raise the ratio.
            const bool lacks_samples =
                seen.ratio < goal.ratio && seen.sizes.selection >= goal.most_samples;
            return end(lacks_samples ? StoppedBy::samples : StoppedBy::converged,
                       allowance.held_by);
        }
        wanted = {*growth * seen.sizes.selection, *growth * seen.sizes.validation};
        wish.epoch.epsilon /= goal.ratio ? std::sqrt(*growth) : 1;
        wish.epoch.earlier_ratio = seen.ratio;
    }
    Epoch& next = wish.epoch;
    next.walk = next_walk(seen, wanted.selection, tuning);
    next.sizes = within_a_leap(wanted, seen.sizes.selection, goal, tuning);
    std::optional<StoppedBy> held_by = fit(wish, seen, allowance, tuning);
    round_off(next, goal, tuning.epochs);

    if (next.sizes.selection <= seen.sizes.selection && !wish.repeats) {
        const bool is_enough = has_settled && !goal.ratio && !is_timed_out;
        // With all the samples that it may have, a call has not been stopped by the clock.
        return end(is_enough ? StoppedBy::converged : StoppedBy::samples,
                   held_by || is_timed_out ? held_by : allowance.held_by);
    }
    held_by = held_by ? held_by : allowance.held_by;
    const bool insures = held_by || is_at_risk(seen, next, allowance, tuning);
    return {insures ? proof_of(seen, true, goal, tuning) : std::nullopt, next, {}, held_by};
}

std::optional<Epoch> smaller_epoch(Epoch refused, const std::optional<Observed>& last,
                                   const Tuning& tuning) {
    const double samples = std::floor(
        std::min(refused.safe_samples, tuning.limits.after_refusal * refused.sizes.selection));
    const double least = last && last->is_proved
                             ? tuning.epochs.least_growth * last->sizes.selection
                             : tuning.epochs.fewest_samples;
    if (samples < least) {
        return std::nullopt;
    }
    refused.sizes = with_pool_of(samples, refused.sizes, tuning.limits);
    refused.walk = last ? last->asked.walk : refused.walk;
    return refused;
}

} // namespace actimax
