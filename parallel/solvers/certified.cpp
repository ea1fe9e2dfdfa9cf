// The certified method: greedy on a growing pool until its best plan holds up on fresh samples,
// and a ceiling on the optimum from the same pool.

#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/next_epoch.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The share of the last plan's value that a smaller budget buys, by its first steps.
double share_at(double budget, const Stock::Lesson& lesson) {
    if (budget >= lesson.budget || lesson.curve.empty()) {
        return 1;
    }
    const auto steps = static_cast<double>(lesson.curve.size() - 1);
    const double value = lesson.curve[std::lround(steps * budget / lesson.budget)];
    return value > 0 ? std::min(1.0, value / lesson.curve.back()) : 1;
}

} // namespace

StoppedBy solve_certified(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board,
                          Stock& stock, Quest* quest) {
    const Tuning& tuning = run.tuning;
    const Goal goal = problem.goal(tuning);
    const auto allowance = [&] {
        return Allowance{run.monitor.time_limit(), run.monitor.seconds_left(),
                         static_cast<double>(run.memory.limit()), run.held_by};
    };
    Player player(run, problem, source, board, stock);
    std::optional<Observed> last;
    Decision decision{.epoch = stock.lesson
                                   ? resumed_epoch(stock.lesson->last,
                                                   share_at(problem.options.budget, *stock.lesson),
                                                   goal, allowance(), tuning)
                                   : first_epoch(first_sample_work(source, problem.lattice, tuning),
                                                 goal, allowance(), tuning)};
    while (decision.epoch) {
        const Epoch epoch = *decision.epoch;
        const bool fits = run.fits_memory([&] {
            Observed seen = player.play(epoch);
            if (quest != nullptr && quest->strays(board, seen)) {
                decision = {};
                last = seen;
                return;
            }
            decision = next_epoch(seen, goal, allowance(), tuning);
            if (decision.proof) {
                player.prove(*decision.proof, seen);
                decision = next_epoch(seen, goal, allowance(), tuning);
            }
            run.held_by = decision.held_by;
            last = seen;
        });
        if (!fits) {
            player.forget();
            run.held_by = StoppedBy::memory;
            decision = {.epoch = smaller_epoch(epoch, last, tuning), .reason = StoppedBy::memory};
        }
    }
    if (last && (quest == nullptr || !quest->next_budget())) {
        if (quest != nullptr) {
            quest->trim(run, problem, player, board, *last);
        }
        player.explain();
    }
    // A first epoch is soon played again, and says little about another budget's last.
    if (last && quest != nullptr && last->asked.is_first) {
        player.forget();
    } else if (last) {
        player.hand_over(*last);
    }
    return decision.reason;
}

} // namespace actimax
