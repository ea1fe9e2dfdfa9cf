#include "core/sampling/live_arcs.hpp"
#include "core/support/random.hpp"
#include "parallel/measure/simulator.hpp"
#include "parallel/runtime/watched_loops.hpp"
#include "parallel/solvers/merits.hpp"
#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <unordered_map>

namespace actimax {
namespace {

struct Ranked {
    double merit; ///< For the price.
    ActionId action;

    friend bool operator<(const Ranked& left, const Ranked& right) {
        return std::pair(left.merit, right.action) < std::pair(right.merit, left.action);
    }
};

/// Gives each action in turn up to `each` steps, the best first.
StepList spend_evenly(Run& run, const Lattice& lattice, Merits& merits, Steps each) {
    const StrategyData& strategy = lattice.strategy();
    const auto ranked = [&](ActionId action) {
        double merit = 0;
        for (std::size_t target = 0; target < strategy.target_count(action); ++target) {
            merit += merits.of(strategy.target(action, target).node);
        }
        return Ranked{merit / lattice.prices()[action], action};
    };
    merits.restart();
    for (const Seed& seed : lattice.free_seeds()) {
        if (seed.chance >= 1) {
            merits.take(seed.node);
        }
    }
    Array<Ranked> heap(run.memory, strategy.action_count());
    WatchedLoops(run).for_ranges(heap.size(), node_grain, [&](Range range) {
        for (auto action = static_cast<ActionId>(range.first); action < range.last; ++action) {
            heap[action] = ranked(action);
        }
    });
    std::make_heap(heap.begin(), heap.end());

    Purse purse(lattice.budget());
    StepList steps;
    // With prices, the change may buy something further down the ranking.
    for (Ranked* end = heap.end(); end != heap.begin() && purse.affords(lattice.least_price());) {
        run.check();
        std::pop_heap(heap.begin(), end--);
        const ActionId action = end->action;
        const double price = lattice.prices()[action];
        const Steps more = std::min({each, lattice.capacity(action), purse.buys(price)});
        if (more == 0) {
            continue;
        }
        // Merits only fall, so one that has not is still the best.
        if (const Ranked now = ranked(action); now < *end) {
            *end = now;
            std::push_heap(heap.begin(), ++end);
            continue;
        }
        steps.insert(steps.end(), more, action);
        purse.pay(price, more);
        for (std::size_t target = 0; target < strategy.target_count(action); ++target) {
            merits.take(strategy.target(action, target).node);
        }
    }
    return steps;
}

/// The even plan that simulation finds best. All meet the same luck, on a stream that nothing else
/// uses, so the winner is not scored on the runs that chose it.
StepList spend_best_amount(Run& run, const Problem& problem, Merits& merits) {
    struct Trial {
        StepList steps;
        std::vector<Seed> seeds;
        Simulated runs{};
    };
    const Lattice& lattice = problem.lattice;
    std::vector<Trial> trials;
    for (Steps each = lattice.largest_capacity(); each > 0;
         each -= std::max<Steps>(1, each / run.tuning.baselines.amount_spacing)) {
        StepList steps = spend_evenly(run, lattice, merits, each);
        // Too few actions may leave budget over. A plan that spends it is no worse.
        lattice.complete(steps);
        std::vector<Seed> seeds = lattice.seeds(lattice.spending(steps));
        if (trials.empty() || seeds != trials.back().seeds) {
            trials.push_back({std::move(steps), std::move(seeds)});
        }
    }
    const SolveOptions& options = problem.options;
    if (trials.size() > 1) {
        problem.remainder->cut(run);
        check_weights(problem.graph, options.model, WatchedLoops(run).loops());
        Simulator simulator(
            run, problem.scope,
            {options.model, options.objective, stream_key(options.seed, Purpose::baseline, 1)});
        for (std::uint64_t runs = run.tuning.baselines.first_runs; trials.size() > 1; runs *= 2) {
            for (Trial& trial : trials) {
                run.monitor.report("simulating", 0, 0);
                simulator.extend(trial.runs, trial.seeds, runs);
            }
            std::ranges::stable_sort(trials, std::greater{},
                                     [](const Trial& trial) { return trial.runs.value.draws.sum; });
            trials.resize((trials.size() + 1) / 2);
        }
    }
    return std::move(trials.front().steps);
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

StepList steps_of(Run& run, const Problem& problem, Baseline baseline) {
    if (baseline == Baseline::random) {
        return at_random(run, problem);
    }
    // Whom a node can still win is what makes it worth funding.
    const std::optional<Scope> unwon = problem.remainder->active().empty()
                                           ? std::nullopt
                                           : std::optional(problem.remainder->unwon());
    const std::unique_ptr<Merits> merits =
        make_merits(run, unwon ? *unwon : problem.scope, baseline, problem.options.model);
    const Lattice& lattice = problem.lattice;
    return baseline == Baseline::degree
               ? spend_evenly(run, lattice, *merits, lattice.largest_capacity())
               : spend_best_amount(run, problem, *merits);
}

} // namespace

Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options) {
    return baseline_plan(strategy, baseline, options, {});
}

Plan baseline_plan(const Strategy& strategy, Baseline baseline, const SolveOptions& options,
                   const Control& control) {
    const Problem problem(strategy, {.budget = options.budget,
                                     .step = options.step,
                                     .model = options.model,
                                     .objective = options.objective,
                                     .seed = options.seed,
                                     .campaign = options.campaign});
    const Lattice& lattice = problem.lattice;
    if (lattice.fills_everything()) {
        return lattice.named(lattice.full_spending());
    }
    Run run(control, problem.bytes());
    StepList steps;
    if (const std::optional<StoppedBy> limit =
            run.within_limits([&] { steps = steps_of(run, problem, baseline); })) {
        run.fail(*limit);
    }
    return lattice.named(lattice.spending(std::move(steps)));
}

} // namespace actimax
