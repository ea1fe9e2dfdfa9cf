#include "parallel/search/distinct_rows.hpp"

#include "core/support/random.hpp"

#include <bit>

namespace actimax {
namespace {

/// Rows are merged in blocks of this many, whose table fits the second cache level. Repeats of a
/// root lie close together, and a later pass over the blocks' results finds the others.
constexpr std::size_t block_rows = std::size_t{1} << 14U;

/// That pass is serial, and is made only if it has this few rows to look at.
constexpr std::size_t most_merged_again = 4 * block_rows;

struct Hashed {
    std::uint64_t hash;
    DistinctRows::Row row;
};

/// The same for any order of the entries. It is 0 for a row that cannot be covered.
std::uint64_t hash_of(std::span<const Entry> entries) {
    std::uint64_t hash = 0;
    unsigned parts = 0;
    for (const Entry entry : entries) {
        hash += mix(entry);
        parts |= part_of(entry);
    }
    return parts == part_c ? hash | 1U : 0;
}

/// Keeps the first row of each hash, with the weight of them all.
void merge_repeats(std::vector<Hashed>& rows) {
    std::vector<std::uint32_t> table(std::bit_ceil(2 * rows.size() + 1));
    std::uint32_t kept = 0;
    for (const Hashed next : rows) {
        std::size_t slot = next.hash / 2 % table.size();
        while (table[slot] != 0 && rows[table[slot] - 1].hash != next.hash) {
            slot = (slot + 1) & (table.size() - 1);
        }
        if (table[slot] == 0) {
            rows[kept] = next;
            table[slot] = ++kept;
        } else {
            rows[table[slot] - 1].row.weight += next.row.weight;
        }
    }
    rows.resize(kept);
    rows.shrink_to_fit();
}

Array<DistinctRows::Row> find_distinct(Run& run, const PoolIndex& index) {
    const Projection& rows = index.rows();
    const Lease lease(run.memory, rows.row_count() * sizeof(Hashed));
    std::vector<std::vector<Hashed>> blocks(piece_count(rows.row_count(), block_rows));
    run.workers.for_ranges(rows.row_count(), block_rows, [&](Range range) {
        run.check();
        for (auto row = static_cast<RowId>(range.first); row < range.last; ++row) {
            if (const std::uint64_t hash = hash_of(rows[row]); hash != 0) {
                blocks[range.piece].push_back(
                    {hash, {row, row < rows.sample_rows() ? 1 : index.probe_weight(row)}});
            }
        }
        merge_repeats(blocks[range.piece]);
    });
    const auto count = [&blocks] {
        return std::transform_reduce(blocks.begin(), blocks.end(), std::size_t{0}, std::plus{},
                                     [](const std::vector<Hashed>& block) { return block.size(); });
    };
    if (blocks.size() > 1 && count() <= most_merged_again) {
        for (; blocks.size() > 1; blocks.pop_back()) {
            blocks[0].insert(blocks[0].end(), blocks.back().begin(), blocks.back().end());
        }
        merge_repeats(blocks[0]);
    }
    Array<DistinctRows::Row> distinct(run.memory, count());
    DistinctRows::Row* next = distinct.data();
    for (const std::vector<Hashed>& block : blocks) {
        next = std::ranges::transform(block, next, &Hashed::row).out;
    }
    return distinct;
}

} // namespace

DistinctRows::DistinctRows(Run& run, const PoolIndex& index)
    : rows_(find_distinct(run, index)),
      by_node_(sort_into_buckets<Row>(
          run, index.nodes().size(), rows_.size(),
          index.rows().entry_count() * rows_.size() / (index.rows().row_count() + 1),
          [&](Range range, auto emit) {
              for (const Row row : rows_.slice(range.first, range.last)) {
                  for (const Entry entry : index.rows()[row.row]) {
                      emit(node_of(entry), row);
                  }
              }
          })) {}

} // namespace actimax
