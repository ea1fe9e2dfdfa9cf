#include "parallel/search/selector.hpp"

namespace actimax {

Search Selector::search(const Pool& pool, const Probes& probes) {
    Search found;
    for (const Quantity quantity : quantities_) {
        const bool also_ran = quantities_.size() > 1 && quantity != Quantity::activity;
        found.runs.push_back(
            {quantity, (also_ran ? run_.tuning.greedy.also_ran_tolerance : 1) * tolerance_});
    }
    std::optional<PhaseTimer> timer(run_.seconds.index);
    ActionList list(run_, lattice_, pool, probes, found.runs, hints_);
    do {
        for (GreedyRun& each : found.runs) {
            each.best = {};
        }
        found.index.reset();
        run_.monitor.report("indexing", 0, 0);
        found.index = std::make_unique<PoolIndex>(run_, lattice_, pool, probes, list.actions());

        timer.emplace(run_.seconds.select);
        run_.workers.for_each(found.runs.size(), [&](std::size_t piece) {
            GreedyRun& each = found.runs[piece];
            each.best = run_best_greedy(run_, *found.index, each.quantity, each.tolerance);
        });
        timer.emplace(run_.seconds.index);
    } while (list.outgrows(*found.index, found.runs));
    return found;
}

} // namespace actimax
