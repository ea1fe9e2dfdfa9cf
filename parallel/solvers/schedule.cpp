#include "parallel/solvers/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Rounds far from the end may grow this much, so that together they cost little.
constexpr double leap = 40;

/// A round that grows less is not worth repeating greedy and validation for.
constexpr double least_growth = 1.25;

} // namespace

Schedule::Schedule(const Workbench& bench)
    : bench_(bench), largest_(static_cast<double>(
                         bench.problem.options.samples.value_or(bench.problem.sample_ceiling()))),
      round_start_(bench.run.monitor.seconds()) {
    const auto first = static_cast<double>(bench.first_pool_size());
    sizes_.selection = sizes_.validation = largest_ <= 2 * first ? largest_ : first;
}

Effort Schedule::review(const Pool& pool, const Selection& selection) {
    const auto growing = static_cast<double>(pool.bytes() + selection.bytes);
    bytes_per_sample_ = growing / sizes_.selection;
    fixed_bytes_ = static_cast<double>(bench_.run.memory.peak()) - growing;
    const std::optional<PoolSizes> wanted = bench_.problem.options.samples
                                                ? PoolSizes{largest_, largest_}
                                                : sizes_to_settle(bench_, selection, sizes_);
    settled_ = !wanted;
    plan_next(wanted.value_or(sizes_));
    if (bench_.problem.lattice.steps() == 1) {
        return Effort::none;
    }
    if (is_last()) {
        return Effort::full;
    }
    // A small round is certified if the next may well be cut short.
    const bool long_wait = next_.selection * bench_.source.typical_size() > 0x1p24;
    return held_by_ || (long_wait && next_.selection >= 4 * sizes_.selection) ? Effort::quick
                                                                              : Effort::none;
}

std::optional<StoppedBy> Schedule::advance(double ceiling) {
    if (settled_) {
        const Scoreboard& board = bench_.board;
        const double target = greedy_ratio - bench_.problem.options.epsilon;
        // The ratio without the confidence limits. Doubling the pools goes 0.3 of the way there.
        const double limit =
            board.contenders()[board.leader()].estimate * sizes_.selection / ceiling;
        const bool stalled = board.ratio() + 0.3 * (limit - board.ratio()) < target ||
                             board.ratio() < 1.01 * settled_ratio_;
        if (board.ratio() >= target || stalled) {
            return held_by_.value_or(StoppedBy::converged);
        }
        settled_ratio_ = board.ratio();
        plan_next({2 * sizes_.selection, 2 * sizes_.validation});
    }
    if (is_last()) {
        return held_by_.value_or(settled_ ? StoppedBy::converged : StoppedBy::samples);
    }
    sizes_ = next_;
    round_start_ = bench_.run.monitor.seconds();
    return std::nullopt;
}

void Schedule::plan_next(PoolSizes wanted) {
    const double samples = sizes_.selection;
    double next = std::min(wanted.selection, largest_);
    if (next > leap * samples) {
        // Aim to arrive with one more leap.
        next = std::clamp(next / (leap / 2), 2 * samples, leap * samples);
    }
    const auto hold_to = [&](double affordable, StoppedBy limit) {
        if (affordable < next && next > samples) {
            // From afar the forecast is poor, and a round that is cut short is lost.
            next = affordable > 8 * samples ? affordable / 4 : affordable;
            next = next < least_growth * samples ? samples : next;
            held_by_ = limit;
        }
    };
    const Run& run = bench_.run;
    hold_to(0.8 * (static_cast<double>(run.memory.limit()) - fixed_bytes_) / bytes_per_sample_,
            StoppedBy::memory);
    // A third more is for the certificate, which this round still needs too.
    const double round_seconds = 1.33 * (run.monitor.seconds() - round_start_);
    hold_to(samples * (run.monitor.seconds_left() / round_seconds - 0.25), StoppedBy::time);
    next_ = {std::floor(next),
             std::floor(std::min(next * (wanted.validation / wanted.selection), largest_))};
}

} // namespace actimax
