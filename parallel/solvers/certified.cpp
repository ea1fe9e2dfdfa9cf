// The certified method: greedy on a growing pool until its best plan holds up on fresh samples,
// and a ceiling on the optimum from the same pool.

#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/next_epoch.hpp"
#include "parallel/solvers/player.hpp"

namespace actimax {

StoppedBy solve_certified(Run& run, const Problem& problem, SampleSource& source,
                          Scoreboard& board) {
    const Tuning& tuning = run.tuning;
    const Goal goal = problem.goal(tuning);
    const auto allowance = [&] {
        return Allowance{run.monitor.time_limit(), run.monitor.seconds_left(),
                         static_cast<double>(run.memory.limit()), run.held_by};
    };
    Player player(run, problem, source, board);
    std::optional<Observed> last;
    Decision decision{.epoch = first_epoch(first_sample_work(source, problem.lattice, tuning), goal,
                                           allowance(), tuning)};
    while (decision.epoch) {
        const Epoch epoch = *decision.epoch;
        const bool fits = run.fits_memory([&] {
            Observed seen = player.play(epoch);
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
    return decision.reason;
}

} // namespace actimax
