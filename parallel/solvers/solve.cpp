#include "core/strategy/row_bytes.hpp"
#include "parallel/runtime/watched_loops.hpp"
#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/notices.hpp"
#include "parallel/solvers/player.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

Contender full_plan(Run& run, const Problem& problem, SampleSource& source,
                    const Scoreboard& board) {
    if (problem.lattice.steps() > run.tuning.epochs.most_ordered_steps) {
        return board.contender(Quantity::activity, {});
    }
    const WalkLimits limits = run.tuning.walks.first;
    Pool pool(run, source, Purpose::selection, limits.quota);
    pool.grow_to(static_cast<std::uint64_t>(
        first_pool_size(first_sample_work(source, problem.lattice, run.tuning),
                        problem.options.epsilon, run.tuning)));
    const Probes probes(run, source, pool, nullptr, limits.depth);
    const Quantity quantity = problem.is_influence() ? Quantity::upper : Quantity::activity;
    Selector selector(run, problem.lattice, {quantity});
    return board.contenders_of(select(run, selector, pool, probes).plans).front();
}

/// With every action full there is nothing to choose, and only the value to find.
StoppedBy score_full_plan(Run& run, const Problem& problem, SampleSource& source,
                          Scoreboard& board) {
    const SampleSize size = source.typical_size(no_quota);
    const SolveOptions& options = problem.options;
    std::vector contenders(problem.quantities().size(), full_plan(run, problem, source, board));
    for (std::size_t index = 0; index < contenders.size(); ++index) {
        contenders[index].quantity = problem.quantities()[index];
    }
    const Goal goal = problem.goal(run.tuning);
    for (double samples = goal.is_fixed ? goal.most_samples
                                        : first_pool_size(size.work, goal.epsilon, run.tuning);
         ;) {
        board.validate(contenders, static_cast<std::uint64_t>(samples), Clipping::none(size));
        const double wanted =
            board.best().score.spread() / std::pow(run.tuning.settling.error * goal.epsilon, 2);
        if (samples >= goal.most_samples) {
            return StoppedBy::samples;
        }
        if (wanted <= samples && board.ratio() >= options.ratio.value_or(0)) {
            return StoppedBy::converged;
        }
        samples =
            std::floor(std::min({std::max(run.tuning.settling.near_miss * wanted, 2 * samples),
                                 run.tuning.epochs.leap * samples, goal.most_samples}));
    }
}

StoppedBy run_method(Run& run, const Problem& problem, const LiveArcs& live_arcs,
                     SampleSource& source, Scoreboard& board) {
    if (problem.lattice.fills_everything()) {
        return score_full_plan(run, problem, source, board);
    }
    return problem.options.method == Method::certified
               ? solve_certified(run, problem, source, board)
               : solve_sandwich(run, problem, live_arcs, source, board);
}

/// For the plans in all their forms, from lists of steps to the names in the solution.
std::uint64_t bytes_of_plans(const Lattice& lattice) {
    const std::uint64_t actions = std::min(lattice.steps(), lattice.strategy().action_count());
    return 320 * actions + (lattice.fills_everything() ? 0 : std::uint64_t{200} * lattice.steps()) +
           bytes_of_seeds(lattice);
}

} // namespace

Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control) {
    return solve(strategy, options, control, default_tuning());
}

Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control,
               const Tuning& tuning) {
    const Problem problem(strategy, options);
    Run run(control, problem.bytes() + bytes_of(options.campaign), tuning);
    std::unique_ptr<LiveArcs> live_arcs;
    std::optional<SampleSource> source;
    const double tables =
        problem.graph.equal_probabilities(options.model) ? 0 : table_bytes(problem.graph);
    run.foresee(problem.graph.node_count,
                tables + static_cast<double>(bytes_of_plans(problem.lattice)));
    if (const std::optional<StoppedBy> limit = run.within_limits([&] {
            const PhaseTimer timer(run.seconds.sample);
            run.memory.take(bytes_of_plans(problem.lattice));
            live_arcs =
                make_live_arcs(problem.graph, options.model, WatchedLoops(run).loops(), run.memory);
            source.emplace(run, problem.scope, *live_arcs, problem.sample_kind(), options.seed);
        })) {
        run.fail(*limit);
    }

    // The sandwich bounds the optimum on its sizing pool as well as on its final one.
    Scoreboard board(run, problem, *source, options.method == Method::sandwich ? 2 : 1);
    StoppedBy ended = StoppedBy::converged;
    const std::optional<StoppedBy> limit =
        run.within_limits([&] { ended = run_method(run, problem, *live_arcs, *source, board); });

    if (limit || run.held_by) {
        board.fall_back();
    }
    Solution solution = board.solution(limit.value_or(ended));
    add_notices(problem, board, solution);
    solution.samples_drawn = run.samples_drawn;
    solution.sample_entries = run.sample_entries;
    solution.threads = run.workers.count();
    solution.seconds = run.seconds;
    solution.seconds.total = run.monitor.seconds();
    solution.seconds.serial = solution.seconds.total - run.workers.parallel_seconds();
    return solution;
}

} // namespace actimax
