// The phases after sampling, each on a fixed pool, with the personal strategy and a budget of 50.

#include "bench/graphs.hpp"
#include "parallel/bounds/certificate.hpp"
#include "parallel/measure/simulator.hpp"
#include "parallel/solvers/selection.hpp"

namespace actimax::bench {
namespace {

/// A pool on which greedy has run once. The arguments are nodes and threads.
struct Solved {
    explicit Solved(const benchmark::State& state)
        : strategy(Strategy::personal(generated_graph(state.range(0)))),
          lattice(strategy.data(), 50, 0.2),
          sampling(strategy.graph(), Model::ic, SampleKind::arc, state.range(1)),
          pool(sampling.run, sampling.source, Purpose::selection) {
        pool.grow_to(200'000);
        Selector selector(sampling.run, lattice,
                          {Quantity::lower, Quantity::activity, Quantity::upper});
        selection = select(sampling.run, selector, pool, probes);
    }

    Strategy strategy;
    Lattice lattice;
    Sampling sampling;
    Pool pool;
    Probes probes;
    Selection selection;
};

void indexing(benchmark::State& state) {
    Solved solved(state);
    const std::span<const ActionId> listed = solved.selection.index->actions();
    while (state.KeepRunning()) {
        const PoolIndex index(solved.sampling.run, solved.lattice, solved.pool, solved.probes,
                              {listed.begin(), listed.end()});
        benchmark::DoNotOptimize(index.bytes());
    }
    state.counters["entries"] = per_second(state.iterations() * solved.pool.entry_count());
}

void greedy(benchmark::State& state, Quantity quantity) {
    Solved solved(state);
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(
            Greedy(solved.sampling.run, *solved.selection.index, quantity).least_gain());
    }
    state.counters["steps"] = per_second(state.iterations() * solved.lattice.steps());
}

void certificate(benchmark::State& state) {
    Solved solved(state);
    Run& run = solved.sampling.run;
    const PoolIndex& index = *solved.selection.index;
    const GreedyPlan& plan = solved.selection.direct();
    double ceiling = 0;
    while (state.KeepRunning()) {
        const TunedCuts tuning = tune_multipliers(run, index, plan.steps, 6);
        ceiling = certify(run, index, tuning.multipliers).ceiling;
    }
    state.counters["ratio_on_pool"] = plan.activity.sum / ceiling;
}

void simulation(benchmark::State& state) {
    Solved solved(state);
    const Scope scope(solved.strategy.graph().data());
    Simulator simulator(solved.sampling.run, scope, {.timed = true});
    const std::vector<Seed> seeds = seed_chances(
        solved.strategy.data(), solved.lattice.spending(solved.selection.direct().steps));
    Simulated simulated;
    while (state.KeepRunning()) {
        simulator.extend(simulated, seeds, simulated.runs() + 64);
    }
    state.counters["runs"] = per_second(simulated.runs());
}

void every_case(benchmark::internal::Benchmark* family) {
    family->ArgNames({"nodes", "threads"})
        ->ArgsProduct({graph_sizes(), thread_counts()})
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
}

BENCHMARK(indexing)->Apply(every_case);
BENCHMARK_CAPTURE(greedy, lower, Quantity::lower)->Apply(every_case);
BENCHMARK_CAPTURE(greedy, activity, Quantity::activity)->Apply(every_case);
BENCHMARK_CAPTURE(greedy, upper, Quantity::upper)->Apply(every_case);
BENCHMARK(certificate)->Apply(every_case);
BENCHMARK(simulation)->Apply(every_case);

} // namespace
} // namespace actimax::bench
