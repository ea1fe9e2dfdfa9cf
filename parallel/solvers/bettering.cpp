#include "parallel/solvers/bettering.hpp"

#include "parallel/search/local_search.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The ceiling's favourites, with generous amounts, for a few times the budget.
StepList rounded_up(const Lattice& lattice, std::span<const Favourite> favourites,
                    const Tuning::Search& tuning) {
    StepList steps;
    double left = tuning.peeled_budgets * lattice.budget();
    for (auto next = favourites.begin(); next != favourites.end() && left > 0; ++next) {
        const double wanted = std::ceil(tuning.peeled_budgets * next->steps);
        const auto count =
            static_cast<Steps>(std::min<double>(wanted, lattice.capacity(next->action)));
        steps.insert(steps.end(), count, next->action);
        left -= count * lattice.prices()[next->action];
    }
    return steps;
}

/// The starts' actions, the next favourites, and as many of the actions in the most samples.
std::vector<ActionId> worth_trying(Run& run, const Lattice& lattice, const Pool& pool,
                                   std::span<const StepList> starts,
                                   std::span<const Favourite> favourites) {
    const Tuning& tuning = run.tuning;
    std::vector<ActionId> actions;
    for (const StepList& start : starts) {
        actions.insert(actions.end(), start.begin(), start.end());
    }
    for (const Favourite favourite :
         favourites.first(std::min(favourites.size(), tuning.search.spare_actions))) {
        actions.push_back(favourite.action);
    }
    const auto weight = [&](NodeId node) {
        return first_weight(Quantity::upper, pool.counts(node));
    };
    Shortlist frequent(run, lattice);
    frequent.fill(tuning.search.spare_actions, tuning.list.margin,
                  [&](double cutoff) { return frequent.admit(weight, cutoff); });
    const std::span<const ActionId> more = frequent.actions();
    std::ranges::copy(more.first(std::min(more.size(), tuning.search.most_frequent)),
                      std::back_inserter(actions));
    std::ranges::sort(actions);
    actions.erase(std::ranges::unique(actions).begin(), actions.end());
    return actions;
}

} // namespace

bool better_plan(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
                 std::span<const StepList> plans, std::span<const Favourite> favourites,
                 Ambition ambition, Selection& selection) {
    const PhaseTimer timer(run.seconds.select);
    const Tuning::Search& tuning = run.tuning.search;
    std::vector<StepList> starts(plans.begin(), plans.end());
    starts.push_back(rounded_up(lattice, favourites, tuning));
    auto index = std::make_unique<PoolIndex>(run, lattice, pool, probes,
                                             worth_trying(run, lattice, pool, starts, favourites));
    std::vector<Holding> holdings;
    holdings.reserve(starts.size());
    for (const StepList& start : starts) {
        holdings.push_back(index->steps_by_action(start));
    }
    const double for_an_entry = tuning.work_for_gap * ambition.gap * ambition.gap * ambition.gap;
    const double work = tuning.least_work + for_an_entry * static_cast<double>(pool.entry_count());
    const std::vector<Offer> found =
        search_locally(run, *index, holdings, work, ambition.least_rise);
    if (found.empty()) {
        return false;
    }
    const Quantity quantity = selection.direct().quantity;
    direct_of(selection.plans) = plan_of(run, Greedy(run, *index, quantity, 0, found));
    selection.index = std::move(index);
    return true;
}

} // namespace actimax
