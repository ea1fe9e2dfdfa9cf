#include "parallel/bounds/tuned_ceiling.hpp"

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
            return static_cast<double>(sides + common + index.pool().dropped()[node]);
        },
        run.tuning.pairs.list_margin * marginal_offer);
    return list.actions();
}

/// How many times as long the rows would be on that list, at the least. The pair cut has to promise
/// so much more, since its matrix grows with their length, and the longest are left out of it.
double stretch_on(std::span<const ActionId> actions, const PoolIndex& index) {
    const Pool& pool = index.pool();
    const StrategyData& strategy = index.lattice().strategy();
    std::uint64_t entries = 0;
    for (const ActionId action : actions) {
        for (std::size_t target = 0; target < strategy.target_count(action); ++target) {
            const auto [sides, common] = pool.counts(strategy.target(action, target).node);
            entries += sides + common;
        }
    }
    std::uint64_t rows = 1;
    for (const Batch& batch : pool.batches()) {
        rows += batch.size;
    }
    const auto length =
        static_cast<double>(std::min(entries, pool.entry_count())) / static_cast<double>(rows);
    return std::max(1.0, length * static_cast<double>(index.rows().row_count()) /
                             static_cast<double>(index.rows().entry_count() + 1));
}

} // namespace

TunedCeiling tune_ceiling(Run& run, std::unique_ptr<PoolIndex> index, const Lead& lead,
                          const Effort& effort,
                          const std::function<void(const Certificate&)>& post) {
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
    Array<Favourite> favourites(run.memory);
    std::optional<double> promise; // Nothing once the ceiling is good enough.
    std::optional<std::vector<ActionId>> for_pairs;
    const auto prove = [&](TunedCuts cuts) {
        found = certify(run, *index, cuts.multipliers, cuts.pairs.get());
        post(found);
        favourites = std::move(cuts.favourites);
        promise = found.among_stored > effort.good_enough && !cuts.pairs
                      ? promise_of_pairs(run, *index, cuts.steps)
                      : std::nullopt;
        if (promise && *promise >= run.tuning.pairs.least_gain) {
            if (!for_pairs) {
                for_pairs = long_list(run, *index, lead.marginal_offer);
            }
            *promise /= stretch_on(*for_pairs, *index);
        }
    };

    list(worth_tuning_for(*index, lead.least_gain, run.tuning));
    const unsigned all_passes = std::max(effort.passes, effort.later_passes);
    unsigned passes = std::min(effort.passes, run.tuning.certificate.most_first_passes);
    prove(tune_multipliers(run, *index, lead.plan, passes, lead.earlier));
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
        prove(tune_multipliers(run, *index, lead.plan, passes, lead.earlier));
    }
    if (promise >= run.tuning.pairs.least_gain) {
        list(std::move(for_pairs).value());
        prove(tune_with_pairs(run, *index, lead.plan, effort.passes));
    }
    std::ranges::sort(favourites, {}, [](const Favourite& favourite) {
        return std::pair(-favourite.steps, favourite.action);
    });
    return {1 - found.among_stored / found.ceiling, std::move(favourites)};
}

} // namespace actimax
