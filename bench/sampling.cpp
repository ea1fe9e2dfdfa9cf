// Samples and stored entries a second: the batched sampler, and the plain one as its baseline.

#include "bench/graphs.hpp"
#include "core/sampling/plain_sampler.hpp"
#include "parallel/samples/pool.hpp"

namespace actimax::bench {
namespace {

/// The arguments are nodes, lt, unequal, re and threads.
struct Case {
    explicit Case(const benchmark::State& state)
        : graph(generated_graph(state.range(0), state.range(2) == 1)),
          model(state.range(1) == 1 ? Model::lt : Model::ic),
          kind(state.range(3) == 1 ? SampleKind::arc : SampleKind::weighted_node),
          sampling(graph, model, kind, state.range(4)) {}

    const Graph& graph;
    Model model;
    SampleKind kind;
    Sampling sampling;
};

void batched(benchmark::State& state) {
    Case setup(state);
    Run& run = setup.sampling.run;
    SampleStream stream{Purpose::selection};
    SampleSource& source = setup.sampling.source;
    const auto samples = static_cast<std::uint64_t>(8e6 / source.typical_size(no_cap).entries);
    Pace pace;
    std::uint64_t entries = 0;
    while (state.KeepRunning()) {
        BatchStore store(run);
        const auto walk = [&](Walker& walker, std::uint64_t) {
            walk_all_sides(walker);
            return store.store(walker, Keep::whole_sides).all_entries().size();
        };
        for (const std::size_t size :
             source.walk(samples, source.take(stream, samples), pace, walk)) {
            entries += size;
        }
    }
    state.counters = {{"samples", per_second(pace.samples)}, {"entries", per_second(entries)}};
}

void plain(benchmark::State& state) {
    Case setup(state);
    Run& run = setup.sampling.run;
    const Roots roots(Scope(setup.graph.data()), setup.kind, run.workers, run.memory);
    PlainSampler sampler(Scope(setup.graph.data()), setup.model, roots);
    std::uint64_t drawn = 0;
    std::uint64_t entries = 0;
    while (state.KeepRunning()) {
        entries += sampler.draw(Luck(1, drawn++)).size();
    }
    state.counters = {{"samples", per_second(state.iterations())},
                      {"entries", per_second(entries)}};
}

void every_case(benchmark::internal::Benchmark* family, const std::vector<std::int64_t>& threads) {
    family->ArgNames({"nodes", "lt", "unequal", "re", "threads"})
        ->ArgsProduct({graph_sizes(), {0, 1}, {0, 1}, {0, 1}, threads})
        ->UseRealTime()
        ->Unit(benchmark::kMicrosecond);
}

BENCHMARK(batched)->Apply([](auto* family) { every_case(family, thread_counts()); });
BENCHMARK(plain)->Apply([](auto* family) { every_case(family, {1}); });

} // namespace
} // namespace actimax::bench
