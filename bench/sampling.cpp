// Samples and stored entries a second: the batched sampler, and the plain one as its baseline.
// Also what unequal probabilities cost in time and memory, against equal ones.

#include "bench/graphs.hpp"
#include "core/sampling/plain_sampler.hpp"
#include "parallel/samples/pool.hpp"

#include <ctime>

namespace actimax::bench {
namespace {

/// The arguments are nodes, lt, re and threads.
struct Case {
    explicit Case(const benchmark::State& state)
        : graph(generated_graph(state.range(0))),
          model(state.range(1) == 1 ? Model::lt : Model::ic),
          kind(state.range(2) == 1 ? SampleKind::arc : SampleKind::weighted_node),
          sampling(graph, model, kind, state.range(3)) {}

    const Graph& graph;
    Model model;
    SampleKind kind;
    Sampling sampling;
};

/// Draws and stores samples, a few million entries at a time.
class Drawer {
public:
    explicit Drawer(Sampling& sampling)
        : sampling_(sampling), samples_(static_cast<std::uint64_t>(
                                   8e6 / sampling.source.typical_size(no_quota).entries)) {}

    void draw() {
        const std::clock_t start = std::clock();
        SampleSource& source = sampling_.source;
        BatchStore store(sampling_.run);
        const auto walk = [&](Walker& walker, std::uint64_t) {
            walk_all_sides(walker);
            return store.store(walker, Keep::whole_sides).all_entries().size();
        };
        for (const std::size_t size :
             source.walk(samples_, source.take(stream_, samples_), pace, walk)) {
            entries += size;
        }
        ticks_ += std::clock() - start;
    }

    [[nodiscard]] double sample_size() const {
        return static_cast<double>(entries) / static_cast<double>(pace.samples);
    }
    [[nodiscard]] double time_an_entry() const {
        return static_cast<double>(ticks_) / static_cast<double>(entries);
    }

    Pace pace;
    std::uint64_t entries = 0;

private:
    Sampling& sampling_;
    std::uint64_t samples_;
    SampleStream stream_{Purpose::selection};
    std::clock_t ticks_ = 0;
};

void batched(benchmark::State& state) {
    Case setup(state);
    Drawer drawer(setup.sampling);
    while (state.KeepRunning()) {
        drawer.draw();
    }
    state.counters = {{"samples", per_second(drawer.pace.samples)},
                      {"entries", per_second(drawer.entries)}};
}

/// The same arcs under another rule or, if `amount` is given, with shares of random amounts.
Graph reweighed(const GraphData& graph, const std::string& rule,
                double (*amount)(double) = nullptr) {
    std::vector<std::uint64_t> heads;
    std::vector<double> chances;
    Random random(1);
    for (NodeId head = 0; head < graph.node_count; ++head) {
        heads.insert(heads.end(), graph.in_degree(head), head);
        double sum = 0;
        while (amount != nullptr && chances.size() < heads.size()) {
            sum += chances.emplace_back(amount(1 - random.unit()));
        }
        for (ArcId arc = graph.in_offsets[head]; arc < chances.size(); ++arc) {
            chances[arc] /= sum;
        }
    }
    const std::vector<std::uint64_t> tails(graph.tails.begin(), graph.tails.end());
    return build_graph({tails, heads, chances}, {.probability = rule});
}

/// The graph's memory and its sampler's.
double bytes_an_arc(const Graph& graph, Model model) {
    const Control control;
    Run run(control, 0);
    const std::uint64_t before = run.memory.used();
    const auto live_arcs = make_live_arcs(graph.data(), model, run.workers, run.memory);
    return static_cast<double>(graph.data().bytes() + run.memory.used() - before) /
           static_cast<double>(graph.arc_count());
}

/// Trivalency against its mean for all arcs, or shares of `amount` against weighted cascade.
void unequal(benchmark::State& state, Model model, double (*amount)(double)) {
    const Graph& cascade = generated_graph(state.range(0));
    const Graph graph = reweighed(cascade.data(), amount != nullptr ? "wc" : "trivalency", amount);
    Sampling these(graph, model, SampleKind::arc, 1);
    const Graph equal = amount != nullptr ? cascade : reweighed(cascade.data(), "0.037");
    Sampling those(equal, model, SampleKind::arc, 1);
    Drawer drawer(these);
    Drawer baseline(those);
    while (state.KeepRunning()) {
        drawer.draw();
        baseline.draw();
    }
    state.counters = {
        {"slowdown", drawer.time_an_entry() / baseline.time_an_entry()},
        {"size", drawer.sample_size()},
        {"equal_size", baseline.sample_size()},
        {"more_bytes_an_arc", bytes_an_arc(graph, model) - bytes_an_arc(cascade, model)}};
}

double even(double unit) {
    return unit;
}

/// Pareto's law of index 1, under which one arc often has most of its node's total.
double skewed(double unit) {
    return 1 / unit;
}

void every_size(benchmark::internal::Benchmark* family) {
    family->ArgName("nodes")
        ->ArgsProduct({graph_sizes()})
        ->Iterations(3)
        ->Unit(benchmark::kMillisecond);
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
    family->ArgNames({"nodes", "lt", "re", "threads"})
        ->ArgsProduct({graph_sizes(), {0, 1}, {0, 1}, threads})
        ->UseRealTime()
        ->Unit(benchmark::kMicrosecond);
}

BENCHMARK(batched)->Apply([](auto* family) { every_case(family, thread_counts()); });
BENCHMARK_CAPTURE(unequal, trivalency, Model::ic, nullptr)->Apply(every_size);
BENCHMARK_CAPTURE(unequal, even_ic, Model::ic, even)->Apply(every_size);
BENCHMARK_CAPTURE(unequal, skewed_ic, Model::ic, skewed)->Apply(every_size);
BENCHMARK_CAPTURE(unequal, even_lt, Model::lt, even)->Apply(every_size);
BENCHMARK_CAPTURE(unequal, skewed_lt, Model::lt, skewed)->Apply(every_size);
BENCHMARK(plain)->Apply([](auto* family) { every_case(family, {1}); });

} // namespace
} // namespace actimax::bench
