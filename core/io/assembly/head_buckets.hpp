#pragma once

// Entries become sorted in-arc lists in two steps that each stay in cache. A bucket is a range of
// heads. First the entries are dealt to the buckets, a few chunks at a time; then every bucket is
// sorted on its own, and its repeats are merged.
//
// In between, an entry is a record of words: its two ends, and then each of its values.

#include "core/io/assembly/arc_table.hpp"

#include <span>
#include <vector>

namespace actimax {

using Word = std::uint64_t;

struct BucketPlan {
    BucketPlan(NodeId node_count, std::uint64_t entries, std::size_t value_count);

    [[nodiscard]] std::size_t record_words() const { return 1 + values; }
    [[nodiscard]] std::size_t first_node(std::size_t bucket) const {
        return std::min<std::size_t>(bucket << shift, nodes);
    }

    NodeId nodes;
    unsigned shift = 0; ///< Node v is in bucket v >> shift.
    std::size_t buckets = 0;
    std::size_t values; ///< The number that each entry has.
};

/// Numbered entries in the input's order. Those from `first_mirrored` on also stand for their
/// reverses, which count only if the input lacks them.
struct Entries {
    std::vector<Ends<NodeId>> ends;
    std::vector<double> values;
    std::size_t first_mirrored = 0;
};

/// What dealing came across.
struct Dealt {
    std::uint64_t self_loops = 0;
    std::uint64_t reverses = 0;
};

/// Writes the records of all but the self-loops, ordered by bucket. `starts` gets the number of
/// each bucket's first record, and of the end.
Dealt deal_to_buckets(const BucketPlan& plan, const Entries& entries, Word* records,
                      std::span<std::uint32_t> starts);

/// Sorts the records of one bucket, and merges their repeats.
class BucketSorter {
public:
    /// The words of `room` that a bucket of `size` records takes.
    static std::size_t room_words(const BucketPlan& plan, std::size_t size);

    /// The records lie at the start of `room`.
    BucketSorter(const BucketPlan& plan, std::size_t bucket, std::size_t size, Word* room,
                 const Pulse& pulse);

    struct Lists {
        std::span<const NodeId> tails;
        std::uint64_t repeats = 0;
    };
    struct Values {
        std::span<const double> sums;
        std::span<const double> tries;
        /// The first undirected edge that is listed both ways, with values that differ.
        std::optional<Ends<NodeId>> uneven;
    };

    // What these two return lasts until either is called again.

    /// Also notes where each list ends among these tails, in `list_ends` by head.
    Lists merge_tails(ArcId* list_ends);
    Values merge_values(std::size_t value);

private:
    template <typename Entry> void sort();
    template <typename Entry> Lists merge_tails_of(ArcId* list_ends);

    const BucketPlan& plan_;
    std::size_t bucket_;
    std::size_t size_;
    const Pulse& pulse_;
    Word* entries_;
    Word* spare_;
    std::size_t* counts_;
};

} // namespace actimax
