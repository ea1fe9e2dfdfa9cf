#pragma once

#include "core/graph/graph_data.hpp"
#include "parallel/samples/sample_source.hpp"

#include <actimax/actimax.hpp>

#include <benchmark/benchmark.h>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <thread>
#include <vector>

namespace actimax::bench {

/// A file to measure in place of the generated graphs, or null.
inline const char* chosen_graph() {
    return std::getenv("ACTIMAX_BENCH_GRAPH");
}

inline Graph generate(std::uint64_t nodes) {
    if (chosen_graph() != nullptr) {
        return load_graph(chosen_graph());
    }
    const std::filesystem::path file =
        std::filesystem::temp_directory_path() / ("actimax-bench-" + std::to_string(getpid()));
    std::ofstream out(file);
    generate_graph({.nodes = nodes, .arcs = 16 * nodes}, out);
    out.close();
    Graph graph = load_graph(file);
    std::filesystem::remove(file);
    return graph;
}

/// A power-law graph of 16 arcs a node, made once.
inline const Graph& generated_graph(std::int64_t nodes) {
    static std::map<std::int64_t, Graph> graphs;
    if (!graphs.contains(nodes)) {
        graphs.emplace(nodes, generate(static_cast<std::uint64_t>(nodes)));
    }
    return graphs.at(nodes);
}

/// One that fits in the processor's cache, and one that does not.
inline std::vector<std::int64_t> graph_sizes() {
    if (chosen_graph() != nullptr) {
        return {0};
    }
    return {50'000, 1'000'000};
}

/// 1, 2, 4, ... up to the cores.
inline std::vector<std::int64_t> thread_counts() {
    return benchmark::CreateRange(1, std::thread::hardware_concurrency(), 2);
}

/// What it takes to draw samples from a graph.
struct Sampling {
    Sampling(const Graph& graph, Model model, SampleKind kind, std::int64_t threads)
        : control{.threads = static_cast<unsigned>(threads)}, run(control, 0),
          live_arcs(make_live_arcs(graph.data(), model, run.workers, run.memory)),
          source(run, Scope(graph.data()), *live_arcs, kind, 1) {}

    Control control;
    Run run;
    std::unique_ptr<LiveArcs> live_arcs;
    SampleSource source;
};

inline benchmark::Counter per_second(std::uint64_t count) {
    return {static_cast<double>(count), benchmark::Counter::kIsRate};
}

} // namespace actimax::bench
