#include "parallel/samples/projection.hpp"

#include <algorithm>
#include <numeric>

namespace actimax {
namespace {

/// One batch's rows, before their place in the whole is known.
struct Rows {
    const std::uint32_t* ends = nullptr;
    const std::uint32_t* origins = nullptr;
    std::span<const Entry> entries;
    std::uint32_t count = 0;
};

/// One thread's scratch space. No loop branches on the data.
class Projector {
public:
    Projector(MemoryBudget& budget, Arena& arena)
        : cursor_(arena), kept_(budget), kept_before_(budget), ends_(budget), origins_(budget) {}

    Rows project(const Batch& batch, const NodeSubset& nodes, bool keep_empty) {
        const std::uint32_t kept = keep_members(batch.all_entries(), nodes);
        const std::uint32_t rows = find_rows(batch, keep_empty);
        if (rows == 0) {
            return {};
        }
        std::uint32_t* ends = cursor_.take(2 * std::size_t{rows} + kept);
        std::uint32_t* origins = std::copy_n(ends_.data(), rows, ends);
        Entry* entries = std::copy_n(origins_.data(), rows, origins);
        std::transform(kept_.data(), kept_.data() + kept, entries, [&](Entry entry) {
            return make_entry(nodes.rank(node_of(entry)), part_of(entry));
        });
        return {ends, origins, {entries, kept}, rows};
    }

private:
    std::uint32_t keep_members(std::span<const Entry> entries, const NodeSubset& nodes) {
        kept_.ensure(entries.size());
        kept_before_.ensure(entries.size() + 1);
        Entry* kept = kept_.data();
        std::uint32_t* before = kept_before_.data();
        std::uint32_t count = 0;
        for (const Entry entry : entries) {
            *before++ = count;
            kept[count] = entry;
            count += nodes.count(node_of(entry));
        }
        *before = count;
        return count;
    }

    std::uint32_t find_rows(const Batch batch, bool keep_empty) {
        ends_.ensure(batch.size);
        origins_.ensure(batch.size);
        std::uint32_t rows = 0;
        std::uint32_t start = 0;
        for (std::uint32_t sample = 0; sample < batch.size; ++sample) {
            const std::uint32_t end = kept_before_[batch.offsets[sample + 1]];
            ends_[rows] = end;
            origins_[rows] = sample;
            rows += std::exchange(start, end) != end || keep_empty ? 1 : 0;
        }
        return rows;
    }

    Arena::Cursor cursor_;
    Array<Entry> kept_;
    Array<std::uint32_t> kept_before_;
    Array<std::uint32_t> ends_;
    Array<std::uint32_t> origins_;
};

} // namespace

Projection::Projection(Run& run, const Pool& pool, const Probes& probes, const NodeSubset& nodes)
    : pool_(pool), offsets_(run.memory), entries_(run.memory), origins_(run.memory) {
    std::vector<Batch> batches(pool.batches().begin(), pool.batches().end());
    batches.insert(batches.end(), probes.batches().begin(), probes.batches().end());
    Arena arena(run.memory);
    PerThread<Projector> projectors(run.workers);
    std::vector<Rows> found(batches.size());
    run.workers.for_ranges(batches.size(), batch_grain, [&](Range range) {
        run.check();
        Projector& projector = projectors.local(run.memory, arena);
        for (std::size_t batch = range.first; batch < range.last; ++batch) {
            found[batch] = projector.project(batches[batch], nodes, batch >= pool.batches().size());
        }
    });

    first_rows_.push_back(0);
    std::vector<std::uint64_t> first_entries{0};
    for (const Rows& rows : found) {
        first_rows_.push_back(first_rows_.back() + rows.count);
        first_entries.push_back(first_entries.back() + rows.entries.size());
    }
    offsets_.reset(std::size_t{first_rows_.back()} + 1);
    origins_.reset(first_rows_.back());
    entries_.reset(first_entries.back());
    run.workers.for_ranges(batches.size(), batch_grain, [&](Range range) {
        for (std::size_t batch = range.first; batch < range.last; ++batch) {
            const Rows& rows = found[batch];
            std::ranges::copy(rows.entries, entries_.data() + first_entries[batch]);
            for (std::uint32_t row = 0; row < rows.count; ++row) {
                offsets_[first_rows_[batch] + row + 1] = first_entries[batch] + rows.ends[row];
                origins_[first_rows_[batch] + row] = static_cast<std::uint16_t>(rows.origins[row]);
            }
        }
    });
}

} // namespace actimax
