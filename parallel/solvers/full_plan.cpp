#include "parallel/search/losses.hpp"
#include "parallel/solvers/methods.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// A small pool puts its steps in order, and says what each action adds.
Contender full_plan(Run& run, const Problem& problem, SampleSource& source,
                    const Scoreboard& board) {
    const Lattice& lattice = problem.lattice;
    Contender plan = board.contender(Quantity::activity, {});
    if (lattice.steps() > run.tuning.epochs.most_ordered_steps || plan.seeds.empty()) {
        return plan;
    }
    const WalkLimits limits = run.tuning.walks.first;
    Pool pool(run, source, Purpose::selection, limits.quota);
    pool.grow_to(static_cast<std::uint64_t>(first_pool_size(
        first_sample_work(source, lattice, run.tuning), problem.options.epsilon, run.tuning)));
    const Probes probes(run, source, pool, nullptr, limits.depth);
    if (lattice.steps() > 0) {
        Selector selector(run, lattice,
                          {problem.is_influence() ? Quantity::upper : Quantity::activity});
        plan = board.contenders_of(select(run, selector, pool, probes).plans).front();
    }
    plan.losses = losses_of(run, lattice, lattice.full_spending(), pool, probes);
    return plan;
}

} // namespace

StoppedBy score_full_plan(Run& run, const Problem& problem, SampleSource& source,
                          Scoreboard& board) {
    const SampleSize size = source.typical_size(no_quota);
    const SolveOptions& options = problem.options;
    std::vector contenders(problem.quantities().size(), full_plan(run, problem, source, board));
    for (std::size_t index = 0; index < contenders.size(); ++index) {
        contenders[index].quantity = problem.quantities()[index];
    }
    if (contenders.front().seeds.empty()) {
        board.post_nothing(std::move(contenders));
        return StoppedBy::converged;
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

} // namespace actimax
