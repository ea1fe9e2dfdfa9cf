// The best multipliers solve the dual of a linear program whose primal is a fractional plan. Each
// pass gives every row's weight, softly, to the cuts that are lowest at that plan. The plan then
// moves towards the amounts that carry the most load, and the passes grow sharper as it settles.

#include "parallel/bounds/multipliers.hpp"

#include "parallel/bounds/fractional_plan.hpp"
#include "parallel/bounds/passes.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace actimax {

std::vector<ActionId> worth_tuning_for(const PoolIndex& index, double least_gain,
                                       const Tuning& tuning) {
    const Lattice& lattice = index.lattice();
    const std::uint64_t most =
        std::max(index.rows().entry_count() / tuning.certificate.entries_for_an_action,
                 tuning.certificate.actions_for_a_step * lattice.steps());
    const double fewest_hits =
        lattice.strategy().curve_of_all && !lattice.is_priced()
            ? tuning.certificate.hopeless_share * least_gain / lattice.common_first_chance()
            : 0;
    std::vector<std::pair<double, ActionId>> ranked;
    std::uint64_t entries = 0;
    for (Listed listed = 0; listed < index.size(); ++listed) {
        const ActionId action = index.action(listed);
        if (const auto hits = static_cast<double>(index.hits(listed).size()); hits >= fewest_hits) {
            ranked.emplace_back(-hits / lattice.prices()[action], action);
            entries += index.hits(listed).size();
        }
    }
    // A shorter list has to be indexed, and must be worth that.
    if (index.size() <= 2 * most &&
        (fewest_hits == 0 || 2 * entries >= index.rows().entry_count())) {
        return {index.actions().begin(), index.actions().end()};
    }
    if (ranked.size() > most) {
        std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(most));
        ranked.resize(most);
    }
    std::vector<ActionId> actions;
    std::ranges::copy(ranked | std::views::values, std::back_inserter(actions));
    std::ranges::sort(actions);
    return actions;
}

TunedCuts tune_multipliers(Run& run, const PoolIndex& index, const StepList& start, unsigned passes,
                           std::span<const Favourite> earlier) {
    const Tuning::Lotteries& tuning = run.tuning.lotteries;
    Array<Multipliers> multipliers(run.memory, index.rows().sample_rows());
    FractionalPlan plan(run, index, start);
    const double caution = usable_cuts(index.lattice()) == plain_cut_count ? tuning.plain_caution
                                                                           : tuning.usual_caution;
    unsigned spared = 0;
    if (!earlier.empty()) {
        const double nearness = plan.lotteries().recall(index, earlier);
        plan.update_charges();
        spared = static_cast<unsigned>(nearness * tuning.spared_share * passes);
    }
    double shortfall = 0;
    for (Passes course(run, passes, spared);;) {
        const unsigned pass = course.number();
        const double done = static_cast<double>(pass) / (passes - 1);
        const double softness =
            std::clamp(caution * shortfall, tuning.first_softness / (1 + tuning.sharpening * pass),
                       tuning.first_softness);
        if (course.is_last()) {
            plan.choose(multipliers, softness);
            return {std::move(multipliers), plan.lotteries().mean_steps(),
                    plan.lotteries().favourites(index)};
        }
        const unsigned parts = done < tuning.rough_share ? 4 : 1;
        shortfall = plan.answer({multipliers.data(), multipliers.size() / parts}, softness,
                                std::lerp(tuning.first_stride, tuning.last_stride, done));
        course.advance(1.0 / parts);
    }
}

} // namespace actimax
