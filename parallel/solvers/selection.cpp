#include "parallel/solvers/selection.hpp"

#include "parallel/bounds/greedy_ceiling.hpp"
#include "parallel/search/value_curve.hpp"

namespace actimax {

GreedyPlan plan_of(Run& run, const Greedy& greedy) {
    const PoolIndex& index = greedy.state().index();
    GreedyPlan plan{greedy.quantity(), greedy.state().steps(),
                    greedy.state().values(Quantity::activity), greedy.least_step_gain(),
                    greedy.diverted()};
    index.lattice().complete(plan.steps);
    plan.curve = value_curve(run, index, plan.steps, greedy.step_gains(), plan.activity.sum);
    const double any_seed = index.lattice().most_start_chance();
    const auto flooded = static_cast<double>(index.pool().flooded());
    plan.activity += {0, flooded * any_seed, flooded * any_seed * any_seed};
    return plan;
}

Selection select(Run& run, Selector& selector, const Pool& pool, const Probes& probes) {
    Search search = selector.search(pool, probes);
    Selection selection{.plans = std::vector<GreedyPlan>(search.runs.size()),
                        .ceiling = greedy_ceiling(run, search),
                        .marginal_offer = direct_of(search.runs).best.greedy->marginal_offer(),
                        .doubt = direct_of(search.runs).doubt.excess};
    const PhaseTimer timer(run.seconds.select);
    const std::uint64_t used = run.memory.used();
    run.workers.for_each(search.runs.size(), [&](std::size_t piece) {
        const std::unique_ptr<Greedy> greedy = std::move(search.runs[piece].best.greedy);
        selection.plans[piece] = plan_of(run, *greedy);
    });
    selection.bytes = search.index->bytes() + used - run.memory.used();
    selection.index = std::move(search.index);
    return selection;
}

} // namespace actimax
