#include "parallel/bounds/tuned_ceiling.hpp"

#include "parallel/bounds/certificate.hpp"

#include <algorithm>

namespace actimax {

double tune_ceiling(Run& run, std::unique_ptr<PoolIndex> index, const StepList& start,
                    double least_gain, const Effort& effort,
                    const std::function<void(double)>& post) {
    const PhaseTimer timer(run.seconds.certify);
    const Pool& pool = index->pool();
    const Lattice& lattice = index->lattice();
    const Probes no_probes;
    const auto list = [&](std::vector<ActionId> actions) {
        index.reset();
        index = std::make_unique<PoolIndex>(run, lattice, pool, no_probes, std::move(actions));
    };
    const auto certify_listed = [&](unsigned passes) {
        const TunedCuts cuts = tune_multipliers(run, *index, start, passes);
        Certificate certificate = certify(run, *index, cuts.multipliers, cuts.product);
        post(certificate.ceiling);
        return certificate;
    };
    if (std::vector<ActionId> actions = worth_tuning_for(*index, least_gain, run.tuning);
        actions.size() != index->size()) {
        list(std::move(actions));
    }
    const auto lacks_actions = [&](const Certificate& found) {
        return found.among_stored >
               std::max(effort.good_enough, (1 + effort.unlisted_share) * found.among_listed);
    };
    // Greedy's list may lack actions that matter to the bound, and so may the next.
    unsigned passes = effort.passes;
    Certificate found = certify_listed(passes);
    const auto lacks_passes = [&] {
        return passes < effort.later_passes && found.among_stored > effort.good_enough;
    };
    for (unsigned left = run.tuning.certificate.most_widenings;
         left > 0 && (lacks_actions(found) || lacks_passes()); --left) {
        if (!found.rivals.empty()) {
            std::vector<ActionId> actions;
            std::ranges::set_union(index->actions(), found.rivals, std::back_inserter(actions));
            list(std::move(actions));
        }
        passes = std::max(passes, effort.later_passes);
        found = certify_listed(passes);
    }
    return 1 - found.among_stored / found.ceiling;
}

} // namespace actimax
