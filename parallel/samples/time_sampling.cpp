#include "parallel/runtime/processor_time.hpp"
#include "parallel/runtime/watched_loops.hpp"
#include "parallel/samples/pool.hpp"

#include <actimax/study.hpp>

#include <fmt/format.h>

#include <atomic>

namespace actimax {
namespace {

SamplingTime draw(Run& run, SampleSource& source, std::uint64_t samples) {
    BatchStore store(run);
    SampleStream stream{Purpose::selection};
    Pace pace{"sampling"};
    std::atomic<std::uint64_t> entries = 0;
    const Stopwatch clock;
    const double processor_start = process_seconds();
    const double serial_start = run.workers.serial_seconds();
    source.walk_each(samples, source.take(stream, samples), pace, [&](Walker& walker) {
        walk_all_sides(walker);
        entries += store.store(walker, Keep::whole_sides).all_entries().size();
    });
    return {entries, clock.seconds(), process_seconds() - processor_start,
            std::max(0.0, run.workers.serial_seconds() - serial_start)};
}

} // namespace

SamplingTime time_sampling(const Graph& graph, std::uint64_t samples, const SolveOptions& options,
                           const Control& control) {
    if (samples == 0 || samples > max_pool_size) {
        throw InputError(
            fmt::format("{} samples cannot be drawn; ask for 1 to {}", samples, max_pool_size));
    }
    const Scope scope(graph.data(), options.campaign);
    Run run(control, graph.data().bytes() + scope.bytes());
    SamplingTime time;
    if (const std::optional<StoppedBy> limit = run.within_limits([&] {
            const std::unique_ptr<LiveArcs> live_arcs =
                make_live_arcs(graph.data(), options.model, WatchedLoops(run).loops(), run.memory);
            SampleSource source(run, scope, *live_arcs,
                                options.objective == Objective::influence ? SampleKind::uniform_node
                                                                          : SampleKind::arc,
                                options.seed);
            time = draw(run, source, samples);
        })) {
        if (limit == StoppedBy::memory) {
            throw LimitError(
                fmt::format("{} whole samples do not fit the memory; draw fewer, or ", samples) +
                run.memory.use.remedy);
        }
        run.fail(*limit);
    }
    return time;
}

} // namespace actimax
