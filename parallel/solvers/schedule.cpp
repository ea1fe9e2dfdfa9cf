#include "parallel/solvers/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Rounds far from the end may grow this much, so that together they cost little.
constexpr double leap = 40;

/// A round that grows less is not worth repeating greedy and validation for.
constexpr double least_growth = 1.25;

/// A new cap means walking the pool's samples again, which adds a quarter at this growth.
constexpr double worth_walking_again = 4;

/// A first round's size, at most: about 10 ms of sampling, at 50 million entries a second.
constexpr double first_entries = 0x1p19;
constexpr double first_samples = 0x1p16;

/// Beyond this epsilon a whole first round would often be more than the plan needs.
constexpr double rough_epsilon = 0.15;

/// Times epsilon^-2: the validation samples of any round but the first. A plan that covers nearly
/// all is known well from fewer, but its proved interval would then be set by the chance of rare
/// misses. Its sides soon meet a seed, so the second figure times the pool takes about as long as
/// the pool.
constexpr double least_validation = 100;
constexpr double most_for_range = 4;

/// Beside the graph and its tables: several times what a first round takes.
constexpr std::uint64_t ample_memory = std::uint64_t{128} << 20U;

/// A round of this many entries takes a third of a second to sample, long enough to be interrupted.
constexpr double long_round_entries = 0x1p24;

/// A certificate adds a third to its round, and so under a twentieth to a next round this much
/// larger.
constexpr double worth_insuring = 8;

/// The certificate's passes, times epsilon. At the default, twice as many would add 0.01 to the
/// ratio and a fifth to the time. On the way to a caller's ratio, only the ratio counts.
constexpr double passes_at_one = 0.6;
constexpr double passes_for_a_ratio = 1.6;
constexpr unsigned fewest_passes = 4;
constexpr unsigned most_passes = 40;

/// Over the passes: the share that unlisted actions must add to the ceiling for the tuning to be
/// repeated with them, which doubles its time. By default that is 4%.
constexpr double worth_widening = 0.24;

constexpr Effort quick{.passes = fewest_passes};

/// A forecast of memory leaves a fifth free: arrays grow in jumps, and the index with the list.
constexpr double usable_memory_share = 0.8;

/// A round's time with its certificate over its time without; `certify` is about a quarter of a
/// solve.
constexpr double with_certificate = 1.33;

/// Times epsilon^-2: a plan that is worth fewer samples has over four times the error that is
/// allowed.
constexpr double rough_value = 20;

bool is_pressed(const Run& run, const Problem& problem) {
    return run.monitor.time_limit() < 1 ||
           run.memory.limit() < 2 * problem.graph.bytes() + ample_memory;
}

} // namespace

std::uint64_t first_pool_size(const Run& run, const Problem& problem, double sample_size) {
    const double roughness = std::max(1.0, problem.options.epsilon / rough_epsilon);
    const double samples =
        std::min(first_entries / sample_size, first_samples) / (roughness * roughness);
    return static_cast<std::uint64_t>(
        std::max(is_pressed(run, problem) ? samples / 16 : samples, 16.0));
}

Schedule::Schedule(const Run& run, const Problem& problem, const Scoreboard& board,
                   WalkLimits first_limits, double sample_size)
    : run_(run), problem_(problem), board_(board), sample_size_(sample_size),
      largest_(static_cast<double>(problem.options.samples.value_or(problem.sample_ceiling()))),
      limits_(first_limits), goal_(problem.options.ratio, problem.options.epsilon),
      epsilon_(problem.options.epsilon), round_start_(run.monitor.seconds()) {
    const auto first = static_cast<double>(first_pool_size(run, problem, sample_size));
    sizes_.selection = sizes_.validation = largest_ <= 2 * first ? largest_ : first;
}

double Schedule::rough_below() const {
    const bool may_be_last =
        sizes_.selection >= largest_ || is_pressed(run_, problem_) || !board_.contenders().empty();
    return may_be_last ? 0 : rough_value / (epsilon_ * epsilon_);
}

std::optional<Effort> Schedule::review(const Selection& selection) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    const auto growing = static_cast<double>(pool.bytes() + selection.bytes);
    bytes_per_sample_ = growing / sizes_.selection;
    fixed_bytes_ = static_cast<double>(run_.memory.peak()) - growing;
    sample_size_ = pool.pace().work_per_sample();

    const LimitsVerdict verdict =
        judge_limits(limits_, selection, board_.survey(), board_.leader(), epsilon_);
    const auto [wanted, gap] = problem_.options.samples
                                   ? Settling{PoolSizes{largest_, largest_}}
                                   : judge_plan(problem_, board_, selection, sizes_, gap_);
    gap_ = gap;
    const bool will_do = verdict.adequate && !selection.is_rough;
    settled_ = !wanted && will_do;
    const PoolSizes sizes = wanted.value_or(sizes_);
    next_limits_ = verdict.wanted;
    if (verdict.adequate && sizes.selection < worth_walking_again * sizes_.selection) {
        next_limits_.cap = limits_.cap;
    }
    if (!verdict.adequate && sizes.selection <= sizes_.selection) {
        // Rounds on one pool only raise the limits, so they come to an end.
        next_limits_ = {std::max(next_limits_.cap, limits_.cap),
                        std::max(next_limits_.depth, limits_.depth)};
    }
    dearer_ = probes.work_under(pool, next_limits_.cap) / sample_size_;
    repeats_ = !will_do && !held_by_;
    plan_next(sizes);
    const double value = selection.plans[board_.leader()].activity.sum;
    if ((problem_.lattice.is_one_step() && probes.size() == 0) ||
        1 - value / selection.ceiling < allowed_error * epsilon_) {
        return std::nullopt;
    }
    if (is_last()) {
        return last_effort(value);
    }
    // A small round is certified if the next may well be cut short.
    const bool long_wait = next_.selection * sample_size_ > long_round_entries;
    const bool at_risk =
        held_by_ || (long_wait && next_.selection >= worth_insuring * sizes_.selection);
    return at_risk ? std::optional(quick) : std::nullopt;
}

Effort Schedule::last_effort(double value) const {
    // On the way to a ratio, epsilon shrinks, and no ceiling is good enough.
    const bool for_ratio = epsilon_ < problem_.options.epsilon;
    const double wanted = (for_ratio ? passes_for_a_ratio : passes_at_one) / epsilon_;
    const auto passes = static_cast<unsigned>(std::min<double>(wanted + 0.5, most_passes));
    if (passes <= fewest_passes) {
        return quick;
    }
    return {passes, for_ratio ? 0 : value * (1 + epsilon_), worth_widening / passes};
}

std::optional<StoppedBy> Schedule::advance(double ceiling) {
    if (settled_) {
        const double limit = board_.best().score.estimate * sizes_.selection / ceiling;
        const std::optional<double> growth = goal_.growth(board_.ratio(), limit);
        if (!growth) {
            return held_by_.value_or(StoppedBy::converged);
        }
        // The ceiling needs a whole pool, however few samples the plan did.
        const double validation = *growth * sizes_.validation;
        plan_next({problem_.options.ratio ? validation : *growth * sizes_.selection, validation});
        epsilon_ /= problem_.options.ratio ? std::sqrt(*growth) : 1;
    }
    if (is_last()) {
        return held_by_.value_or(settled_ && !problem_.options.ratio ? StoppedBy::converged
                                                                     : StoppedBy::samples);
    }
    sizes_ = next_;
    limits_ = next_limits_;
    round_start_ = run_.monitor.seconds();
    return std::nullopt;
}

void Schedule::plan_next(PoolSizes wanted) {
    const double samples = sizes_.selection;
    double next = std::min(wanted.selection, largest_);
    if (next > leap * samples) {
        // Aim to arrive with one more leap.
        next = std::clamp(next / (leap / 2), 2 * samples, leap * samples);
        // Its value serves only the next forecast.
        wanted.validation = wanted.selection;
    }
    const auto hold_to = [&](double affordable, StoppedBy limit) {
        if (affordable / dearer_ < next && dearer_ > 1) {
            // A loose ceiling from many samples is worth more than a tight one from few.
            next_limits_ = limits_;
            dearer_ = 1;
            repeats_ = false;
            held_by_ = limit;
        }
        if (affordable < next && next > samples) {
            // From afar the forecast is poor, and a round that is cut short is lost.
            next = affordable > 8 * samples ? affordable / 4 : affordable;
            next = next < least_growth * samples ? samples : next;
            held_by_ = limit;
        }
    };
    hold_to(usable_memory_share * (static_cast<double>(run_.memory.limit()) - fixed_bytes_) /
                bytes_per_sample_,
            StoppedBy::memory);
    // The certificate's quarter is taken off, since this round still needs its own.
    const double round_seconds = with_certificate * (run_.monitor.seconds() - round_start_);
    hold_to(samples * (run_.monitor.seconds_left() / round_seconds - 0.25), StoppedBy::time);
    const double validation =
        std::max(next * (wanted.validation / wanted.selection),
                 std::min(least_validation / (epsilon_ * epsilon_), most_for_range * next));
    next_ = {std::floor(next), std::floor(std::min(validation, largest_))};
}

} // namespace actimax
