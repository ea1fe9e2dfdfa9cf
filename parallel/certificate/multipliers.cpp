// The best multipliers solve the dual of a linear program whose primal is a fractional plan. Each
// pass gives every row's weight, softly, to the cuts that are lowest at that plan. The plan then
// moves towards the amounts that carry the most load, and the passes grow sharper as it settles.

#include "parallel/certificate/multipliers.hpp"

#include "parallel/certificate/seed_tuning.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace actimax {
namespace {

/// The entries that make one piece of a pass: some tens of microseconds.
constexpr std::size_t entry_grain = 4096;

// The figures below were chosen by the ratio that they gave on real graphs under both models.
// Nearby values moved it by less than 0.005.

/// A row shares its weight among the cuts within this share of its least, and ever more narrowly.
constexpr double first_softness = 0.25;
constexpr double sharpening = 0.75;

/// But it stays this many times the plan's shortfall, or the two would swing about each other.
/// With only three cuts a row jumps from one to another, and needs more.
constexpr double usual_caution = 0.3;
constexpr double plain_caution = 2;

/// A sharper choice answers more strongly to a move, so the moves shrink.
constexpr double first_stride = 5;
constexpr double last_stride = 3;

/// For this share of the passes the plan is far off, and a quarter of the rows shows the way.
constexpr double rough_share = 0.3;

/// An action takes as long to tune as about this many entries do. A small pool on a large graph has
/// far more actions than that, each in a sample or two.
constexpr std::uint64_t entries_for_an_action = 32;

/// The fractional plan is spread over several times as many actions as a plan has steps.
constexpr std::uint64_t actions_for_a_step = 8;

/// The last load that the budget buys is seldom below greedy's least gain, so an action is left out
/// if all its samples come to less than this share of that. Where little spreads, most nodes are in
/// nearly as many samples as the seeds, and greedy lists them all.
constexpr double hopeless_share = 0.9;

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

std::vector<ActionId> worth_tuning_for(const PoolIndex& index, double least_gain) {
    const Lattice& lattice = index.lattice();
    if (product_cut_serves(lattice.strategy(), index.pool())) {
        std::vector<ActionId> all(lattice.strategy().action_count());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }
    const std::uint64_t most = std::max(index.rows().entry_count() / entries_for_an_action,
                                        actions_for_a_step * lattice.steps());
    const double fewest_hits = lattice.strategy().curve_of_all && !lattice.is_priced()
                                   ? hopeless_share * least_gain / lattice.common_first_chance()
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

Tuning tune_multipliers(Run& run, const PoolIndex& index, const StepList& start, unsigned passes) {
    if (buys_sure_seeds(index.lattice())) {
        return {tune_for_sure_seeds(run, index, start, passes), {}};
    }
    const Projection& rows = index.rows();
    const std::array<float, cut_count> constants = constants_for(index.lattice());
    Array<Multipliers> multipliers(run.memory, rows.sample_rows());
    FractionalPlan plan(run, index, start);
    const double caution =
        usable_cuts(index.lattice()) == plain_cut_count ? plain_caution : usual_caution;
    // The product cut takes its rows once the plan is near, and the later passes allow for it.
    const bool with_product = product_cut_serves(index.lattice().strategy(), index.pool()) &&
                              index.size() == index.lattice().strategy().action_count();
    Array<float> row_values(run.memory, with_product ? multipliers.size() : 0);
    ProductCut product;
    double shortfall = 0;
    for (unsigned pass = 0; pass < passes; ++pass) {
        run.monitor.report("certifying", pass, passes);
        const double done = static_cast<double>(pass) / (passes - 1);
        const double softness = std::clamp(
            caution * shortfall, first_softness / (1 + sharpening * pass), first_softness);
        const std::size_t used = multipliers.size() / (done < rough_share ? 4 : 1);
        run.workers.for_ranges(used, rows.rows_holding(entry_grain), [&](Range range) {
            run.check();
            choose_cuts(rows, range, plan.charges(), constants.data(), static_cast<float>(softness),
                        multipliers.data(), row_values.empty() ? nullptr : row_values.data());
        });
        if (with_product && pass == passes / 2) {
            product = ProductCut(run, index, plan, row_values);
        }
        if (with_product && pass >= passes / 2) {
            run.workers.for_ranges(used, entry_grain, [&](Range range) {
                for (std::size_t row = range.first; row < range.last; ++row) {
                    multipliers[row] = product.has(row) ? Multipliers{} : multipliers[row];
                }
            });
        }
        if (pass + 1 < passes) {
            shortfall = plan.move(multipliers.slice(0, used), product.step_loads(),
                                  first_stride + done * (last_stride - first_stride));
        }
    }
    return {std::move(multipliers), std::move(product)};
}

} // namespace actimax
