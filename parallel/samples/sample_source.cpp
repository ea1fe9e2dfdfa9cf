#include "parallel/samples/sample_source.hpp"

#include "parallel/runtime/watched_loops.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

/// A batch of this much work keeps its hash table in a core's own cache.
constexpr double batch_work = 3000;

/// But with fewer samples than this too few cache misses overlap, so large samples get more room.
constexpr double overlapping_samples = 128;
constexpr double largest_batch_work = 24'000;

/// A projection numbers a batch's samples in 16 bits, and larger batches are no faster.
constexpr std::uint64_t max_batch = 2048;

/// Without a quota, one sample may be most of the graph. So a pace starts with a few, each in a
/// batch of its own, and a batch is only a share of what came before it. Stages grow slowly while
/// that keeps batches small, and faster from then on.
constexpr std::uint64_t first_stage = 16;
constexpr std::uint64_t seen_per_batch_sample = 4;
constexpr std::uint64_t slow_growth = 4;
constexpr std::uint64_t fast_growth = 32;

/// A walker that has grown beyond this is not kept for later walks.
constexpr std::size_t kept_bytes = std::size_t{3} << 18U;

/// Looking for lone roots pays where it skips half of the samples, which this many show.
constexpr std::uint64_t trial_samples = 512;

bool is_worth_sifting(const Pace& pace) {
    return pace.telling != nullptr &&
           (pace.sifted < trial_samples || 2 * pace.skipped > pace.sifted);
}

struct Stage {
    std::uint64_t samples;
    std::uint64_t batch_size;
};

Stage next_stage(const Pace& pace, unsigned sides) {
    const double work = pace.work_per_sample();
    const auto wanted = std::clamp<std::uint64_t>(
        static_cast<std::uint64_t>(
            std::clamp(overlapping_samples, batch_work / work, largest_batch_work / work)),
        1, max_batch);
    const std::uint64_t safe = std::max(
        {pace.samples / seen_per_batch_sample,
         static_cast<std::uint64_t>(largest_batch_work) / sides / pace.quota, std::uint64_t{1}});
    const std::uint64_t size = std::min(wanted, safe);
    const std::uint64_t growth = safe < wanted ? slow_growth : fast_growth;
    return {std::max({first_stage, size, growth * pace.samples}), size};
}

} // namespace

SampleSource::SampleSource(Run& run, const Scope& scope, const LiveArcs& live_arcs, SampleKind kind,
                           std::uint64_t seed)
    : run_(run), node_count_(scope.graph().node_count), live_arcs_(live_arcs),
      roots_(scope, kind, WatchedLoops(run).loops(), run.memory), rounds_(scope.rounds()),
      seed_(seed), scratch_(run.workers) {}

std::uint64_t SampleSource::key_of(Purpose purpose) const {
    return stream_key(seed_, purpose, purpose == Purpose::selection ? 0 : renewals_);
}

SampleSize SampleSource::typical_size(Bulk quota) {
    SampleStream stream{Purpose::pilot};
    Pace pace{"sampling", quota};
    PerThread<Packer> packers(run_.workers);
    std::atomic<std::uint64_t> entries = 0;
    try_out(pace, std::numeric_limits<double>::infinity(), 2 * batch_work,
            [&](std::uint64_t count) {
                walk_each(count, take(stream, count), pace, [&](Walker& walker) {
                    walk_all_sides(walker);
                    entries += packers.local(run_.memory).prepare(walker, Keep::whole_sides) -
                               walker.sample_count() - 1;
                });
            });
    return {static_cast<double>(entries) / static_cast<double>(pace.samples),
            pace.work_per_sample()};
}

SampleSource::Deal SampleSource::take(SampleStream& stream, std::uint64_t count) const {
    const std::uint64_t start = std::exchange(stream.next, stream.next + count);
    return [key = key_of(stream.purpose), start](std::uint64_t first, std::span<Luck> samples) {
        for (Luck& luck : samples) {
            luck = Luck(key, start + first++);
        }
    };
}

void SampleSource::walk_each(std::uint64_t count, const Deal& deal, Pace& pace,
                             const std::function<void(Walker&)>& body) {
    in_batches(count, deal, pace, [](std::size_t) {}, [&](Walker& walker, Range) { body(walker); });
}

void SampleSource::in_batches(std::uint64_t count, const Deal& deal, Pace& pace,
                              const std::function<void(std::size_t)>& announce,
                              const std::function<void(Walker&, Range)>& body) {
    // Touched once a batch, which takes about 100 microseconds.
    std::atomic<std::uint64_t> done = 0;
    std::atomic<std::uint64_t> work = 0;
    std::atomic<std::uint64_t> visits = 0;
    std::atomic<std::uint64_t> skipped = 0;
    const std::uint64_t before = pace.aim > 0 ? pace.samples : 0;
    for (std::size_t batches = 0; done < count;) {
        const Stage stage = next_stage(pace, sides_per_sample());
        const std::uint64_t size = stage.batch_size;
        const std::uint64_t start = done;
        const std::uint64_t samples = std::min(count - start, stage.samples);
        const std::size_t first = std::exchange(batches, batches + piece_count(samples, size));
        const bool sifts = is_worth_sifting(pace);
        announce(batches);
        run_.workers.for_ranges(samples, size, [&](Range range) {
            run_.check();
            Scratch& scratch = scratch_.local(run_, roots_, live_arcs_, rounds_);
            scratch.samples.ensure(size);
            const std::span lucks(scratch.samples.data(), range.last - range.first);
            deal(start + range.first, lucks);
            scratch.walker.begin(lucks, pace.quota, sifts ? pace.telling : nullptr);
            body(scratch.walker, {first + range.piece, start + range.first, start + range.last});
            work += scratch.walker.work();
            visits += scratch.walker.visits().size() + scratch.walker.skipped().size();
            skipped += scratch.walker.skipped().size();
            run_.monitor.report(pace.phase, before + (done += lucks.size()),
                                std::max(pace.aim, count));
        });
        pace.samples += samples;
        pace.work += work.exchange(0);
        pace.sifted += sifts ? samples : 0;
        pace.skipped += skipped.exchange(0);
    }
    if (pace.samples >= pace.aim) {
        scratch_.drop_if(
            [](const Scratch& scratch) { return scratch.walker.bytes() > kept_bytes; });
    }
    run_.samples_drawn += done;
    run_.sample_entries += visits;
}

} // namespace actimax
