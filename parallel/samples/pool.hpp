#pragma once

#include "core/sampling/turns.hpp"
#include "parallel/samples/arena.hpp"
#include "parallel/samples/dropped_entries.hpp"
#include "parallel/samples/sample_source.hpp"

#include <bit>
#include <limits>
#include <optional>
#include <ranges>
#include <span>
#include <vector>

namespace actimax {

/// Samples are numbered in 32 bits.
inline constexpr std::uint64_t max_pool_size = 4'000'000'000;

/// The number of batches that make one piece of a pass over a pool.
inline constexpr std::size_t batch_grain = 4;

/// How many of a pool's samples hold a node.
struct NodeCounts {
    std::uint64_t sides;  ///< In part A or B.
    std::uint64_t common; ///< In part C.
};

/// Writes batches into an arena, from any thread.
class BatchStore {
public:
    explicit BatchStore(Run& run)
        : run_(run), arena_(run.memory), cursors_(run.workers), packers_(run.workers) {}

    /// The calling thread's.
    Packer& packer() { return packers_.local(run_.memory); }

    Batch store(const Walker& walker, Keep keep, const Mesh* mesh = nullptr);

    /// Of the batch that this thread has just stored, a word each.
    std::span<const std::uint32_t> store_clipped_sides();

    /// Frees the threads' scratch space.
    void rest() {
        packers_.drop_if([](const Packer&) { return true; });
    }

private:
    Run& run_;
    Arena arena_;
    PerThread<Arena::Cursor> cursors_;
    PerThread<Packer> packers_;
};

/// The first samples of a stream, stored. A side whose bulk passes the quota is clipped and counts
/// as covered, and a sieve may drop entries. No plan is worth more on the whole samples than on the
/// pool's rows plus the h of every dropped entry.
class Pool {
public:
    /// The clipped sides of one batch, in order.
    struct ClippedSides {
        std::uint64_t first_sample;
        std::span<const std::uint32_t> words;

        [[nodiscard]] auto sides() const {
            return words | std::views::transform(
                               [](std::uint32_t word) { return std::bit_cast<ClippedSide>(word); });
        }
    };

    /// What to keep from now on, or nothing for all. It is asked whenever the pool has
    /// doubled, and may look at it.
    using Sieve = std::function<std::optional<Mesh>()>;

    Pool(Run& run, SampleSource& source, Purpose purpose, Bulk quota = no_quota,
         Keep keep = Keep::whole_sides, Turns turns = {});

    /// Grows to the nearest end of a further tour, and says whether it got there: it stops at an
    /// earlier one once the call's clock has passed `deadline`. If a limit interrupts it instead,
    /// the pool must not be used again.
    bool grow_to(std::uint64_t samples, double deadline = std::numeric_limits<double>::infinity(),
                 const Sieve& sieve = {});

    [[nodiscard]] std::uint64_t size() const { return pace_.samples; }
    [[nodiscard]] std::uint64_t entry_count() const { return entry_count_; }
    [[nodiscard]] std::uint64_t bytes() const {
        return (row_count_ + entry_count_ + clipped_side_count_) * sizeof(Entry);
    }
    [[nodiscard]] NodeId node_count() const { return source_.node_count(); }
    [[nodiscard]] unsigned sides_per_sample() const { return source_.sides_per_sample(); }
    [[nodiscard]] Luck luck(std::uint64_t sample) const;
    [[nodiscard]] const Pace& pace() const { return pace_; }
    [[nodiscard]] std::span<const Batch> batches() const { return batches_; }

    /// One for each batch.
    [[nodiscard]] std::span<const ClippedSides> clipped_sides() const { return clipped_sides_; }
    [[nodiscard]] std::uint64_t clipped_side_count() const { return clipped_side_count_; }

    /// The sides that were clipped, for each sample. Those beside a bare side count here alone.
    [[nodiscard]] double clipped_rate() const {
        return static_cast<double>(clipped_side_count_ + idle_clipped_count_) /
               static_cast<double>(size());
    }

    /// The samples all of whose sides are clipped. They have no entries, and any seed covers them.
    [[nodiscard]] std::uint64_t flooded() const { return flooded_; }

    [[nodiscard]] const DroppedEntries& dropped() const { return dropped_; }

    /// Of the stored entries.
    [[nodiscard]] NodeCounts counts(NodeId node) const {
        return {static_cast<std::uint32_t>(counts_[node]), counts_[node] >> 32U};
    }

private:
    void draw(std::uint64_t count, const Mesh* mesh);
    void count_nodes(std::span<const Batch> batches, std::uint64_t entries);

    Run& run_;
    SampleSource& source_;
    std::uint64_t key_;
    Turns turns_;
    Pace pace_;
    Keep keep_;
    BatchStore store_;
    std::vector<Batch> batches_;
    std::vector<ClippedSides> clipped_sides_;
    std::uint64_t row_count_ = 0;
    std::uint64_t entry_count_ = 0;
    std::uint64_t clipped_side_count_ = 0;
    std::uint64_t idle_clipped_count_ = 0;
    std::uint64_t flooded_ = 0;
    Array<std::uint64_t> counts_;
    DroppedEntries dropped_;
};

} // namespace actimax
