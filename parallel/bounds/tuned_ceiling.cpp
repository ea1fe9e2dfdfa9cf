#include "parallel/bounds/tuned_ceiling.hpp"

#include "parallel/bounds/certificate.hpp"
#include "parallel/bounds/pair_tuning.hpp"
#include "parallel/search/shortlist.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// The actions that could matter even if each appearance were charged in full.
std::vector<ActionId> long_list(Run& run, const PoolIndex& index, double marginal_offer) {
    Shortlist list(run, index.lattice());
    list.admit(
        [&](NodeId node) {
            const auto [sides, common] = index.pool().counts(node);
            return static_cast<double>(sides + common);
        },
        run.tuning.pairs.list_margin * marginal_offer);
    return list.actions();
}

std::vector<Favourite> favourites_of(const PoolIndex& index, std::span<const float> steps) {
    std::vector<Favourite> favourites;
    for (Listed listed = 0; listed < index.size(); ++listed) {
        if (steps[listed] > 0) {
            favourites.push_back({index.action(listed), steps[listed]});
        }
    }
    std::ranges::stable_sort(favourites, std::greater{}, &Favourite::steps);
    return favourites;
}

} // namespace

TunedCeiling tune_ceiling(Run& run, std::unique_ptr<PoolIndex> index, const Lead& lead,
                          const Effort& effort, const std::function<void(double)>& post) {
    const PhaseTimer timer(run.seconds.certify);
    const Pool& pool = index->pool();
    const Lattice& lattice = index->lattice();
    const Probes no_probes;
    const auto list = [&](std::vector<ActionId> actions) {
        if (!std::ranges::equal(actions, index->actions())) {
            index.reset();
            index = std::make_unique<PoolIndex>(run, lattice, pool, no_probes, std::move(actions));
        }
    };
    Certificate found;
    Array<float> steps(run.memory);
    std::optional<double> promise; // Nothing once the ceiling is good enough.
    const auto prove = [&](TunedCuts cuts) {
        found = certify(run, *index, cuts.multipliers, cuts.pairs.get());
        post(found.ceiling);
        steps = std::move(cuts.steps);
        promise = found.among_stored > effort.good_enough && !cuts.pairs
                      ? promise_of_pairs(run, *index, steps)
                      : std::nullopt;
    };

    list(worth_tuning_for(*index, lead.least_gain, run.tuning));
    const unsigned all_passes = std::max(effort.passes, effort.later_passes);
    unsigned passes = std::min(effort.passes, run.tuning.certificate.most_first_passes);
    prove(tune_multipliers(run, *index, lead.plan, passes));
    // Greedy's list may lack actions that matter to the bound, and so may the next.
    const auto lacks_tuning = [&] {
        return found.among_stored > effort.good_enough && promise < run.tuning.pairs.sure_gain &&
               (passes < all_passes ||
                found.among_stored > (1 + effort.unlisted_share) * found.among_listed);
    };
    for (unsigned left = run.tuning.certificate.most_widenings; left > 0 && lacks_tuning();
         --left) {
        std::vector<ActionId> actions;
        std::ranges::set_union(index->actions(), found.rivals, std::back_inserter(actions));
        list(std::move(actions));
        passes = all_passes;
        prove(tune_multipliers(run, *index, lead.plan, passes));
    }
    if (promise >= run.tuning.pairs.least_gain) {
        list(long_list(run, *index, lead.marginal_offer));
        prove(tune_with_pairs(run, *index, lead.plan, effort.passes));
    }
    return {1 - found.among_stored / found.ceiling, favourites_of(*index, steps)};
}

} // namespace actimax
