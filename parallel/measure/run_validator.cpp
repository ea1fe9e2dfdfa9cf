#include "parallel/measure/run_validator.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// No bet is above a half, so even equal runs need some thousands for a limit of a few hundredths.
/// That is as many as this relative variance would add.
constexpr double spread_of_equal_runs = 0.05;

/// The runs that would give their mean a relative standard error of 1.
double spread_of(const Moments& runs) {
    return runs.variance() / (runs.mean() * runs.mean()) + spread_of_equal_runs;
}

} // namespace

double RunValidator::work_of(const Simulated& runs) const {
    return run_.tuning.runs.work_unit * static_cast<double>(runs.work + runs.runs());
}

/// By one group at least, and to no more than four times the runs, whose work is known no better.
void RunValidator::extend(Simulated& runs, std::span<const Seed> seeds, double count,
                          double most_work) {
    const auto done = static_cast<double>(runs.runs());
    const double wanted = std::min({count, 4 * done, done * most_work / (work_of(runs) + 1)});
    const std::uint64_t total =
        group_size * (static_cast<std::uint64_t>(std::max(wanted, done)) / group_size + 1);
    next_run_ = runs.first + total;
    run_.monitor.report("simulating", runs.runs(),
                        static_cast<std::uint64_t>(std::min(count, 1e18)));
    simulator_->extend(runs, seeds, total);
}

double RunValidator::least_price(double roots) const {
    return spread_of_equal_runs * run_.tuning.runs.work_unit * roots;
}

std::optional<double> RunValidator::price(std::span<const Seed> seeds, double at_stake) {
    const Tuning::Runs& tuning = run_.tuning.runs;
    const GraphData& graph = scope_.graph();
    const double turning =
        tuning.turning_work * static_cast<double>(graph.arc_count() + graph.node_count);
    if (!fits_ || (!simulator_ && at_stake < tuning.worth_turning * turning)) {
        return std::nullopt;
    }
    Simulated runs{.first = next_run_};
    const double most_work = tuning.pilot_share * at_stake;
    fits_ = run_.fits_memory([&] {
        if (!simulator_) {
            simulator_.emplace(run_, scope_, options_);
        }
        do {
            extend(runs, seeds, tuning.pilot_runs, most_work);
        } while (static_cast<double>(runs.runs()) < tuning.pilot_runs && work_of(runs) < most_work);
    });
    if (!fits_) {
        rest();
        run_.held_by = StoppedBy::memory;
    }
    if (!fits_ || runs.value.draws.sum == 0) {
        return std::nullopt;
    }
    return std::max(least_price_,
                    spread_of(runs.value.draws) * work_of(runs) / static_cast<double>(runs.runs()));
}

RunScore RunValidator::measure(std::span<const Seed> seeds, double error, Risk risk,
                               double most_work) {
    Simulated runs{.first = next_run_};
    const double errors_in_a_limit = std::sqrt(2 * risk.log_inverse);
    RunScore score;
    for (double count = 0; count == 0 || (score.error > error && work_of(runs) < most_work);) {
        extend(runs, seeds, count, most_work);
        const Moments& draws = runs.value.draws;
        const double low = anytime_lower_limit(draws, risk);
        score = {simulator_->unit() * draws.mean(), simulator_->unit() * low,
                 low > 0 ? (draws.mean() / low - 1) / errors_in_a_limit : 1,
                 static_cast<std::uint64_t>(work_of(runs))};
        // A short series has a wider limit than its variance explains, so this overshoots.
        const double growth = std::pow(score.error / error, 2);
        count = static_cast<double>(draws.count) *
                std::max(growth / run_.tuning.runs.least_growth, run_.tuning.runs.least_growth);
    }
    least_price_ = work_of(runs) * score.error * score.error;
    return score;
}

} // namespace actimax
