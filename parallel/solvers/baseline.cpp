#include "core/sampling/live_arcs.hpp"
#include "core/support/random.hpp"
#include "parallel/runtime/tally.hpp"
#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <unordered_map>

namespace actimax {
namespace {

/// The largest of an audience's weights is this many whole parts, so that their sums are exact.
constexpr double weight_unit = 0x1p30;

/// A piece of this many nodes has work for a thread, even if hubs are few.
constexpr std::size_t head_grain = 1024;

/// For each node: the weight of its out-neighbours or, if nothing spreads, its own.
Array<std::uint64_t> out_degrees(Run& run, const Scope& scope) {
    const GraphData& graph = scope.graph();
    double heaviest = scope.is_everyone() ? 1 : 0;
    for (NodeId node = 0; !scope.is_everyone() && node < graph.node_count; ++node) {
        heaviest = std::max(heaviest, scope.weight(node));
    }
    Array<std::uint64_t> degrees(run.memory, graph.node_count);
    tally_scan(run, degrees, graph.node_count, head_grain, graph.arc_count(),
               [&](Range range, auto add) {
                   for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
                       const auto weight =
                           static_cast<std::uint64_t>(scope.weight(head) / heaviest * weight_unit);
                       if (scope.rounds() == 0 && !scope.is_everyone()) {
                           add(head, weight);
                           continue;
                       }
                       for (const NodeId tail :
                            graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1])) {
                           add(tail, weight);
                       }
                   }
               });
    return degrees;
}

struct Ranked {
    double degree; ///< For the price.
    ActionId action;

    friend bool operator<(const Ranked& left, const Ranked& right) {
        return std::pair(left.degree, right.action) > std::pair(right.degree, left.action);
    }
};

void keep_first(std::vector<Ranked>& ranked, std::size_t count) {
    if (ranked.size() > count) {
        std::nth_element(ranked.begin(), ranked.begin() + static_cast<std::ptrdiff_t>(count),
                         ranked.end());
        ranked.resize(count);
        ranked.shrink_to_fit();
    }
}

/// In order, the first K of the actions that `is_open`.
template <typename Test>
std::vector<Ranked> best_actions(Run& run, const Lattice& lattice,
                                 std::span<const std::uint64_t> degrees, Test is_open) {
    const StrategyData& strategy = lattice.strategy();
    const std::size_t grain =
        std::max<std::size_t>(8 * node_grain, std::size_t{4} * lattice.steps());
    std::vector<std::vector<Ranked>> pieces(piece_count(strategy.action_count(), grain));
    run.workers.for_ranges(strategy.action_count(), grain, [&](Range range) {
        run.check();
        for (auto action = static_cast<ActionId>(range.first); action < range.last; ++action) {
            double degree = 0;
            for (std::size_t target = 0; target < strategy.target_count(action); ++target) {
                degree += static_cast<double>(degrees[strategy.target(action, target).node]);
            }
            if (is_open(action)) {
                pieces[range.piece].push_back({degree / lattice.prices()[action], action});
            }
        }
        keep_first(pieces[range.piece], lattice.steps());
    });
    std::vector<Ranked> best;
    for (const std::vector<Ranked>& piece : pieces) {
        best.insert(best.end(), piece.begin(), piece.end());
    }
    keep_first(best, lattice.steps());
    std::sort(best.begin(), best.end());
    return best;
}

StepList by_degree(Run& run, const Problem& problem) {
    const Lattice& lattice = problem.lattice;
    const Array<std::uint64_t> degrees = out_degrees(run, problem.scope);
    Purse purse(lattice.budget());
    StepList steps;
    // With prices, the change may buy something further down the ranking.
    while (purse.affords(lattice.least_price())) {
        StepList taken = steps;
        std::ranges::sort(taken);
        const std::vector<Ranked> best = best_actions(run, lattice, degrees, [&](ActionId action) {
            return lattice.capacity(action) > 0 && purse.affords(lattice.prices()[action]) &&
                   !std::ranges::binary_search(taken, action);
        });
        if (best.empty()) {
            break;
        }
        for (const auto [degree, action] : best) {
            const double price = lattice.prices()[action];
            const Steps more = std::min(lattice.capacity(action), purse.buys(price));
            steps.insert(steps.end(), more, action);
            purse.pay(price, more);
        }
    }
    return steps;
}

StepList at_random(const Run& run, const Problem& problem) {
    const Lattice& lattice = problem.lattice;
    // The open actions are the first `open` places, each with its own number unless moved there.
    std::unordered_map<ActionId, ActionId> moved;
    const auto at = [&](ActionId place) {
        const auto found = moved.find(place);
        return found != moved.end() ? found->second : place;
    };
    std::unordered_map<ActionId, Steps> taken;
    Random random(stream_key(problem.options.seed, Purpose::baseline, 0));
    Purse purse(lattice.budget());
    StepList steps;
    for (ActionId open = lattice.strategy().action_count();
         open > 0 && purse.affords(lattice.least_price());) {
        run.check();
        const auto place = static_cast<ActionId>(random.below(open));
        const ActionId action = at(place);
        const bool fits = lattice.capacity(action) > 0 && purse.affords(lattice.prices()[action]);
        if (fits) {
            steps.push_back(action);
            purse.pay(lattice.prices()[action]);
        }
        if (!fits || ++taken[action] == lattice.capacity(action)) {
            moved[place] = at(--open);
        }
    }
    return steps;
}

} // namespace

Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options) {
    return baseline_plan(strategy, baseline, options, {});
}

Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options,
                   const Control& control) {
    const Problem problem(strategy, {.budget = options.budget,
                                     .step = options.step,
                                     .seed = options.seed,
                                     .campaign = options.campaign});
    const Lattice& lattice = problem.lattice;
    if (lattice.fills_everything()) {
        return lattice.named(lattice.full_spending());
    }
    Run run(control, problem.bytes());
    StepList steps;
    if (const std::optional<StoppedBy> limit = run.within_limits([&] {
            steps =
                baseline == Baseline::degree ? by_degree(run, problem) : at_random(run, problem);
        })) {
        run.fail(*limit);
    }
    return lattice.named(lattice.spending(std::move(steps)));
}

} // namespace actimax
