// Loading a generated graph, by the form of its file, its arcs and the threads.

#include <actimax/load.hpp>

#include <benchmark/benchmark.h>

#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>
#include <thread>

namespace {

using namespace actimax;

enum class Form : std::uint8_t { sorted, shuffled, sparse_ids, names, weighted, binary };

void write_text(Form form, std::uint64_t arcs, std::ostream& out) {
    constexpr std::uint64_t mean_degree = 19;
    std::stringstream text;
    generate_graph({.nodes = arcs / mean_degree, .arcs = arcs}, text);
    while (text.peek() == '#') {
        text.ignore(1000, '\n');
    }
    std::vector<std::pair<std::uint64_t, std::uint64_t>> rows(arcs);
    for (auto& [tail, head] : rows) {
        text >> tail >> head;
    }
    if (form == Form::shuffled) {
        std::ranges::shuffle(rows, std::mt19937_64(1));
    }
    const std::uint64_t spread = form == Form::sparse_ids ? 1000003 : 1;
    const std::string_view prefix = form == Form::names ? "user" : "";
    for (const auto& [tail, head] : rows) {
        out << prefix << tail * spread << '\t' << prefix << head * spread;
        if (form == Form::weighted) {
            out << "\t0." << (tail + head) % 1000;
        }
        out << '\n';
    }
}

/// A graph's file, written once and removed at exit.
class GraphFile {
public:
    GraphFile(Form form, std::uint64_t arcs)
        : path(std::filesystem::temp_directory_path() /
               ("actimax-bench-" + std::to_string(getpid()) + "-" +
                std::to_string(static_cast<int>(form)) + "-" + std::to_string(arcs))) {
        std::ofstream out(path, std::ios::binary);
        if (form == Form::binary) {
            convert_graph(of(Form::sorted, arcs).path, out);
        } else {
            write_text(form, arcs, out);
        }
    }
    GraphFile(const GraphFile&) = delete;
    GraphFile& operator=(const GraphFile&) = delete;
    ~GraphFile() { unlink(path.c_str()); }

    static const GraphFile& of(Form form, std::uint64_t arcs) {
        static std::map<std::pair<Form, std::uint64_t>, GraphFile> files;
        if (form == Form::binary) {
            of(Form::sorted, arcs); // Its source must be in the map before it is being added.
        }
        return files.try_emplace({form, arcs}, form, arcs).first->second;
    }

    std::filesystem::path path;
};

void load(benchmark::State& state, Form form) {
    const auto arcs = static_cast<std::uint64_t>(state.range(0));
    const std::filesystem::path& path = GraphFile::of(form, arcs).path;
    const LoadOptions options{.activity = form == Form::weighted ? "column:3" : "1"};
    const Control control{.threads = static_cast<unsigned>(state.range(1))};
    while (state.KeepRunning()) {
        if (load_graph(path, options, control).arc_count() != arcs) {
            state.SkipWithError("the graph was misread");
            break;
        }
    }
    state.SetItemsProcessed(state.iterations() * state.range(0));
    state.SetBytesProcessed(state.iterations() *
                            static_cast<std::int64_t>(std::filesystem::file_size(path)));
}

/// How many times as long names take as integers, in processor time. They are loaded in turn, so
/// that both meet the same noise.
void names_over_integers(benchmark::State& state) {
    const auto arcs = static_cast<std::uint64_t>(state.range(0));
    const Control control{.threads = static_cast<unsigned>(state.range(1))};
    const auto ticks_to_load = [&](const std::filesystem::path& path) {
        const std::clock_t start = std::clock();
        benchmark::DoNotOptimize(load_graph(path, {}, control).arc_count());
        return static_cast<double>(std::clock() - start);
    };
    const std::filesystem::path& integers = GraphFile::of(Form::sorted, arcs).path;
    const std::filesystem::path& names = GraphFile::of(Form::names, arcs).path;
    double for_integers = 0;
    double for_names = 0;
    while (state.KeepRunning()) {
        for_integers += ticks_to_load(integers);
        for_names += ticks_to_load(names);
    }
    state.counters["ratio"] = for_names / for_integers;
}

void sizes_and_threads(benchmark::internal::Benchmark* benchmark) {
    const std::int64_t cores = std::max(1U, std::thread::hardware_concurrency());
    benchmark->ArgNames({"arcs", "threads"})
        ->ArgsProduct({{1'000'000, 10'000'000}, benchmark::CreateRange(1, cores, 2)})
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(load, sorted, Form::sorted)->Apply(sizes_and_threads);
BENCHMARK_CAPTURE(load, shuffled, Form::shuffled)->Apply(sizes_and_threads);
BENCHMARK_CAPTURE(load, sparse_ids, Form::sparse_ids)->Apply(sizes_and_threads);
BENCHMARK_CAPTURE(load, names, Form::names)->Apply(sizes_and_threads);
BENCHMARK(names_over_integers)->Apply(sizes_and_threads)->Iterations(5);
BENCHMARK_CAPTURE(load, weighted, Form::weighted)->Apply(sizes_and_threads);
BENCHMARK_CAPTURE(load, binary, Form::binary)->Apply(sizes_and_threads);

} // namespace
