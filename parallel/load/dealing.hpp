#pragma once

#include "core/io/assembly/head_buckets.hpp"
#include "core/io/assembly/network.hpp"
#include "parallel/load/numbering.hpp"

#include <actimax/load.hpp>

namespace actimax {

/// The records of all entries, in a spool. It has a few segments, each of which holds a stretch of
/// the input, ordered by bucket.
class DealtRecords {
public:
    /// Empties the table of its entries. Notes in `network` what was mirrored or dropped.
    DealtRecords(ArcTable& table, const Numbering& numbering, const LoadOptions& options,
                 Network& network, Loading& loading);

    /// The number of a bucket's records.
    [[nodiscard]] std::size_t size(std::size_t bucket) const;

    /// Copies a bucket's records, in the input's order.
    void gather(std::size_t bucket, Word* into) const;

    /// Says that the buckets from `first` to `last` will soon be gathered.
    void read_ahead(std::size_t first, std::size_t last) const;

    const BucketPlan plan;

private:
    Spool spool_;
    /// For each segment, the offset of each bucket and of the end.
    std::vector<Array<std::uint64_t>> segments_;
};

} // namespace actimax
