#include "parallel/samples/pool.hpp"

#include "parallel/runtime/tally.hpp"

#include <algorithm>
#include <array>

namespace actimax {
namespace {

/// Both of a node's counts share one word.
constexpr std::array<std::uint64_t, 4> one_in_part{0, 1, 1, std::uint64_t{1} << 32U};

} // namespace

Batch BatchStore::store(const Walker& walker, Keep keep) {
    Packer& packer = packers_.local(run_.memory);
    return packer.write(writers_.local(arena_).cursor.take(packer.prepare(walker, keep)));
}

std::span<const SideId> BatchStore::store_cut_sides(const Walker& walker) {
    Writer& writer = writers_.local(arena_);
    writer.cut.clear();
    for (SideId side = 0; side < 2 * walker.sample_count(); ++side) {
        if (walker.is_cut(side)) {
            writer.cut.push_back(side);
        }
    }
    SideId* sides = writer.cursor.take(writer.cut.size());
    return {sides, std::ranges::copy(writer.cut, sides).out};
}

Pool::Pool(Run& run, SampleSource& source, Purpose purpose, Cost cap, Keep keep)
    : run_(run), source_(source), stream_{purpose}, pace_{"sampling", cap}, keep_(keep),
      store_(run), counts_(run.memory, source.node_count()) {}

void Pool::grow_to(std::uint64_t samples, double deadline) {
    if (samples <= size()) {
        return;
    }
    const std::size_t old_batches = batches_.size();
    const std::uint64_t old_entries = entry_count_;
    pace_.deadline = deadline;
    draw(samples - size());
    count_nodes(batches().subspan(old_batches), entry_count_ - old_entries);
}

void Pool::draw(std::uint64_t count) {
    const PhaseTimer timer(run_.seconds.sample);
    struct Stored {
        Batch batch;
        CutSides cut;
        std::uint64_t entries;
        std::uint64_t flooded;
    };
    const auto store = [&, start = size()](Walker& walker, std::uint64_t first) {
        walk_all_sides(walker);
        const Batch batch = store_.store(walker, keep_);
        const std::span<const SideId> cut = store_.store_cut_sides(walker);
        const auto flooded = std::ranges::count_if(cut, [&](SideId side) {
            return side % 2 == 0 && walker.is_cut(side + walker.sides_per_sample() - 1);
        });
        return Stored{batch,
                      {start + first, cut},
                      batch.all_entries().size(),
                      static_cast<std::uint64_t>(flooded)};
    };
    for (const Stored& stored : source_.walk(count, source_.take(stream_, count), pace_, store)) {
        batches_.push_back(stored.batch);
        cut_sides_.push_back(stored.cut);
        entry_count_ += stored.entries;
        cut_side_count_ += stored.cut.sides.size();
        flooded_ += stored.flooded;
    }
    stream_.next = pace_.samples;
    store_.rest();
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
}

} // namespace actimax
