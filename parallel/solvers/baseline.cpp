#include "core/support/random.hpp"
#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <numeric>

namespace actimax {
namespace {

StepList by_degree(const Problem& problem) {
    const Lattice& lattice = problem.lattice;
    const StrategyData& strategy = lattice.strategy();
    std::vector<NodeId> out_degrees(problem.graph.node_count);
    for (const NodeId tail : problem.graph.tails) {
        ++out_degrees[tail];
    }
    std::vector<std::uint64_t> degrees(strategy.action_count());
    for (ActionId action = 0; action < degrees.size(); ++action) {
        for (std::size_t target = 0; target < strategy.target_count(action); ++target) {
            degrees[action] += out_degrees[strategy.target(action, target).node];
        }
    }
    std::vector<ActionId> order(degrees.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{},
                             [&](ActionId action) { return degrees[action]; });
    StepList steps;
    for (const ActionId action : order) {
        const std::size_t left = lattice.steps() - steps.size();
        steps.insert(steps.end(), std::min<std::size_t>(lattice.capacity(action), left), action);
    }
    return steps;
}

StepList at_random(const Problem& problem) {
    const Lattice& lattice = problem.lattice;
    std::vector<std::pair<ActionId, Steps>> rooms;
    for (ActionId action = 0; action < lattice.strategy().action_count(); ++action) {
        if (lattice.capacity(action) > 0) {
            rooms.emplace_back(action, lattice.capacity(action));
        }
    }
    Random random(stream_key(problem.options.seed, Purpose::baseline, 0));
    StepList steps;
    while (steps.size() < lattice.steps()) {
        auto& drawn = rooms[random.below(rooms.size())];
        steps.push_back(drawn.first);
        if (--drawn.second == 0) {
            drawn = rooms.back();
            rooms.pop_back();
        }
    }
    return steps;
}

} // namespace

Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options) {
    const Problem problem(strategy, options);
    const Lattice& lattice = problem.lattice;
    if (lattice.fills_everything()) {
        return lattice.named(lattice.full_spending());
    }
    return lattice.named(
        lattice.spending(baseline == Baseline::degree ? by_degree(problem) : at_random(problem)));
}

} // namespace actimax
