#include "parallel/solvers/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// Rounds far from the end grow this much, so that together they cost little.
constexpr double leap = 16;

/// A round that grows less is not worth repeating greedy and validation for.
constexpr double least_growth = 1.25;

} // namespace

Schedule::Schedule(const Workbench& bench)
    : bench_(bench),
      last_size_(bench.problem.options.samples.value_or(bench.problem.sample_ceiling())),
      samples_(last_size_ <= 4 * bench.first_pool_size() ? last_size_ : bench.first_pool_size()),
      round_start_(bench.run.monitor.seconds()) {}

// A plan has settled when its value is known precisely enough, and its own pool flatters it little.
// The flattery, or gap, is about twice what a larger pool could still gain.
double Schedule::size_to_settle(const Selection& selection) const {
    const Scoreboard& board = bench_.board;
    const double epsilon = bench_.problem.options.epsilon;
    const auto samples = static_cast<double>(samples_);
    const double for_precision = board.samples_for(epsilon / 20.0);
    const double noise = std::sqrt(2 * board.samples_for(1) / samples);
    const double validated = board.contenders()[board.leader()].score.activity.sum;
    const double gap = selection.plans[board.leader()].activity / (validated + 1) - 1;
    const double allowed = epsilon / 4.0;
    if (for_precision <= samples && gap + noise <= allowed) {
        return samples;
    }
    // The gap falls about as fast as the noise at first, and faster later.
    const double for_gap = samples * std::pow(std::max(gap, 0.0) / (allowed * 0.6), 1.4);
    return std::max({for_precision * (1 + 2 * noise + 0.03), for_gap, samples * 1.4});
}

bool Schedule::review(const Pool& pool, const Selection& selection) {
    const auto samples = static_cast<double>(samples_);
    const auto growing = static_cast<double>(pool.bytes() + selection.bytes);
    bytes_per_sample_ = growing / samples;
    fixed_bytes_ = static_cast<double>(bench_.run.memory.peak()) - growing;
    const double wanted = bench_.problem.options.samples ? static_cast<double>(last_size_)
                                                         : size_to_settle(selection);
    settled_ = wanted <= samples;
    plan_next(wanted);
    // Early rounds are certified in case the run is interrupted; they are cheap.
    return settled_ || next_ == samples_ || next_ >= 4 * samples_;
}

std::optional<StoppedBy> Schedule::advance(double ceiling) {
    const Scoreboard& board = bench_.board;
    if (settled_ && !bench_.problem.options.samples) {
        const double target = greedy_ratio - bench_.problem.options.epsilon;
        const double without_noise =
            board.contenders()[board.leader()].score.activity.sum / ceiling;
        const bool stalled = without_noise < target || board.ratio() < 1.01 * settled_ratio_;
        if (board.ratio() >= target || stalled) {
            return StoppedBy::converged;
        }
        settled_ratio_ = board.ratio();
        plan_next(2 * static_cast<double>(samples_));
    }
    if (next_ == samples_) {
        return obstacle_;
    }
    samples_ = next_;
    round_start_ = bench_.run.monitor.seconds();
    return std::nullopt;
}

void Schedule::plan_next(double wanted) {
    const auto samples = static_cast<double>(samples_);
    double next = std::min(wanted, static_cast<double>(last_size_));
    if (next > leap * samples) {
        // Aim to arrive with one full leap.
        next = std::clamp(next / (0.75 * leap), 2 * samples, leap * samples);
    }
    obstacle_ = StoppedBy::samples;
    const auto hold_to = [&](double affordable, StoppedBy limit) {
        if (affordable < next && next > samples) {
            next = affordable < least_growth * samples ? samples : affordable;
            obstacle_ = limit;
        }
    };
    const Run& run = bench_.run;
    hold_to(0.9 * (static_cast<double>(run.memory.limit()) - fixed_bytes_) / bytes_per_sample_,
            StoppedBy::memory);
    // The round's certificate is still to come, and takes about half as long again.
    const double round_seconds = 1.5 * (run.monitor.seconds() - round_start_);
    hold_to(samples * (run.monitor.seconds_left() / round_seconds - 0.33), StoppedBy::time);
    next_ = static_cast<std::uint64_t>(next);
}

} // namespace actimax
