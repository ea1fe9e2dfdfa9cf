// The best multipliers solve the dual of a linear program whose primal is a fractional plan. Each
// pass gives every row's weight, softly, to the cuts that are lowest at that plan. The plan then
// moves towards the amounts that carry the most load, and the passes grow sharper as it settles.

#include "parallel/bounds/multipliers.hpp"

#include "parallel/bounds/passes.hpp"
#include "parallel/bounds/seed_tuning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

namespace actimax {
namespace {

/// The entries that make one piece of a pass: some tens of microseconds.
constexpr std::size_t entry_grain = 4096;

/// The constants as the kernel wants them. None is 0, as it divides by a row's least value, and a
/// cut that may not be used is far above the constant 1.
std::array<float, cut_count> constants_for(const Lattice& lattice) {
    std::array<float, cut_count> constants{};
    for (std::size_t cut = 0; cut < cut_count; ++cut) {
        constants[cut] =
            cut < usable_cuts(lattice) ? static_cast<float>(cuts()[cut].constant) : 100;
    }
    return constants;
}

} // namespace

std::vector<ActionId> worth_tuning_for(const PoolIndex& index, double least_gain,
                                       const Tuning& tuning) {
    const Lattice& lattice = index.lattice();
    if (product_cut_serves(lattice.strategy(), index.pool(), tuning)) {
        std::vector<ActionId> all(lattice.strategy().action_count());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }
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

TunedCuts tune_multipliers(Run& run, const PoolIndex& index, const StepList& start,
                           unsigned passes) {
    if (buys_sure_seeds(index.lattice()) && run.tuning.seed_shares.is_used) {
        return {tune_for_sure_seeds(run, index, start, passes), {}};
    }
    const Tuning::Lotteries& tuning = run.tuning.lotteries;
    const Projection& rows = index.rows();
    const std::array<float, cut_count> constants = constants_for(index.lattice());
    Array<Multipliers> multipliers(run.memory, rows.sample_rows());
    FractionalPlan plan(run, index, start);
    const double caution = usable_cuts(index.lattice()) == plain_cut_count ? tuning.plain_caution
                                                                           : tuning.usual_caution;
    // The product cut takes its rows once the plan is near, and the later passes allow for it.
    const bool with_product =
        product_cut_serves(index.lattice().strategy(), index.pool(), run.tuning) &&
        index.size() == index.lattice().strategy().action_count();
    Array<float> row_values(run.memory, with_product ? multipliers.size() : 0);
    ProductCut product;
    double shortfall = 0;
    bool has_product = false;
    for (Passes course(run, passes);;) {
        const unsigned pass = course.number();
        const double done = static_cast<double>(pass) / (passes - 1);
        const double softness =
            std::clamp(caution * shortfall, tuning.first_softness / (1 + tuning.sharpening * pass),
                       tuning.first_softness);
        const unsigned parts = done < tuning.rough_share ? 4 : 1;
        const std::size_t used = multipliers.size() / parts;
        run.workers.for_ranges(used, rows.rows_holding(entry_grain), [&](Range range) {
            run.check();
            choose_cuts(rows, range, plan.charges(), constants.data(), static_cast<float>(softness),
                        multipliers.data(), row_values.empty() ? nullptr : row_values.data());
        });
        if (with_product && !has_product && pass >= passes / 2) {
            has_product = true;
            product = ProductCut(run, index, plan, row_values);
        }
        if (has_product) {
            run.workers.for_ranges(used, entry_grain, [&](Range range) {
                for (std::size_t row = range.first; row < range.last; ++row) {
                    multipliers[row] = product.has(row) ? Multipliers{} : multipliers[row];
                }
            });
        }
        if (course.is_last()) {
            return {std::move(multipliers), std::move(product)};
        }
        shortfall = plan.move(multipliers.slice(0, used), product.step_loads(),
                              std::lerp(tuning.first_stride, tuning.last_stride, done));
        course.advance(1.0 / parts);
    }
}

} // namespace actimax
