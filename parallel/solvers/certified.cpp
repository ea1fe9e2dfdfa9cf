// The certified method: greedy on a growing pool until its best plan holds up on fresh samples,
// and a ceiling on the optimum from the same pool.

#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/next_round.hpp"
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
    Decision decision{.round = first_round(first_sample_work(source, problem.lattice, tuning), goal,
                                           allowance(), tuning)};
    while (decision.round) {
        const Round round = *decision.round;
        const bool fits = run.fits_memory([&] {
            Observed seen = player.play(round);
            decision = next_round(seen, goal, allowance(), tuning);
            if (decision.proof) {
                player.prove(*decision.proof, seen);
                decision = next_round(seen, goal, allowance(), tuning);
            }
            // clang-format off
            if (getenv("TRACE")) fprintf(stderr, "[%.2f] n=%.0f val=%.0f cap=%lu S=%.0f gap=%.4f loss=%.3f ceil/pool=%.3f r=%.3f adq=%d prov=%d w=%.1f pw=%.1f fw=%.2f v=%.2f poolMB=%.0f srchMB=%.0f samp=%.2f other=%.2f\n", run.monitor.seconds(), seen.sizes.selection, seen.sizes.validation, round.walk.cap, seen.plan.fresh * seen.sizes.selection, seen.plan.on_pool / seen.plan.fresh - 1, seen.plan.cut_loss, seen.ceiling / seen.plan.on_pool, seen.ratio, seen.walk.adequate, seen.is_proved, seen.expense.work_per_sample, seen.plan.pool_work(), seen.plan.fresh_work, seen.plan.pool_spread * seen.plan.on_pool, seen.expense.pool_bytes / 1e6, seen.expense.search_bytes / 1e6, seen.expense.sampling_seconds, seen.expense.other_seconds); // TRACE
            // clang-format on
            run.held_by = decision.held_by;
            last = seen;
        });
        if (!fits) {
            player.forget();
            run.held_by = StoppedBy::memory;
            decision = {.round = smaller_round(round, last, tuning), .reason = StoppedBy::memory};
        }
    }
    return decision.reason;
}

} // namespace actimax
