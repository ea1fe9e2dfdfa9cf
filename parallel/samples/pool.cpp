#include "parallel/samples/pool.hpp"

#include "parallel/runtime/tally.hpp"

#include <algorithm>
#include <array>

namespace actimax {
namespace {

/// Both of a node's counts share one word.
constexpr std::array<std::uint64_t, 4> one_in_part{0, 1, 1, std::uint64_t{1} << 32U};

/// A pool grows in waves of this much work: some hundredths of a second on one thread, whose
/// dropped entries fit the shared cache. It has enough samples to share out, however large they
/// are. Until their work is known well, it is a few times the pool.
constexpr double wave_work = 0x1p21;
constexpr std::uint64_t least_wave = 1024;
constexpr std::uint64_t wave_growth = 8;

} // namespace

Batch BatchStore::store(const Walker& walker, Keep keep, const Mesh* mesh) {
    Packer& mine = packer();
    return mine.write(cursors_.local(arena_).take(mine.prepare(walker, keep, mesh)));
}

std::span<const std::uint32_t> BatchStore::store_clipped_sides() {
    const std::span<const ClippedSide> clipped = packer().clipped_sides();
    std::uint32_t* words = cursors_.local(arena_).take(clipped.size());
    std::ranges::transform(clipped, words,
                           [](ClippedSide side) { return std::bit_cast<std::uint32_t>(side); });
    return {words, clipped.size()};
}

Pool::Pool(Run& run, SampleSource& source, Purpose purpose, Bulk quota, Keep keep, Turns turns)
    : run_(run), source_(source), key_(source.key_of(purpose)), turns_(std::move(turns)),
      pace_{"sampling", quota}, keep_(keep), store_(run), counts_(run.memory, source.node_count()),
      dropped_(run) {}

bool Pool::grow_to(std::uint64_t samples, double deadline, const Sieve& sieve) {
    const std::uint64_t wanted =
        samples <= size() ? size()
                          : std::max(turns_.end_near(samples), turns_.end_from(size() + 1));
    pace_.aim = wanted;
    std::optional<Mesh> mesh;
    for (std::uint64_t sieved = 0; size() < pace_.aim;) {
        if (sieve && size() > 0 && size() >= 2 * sieved) {
            const PhaseTimer timer(run_.seconds.index);
            mesh.reset();
            mesh = sieve();
            sieved = size();
            pace_.sifted = pace_.skipped = 0;
        }
        const std::uint64_t wave = std::min(
            static_cast<std::uint64_t>(wave_work / pace_.work_per_sample()), wave_growth * size());
        const std::size_t old_batches = batches_.size();
        const std::uint64_t old_entries = entry_count_;
        draw(std::min(std::max(wave, least_wave), pace_.aim - size()), mesh ? &*mesh : nullptr);
        count_nodes(batches().subspan(old_batches), entry_count_ - old_entries);
        if (run_.monitor.seconds() > deadline) {
            pace_.aim = turns_.end_from(size());
        }
    }
    pace_.telling = nullptr;
    store_.rest();
    dropped_.rest();
    return size() >= wanted;
}

Luck Pool::luck(std::uint64_t sample) const {
    Luck found;
    turns_.deal(key_, sample, {&found, 1});
    return found;
}

void Pool::draw(std::uint64_t count, const Mesh* mesh) {
    const PhaseTimer timer(run_.seconds.sample);
    struct Stored {
        Batch batch;
        ClippedSides clipped;
        std::uint64_t entries;
        std::uint64_t flooded;
        std::uint64_t idle_clips;
    };
    const std::uint64_t start = size();
    pace_.telling = mesh != nullptr ? &mesh->telling : nullptr;
    const auto deal = [&](std::uint64_t first, std::span<Luck> samples) {
        turns_.deal(key_, start + first, samples);
    };
    const auto store = [&](Walker& walker, std::uint64_t first) {
        Packer& packer = store_.packer();
        packer.walk(walker, mesh);
        const Batch batch = store_.store(walker, keep_, mesh);
        dropped_.note(packer.dropped());
        dropped_.note(walker.skipped());
        return Stored{batch,
                      {start + first, store_.store_clipped_sides()},
                      batch.all_entries().size(),
                      packer.flooded(),
                      packer.idle_clips()};
    };
    for (const Stored& made : source_.walk(count, deal, pace_, store)) {
        batches_.push_back(made.batch);
        clipped_sides_.push_back(made.clipped);
        row_count_ += made.batch.size;
        entry_count_ += made.entries;
        clipped_side_count_ += made.clipped.words.size();
        idle_clipped_count_ += made.idle_clips;
        flooded_ += made.flooded;
    }
}

void Pool::count_nodes(std::span<const Batch> batches, std::uint64_t entries) {
    const PhaseTimer timer(run_.seconds.index);
    tally_scan(run_, counts_, batches.size(), batch_grain, entries, [&](Range range, auto add) {
        for (std::size_t batch = range.first; batch < range.last; ++batch) {
            for (const Entry entry : batches[batch].all_entries()) {
                add(node_of(entry), one_in_part[part_of(entry)]);
            }
        }
    });
    dropped_.count(node_count());
}

} // namespace actimax
