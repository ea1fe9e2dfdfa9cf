// The certified method: greedy on a growing pool until its best plan holds up on fresh samples,
// and a ceiling on the optimum from the same pool.

#include "parallel/certificate/certificate.hpp"
#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/schedule.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// Greedy may take a step that offers a share epsilon less than the best, up to this. Steps of
/// nearly equal offers mostly all end up in the plan, so it loses about the square of that share.
constexpr double most_tolerance = 0.1;

/// The tolerance grows from 0 between these numbers of steps. In a short plan, one step can decide
/// which community the others go to, and there is little time to save.
constexpr double few_steps = 100;
constexpr double many_steps = 400;

/// If unlisted actions add this share to a ceiling, later rounds list them from the start. That
/// costs a third as much as tuning twice does, and the share is larger on a larger pool.
constexpr double worth_listing = 0.02;

/// A plan of five steps had 140 such actions for each on real graphs. Far more than that means a
/// pool so thin that every node in it is a rival.
constexpr std::size_t most_listed_a_step = 256;

double tolerance_of(const Problem& problem) {
    return std::min(problem.options.epsilon, most_tolerance) *
           std::clamp((problem.lattice.steps() - few_steps) / (many_steps - few_steps), 0.0, 1.0);
}

/// The last round's plan guides the choice of probes.
Probes probe(Run& run, SampleSource& source, const Pool& pool, const Scoreboard& board,
             Cost depth) {
    if (board.contenders().empty()) {
        return {run, source, pool, nullptr, depth};
    }
    const SeedTable guide(run.memory, pool.node_count(), {&board.best().seeds, 1});
    return {run, source, pool, &guide, depth};
}

/// Validation need not look into a cap whose cut sides could not matter even if all were lost.
Cutting cutting_of(const Selection& selection, double epsilon) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    const Moments& values = selection.direct().activity;
    const double of_coin = values.mean() * (1 - values.mean());
    return {cuts_may_matter(selection, epsilon) ? pool.pace().cap : no_cap,
            pool.pace().work_per_sample(), probes.work_under(pool, no_cap),
            of_coin > 0 ? values.variance() / of_coin : 1};
}

/// The lowest ceiling on the pool that is found with this effort.
double tune_and_certify(Run& run, Scoreboard& board, Selector& selector, Selection& selection,
                        const Effort& effort) {
    const PhaseTimer timer(run.seconds.certify);
    std::unique_ptr<PoolIndex> index = std::move(selection.index);
    const StepList& best = board.best().steps;
    const Pool& pool = index->pool();
    const Lattice& lattice = index->lattice();
    const Probes no_probes;
    const auto certify_on = [&](const PoolIndex& listed) {
        const Tuning tuning = tune_multipliers(run, listed, best, effort.passes);
        return certify(run, listed, tuning.multipliers, tuning.product);
    };
    if (std::vector<ActionId> actions = worth_tuning_for(*index, selection.direct().least_gain);
        actions.size() != index->size()) {
        index.reset();
        index = std::make_unique<PoolIndex>(run, lattice, pool, no_probes, std::move(actions));
    }
    const Certificate first = certify_on(*index);
    board.limit_optimum(first.ceiling, pool.size());
    // Greedy's shortlist may lack actions that matter to the bound.
    std::vector<ActionId> actions;
    std::ranges::set_union(index->actions(), first.rivals, std::back_inserter(actions));
    if (first.ceiling > (1 + worth_listing) * first.among_listed &&
        actions.size() <= most_listed_a_step * lattice.steps()) {
        selector.always_list(actions);
    }
    if (first.ceiling <=
        std::max(effort.good_enough, (1 + effort.unlisted_share) * first.among_listed)) {
        return first.ceiling;
    }
    index.reset();
    const PoolIndex wider(run, lattice, pool, no_probes, std::move(actions));
    const double second = certify_on(wider).ceiling;
    board.limit_optimum(second, pool.size());
    return std::min(first.ceiling, second);
}

} // namespace

StoppedBy solve_certified(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board,
                          WalkLimits first_limits) {
    Selector selector(run, problem.lattice, problem.quantities(),
                      {.tolerance = tolerance_of(problem), .exchanges = true});
    Schedule schedule(run, problem, board, first_limits,
                      source.typical_size(first_limits.cap).work);
    std::optional<Pool> pool;
    while (true) {
        const WalkLimits limits = schedule.limits();
        if (!pool || pool->pace().cap != limits.cap) {
            pool.emplace(run, source, Purpose::selection, limits.cap);
        }
        pool->grow_to(schedule.selection_samples());
        const Probes probes = probe(run, source, *pool, board, limits.depth);
        Selection selection = selector.select(*pool, probes, schedule.rough_below());
        double ceiling = selection.ceiling;
        board.limit_optimum(ceiling, pool->size());

        board.validate(board.contenders_of(selection.plans), schedule.validation_samples(),
                       cutting_of(selection, schedule.epsilon()));

        if (const std::optional<Effort> effort = schedule.review(selection)) {
            ceiling = std::min(ceiling, tune_and_certify(run, board, selector, selection, *effort));
        }
        if (const std::optional<StoppedBy> reason = schedule.advance(ceiling)) {
            return *reason;
        }
    }
}

} // namespace actimax
