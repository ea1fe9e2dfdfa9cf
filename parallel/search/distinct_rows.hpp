#pragma once

#include "parallel/samples/pool_index.hpp"

namespace actimax {

/// An index's rows without repeats, and without those that no listed action can cover. A small
/// graph has few, however large its pool, and so has a short list where little spreads.
///
/// Rows count as the same if their hashes are, so no claim may rest on this.
class DistinctRows {
public:
    struct Row {
        RowId row;
        std::uint32_t weight; ///< The samples that it stands for.
    };

    DistinctRows(Run& run, const PoolIndex& index);

    [[nodiscard]] std::span<const Row> all() const { return rows_; }
    [[nodiscard]] std::uint64_t entry_count() const { return by_node_.items.size(); }

    /// Those that hold a node, which is given by its rank.
    [[nodiscard]] std::span<const Row> of(std::uint32_t rank) const { return by_node_[rank]; }

private:
    Array<Row> rows_;
    Buckets<Row> by_node_;
};

} // namespace actimax
