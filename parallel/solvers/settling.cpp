#include "parallel/solvers/settling.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// In units of epsilon: the gap between the plan's value on its own pool and on fresh samples.
/// A larger pool could gain about half of it.
constexpr double allowed_gap = 1.0 / 5;

/// Where one sample is much of the graph, samples are dear, and a few steps cover nearly all that
/// can be covered. If little hangs on the other steps, a rougher result will do.
double leniency(const Workbench& bench, const GreedyPlan& plan, PoolSizes sizes) {
    constexpr double lenient = 3;
    const double size = bench.source.typical_size();
    if (size < std::max(200.0, bench.problem.graph.node_count / 20.0)) {
        return 1;
    }
    const double error = lenient * allowed_error * bench.problem.options.epsilon;
    const bool too_early_to_tell = sizes.validation < bench.board.samples_for(error);
    const double at_stake = plan.least_gain * bench.problem.lattice.steps();
    return too_early_to_tell || at_stake < 0.1 * plan.activity ? lenient : 1;
}

/// Actions that reach many nodes are in many samples each. That makes greedy dear, but also means
/// that far fewer samples tell the actions apart than it takes to pin down the plan's value.
double selection_share(const Workbench& bench, const PoolIndex& index, const GreedyPlan& plan,
                       double validation) {
    if (bench.problem.lattice.strategy().one_target_each) {
        return 1;
    }
    auto fewest_hits = static_cast<double>(index.pool().entry_count());
    for (const ActionId action : plan.steps) {
        const std::optional<Listed> listed = index.find(action);
        fewest_hits =
            std::min(fewest_hits, listed ? static_cast<double>(index.hits(*listed).size()) : 0);
    }
    const double enough_hits = 250 / std::pow(bench.problem.options.epsilon, 2);
    const double enough =
        static_cast<double>(index.pool().size()) * enough_hits / (fewest_hits + 1);
    return std::clamp(enough / validation, 1.0 / 8, 1.0);
}

} // namespace

std::optional<PoolSizes> sizes_to_settle(const Workbench& bench, const Selection& selection,
                                         PoolSizes sizes) {
    const Scoreboard& board = bench.board;
    const GreedyPlan& plan = selection.plans[board.leader()];
    const double epsilon = bench.problem.options.epsilon * leniency(bench, plan, sizes);
    const double precise = board.samples_for(allowed_error * epsilon);
    const double share = selection_share(bench, *selection.index, plan, precise);

    const double fresh_sum = board.contenders()[board.leader()].score.activity.sum + 1;
    const double gap = plan.activity / sizes.selection / (fresh_sum / sizes.validation) - 1;
    const double noise =
        std::sqrt(board.samples_for(1) * (1 / sizes.selection + 1 / sizes.validation));
    // A smaller selection pool makes the gap noisier, but no larger.
    const double allowed = allowed_gap * epsilon * std::sqrt((1 + 1 / share) / 2);
    // A near miss in precision is not worth another round.
    if (precise <= 1.4 * sizes.validation && gap + noise <= allowed) {
        return std::nullopt;
    }

    // Another round costs as much again, so aim past both marks. The gap falls a little more
    // slowly than the pool grows, and is too noisy to follow far.
    const double validation = precise * (1.03 + 2 * noise);
    const double for_gap = sizes.selection * std::pow(std::max(gap, 0.0) / (0.45 * allowed), 1.15);
    const double next = std::max({share * validation, 1.4 * sizes.selection,
                                  std::min(for_gap, 2 * share * precise + 4 * sizes.selection)});
    return PoolSizes{next, std::max(next, validation)};
}

} // namespace actimax
