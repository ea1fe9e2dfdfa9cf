#pragma once

#include "parallel/samples/arena.hpp"
#include "parallel/samples/sample_source.hpp"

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
        : run_(run), arena_(run.memory), writers_(run.workers), packers_(run.workers) {}

    Batch store(const Walker& walker, Keep keep);
    std::span<const SideId> store_cut_sides(const Walker& walker);

    /// Frees the threads' scratch space.
    void rest() {
        packers_.drop_if([](const Packer&) { return true; });
    }

private:
    struct Writer {
        explicit Writer(Arena& arena) : cursor(arena) {}

        Arena::Cursor cursor;
        std::vector<SideId> cut;
    };

    Run& run_;
    Arena arena_;
    PerThread<Writer> writers_;
    PerThread<Packer> packers_;
};

/// The first samples of a stream, stored. A side whose cost passes the cap is cut and counts as
/// covered, so no plan is worth less on the pool than on the whole samples.
class Pool {
public:
    /// The cut sides of one batch, in order.
    struct CutSides {
        std::uint64_t first_sample;
        std::span<const SideId> sides;
    };

    Pool(Run& run, SampleSource& source, Purpose purpose, Cost cap = no_cap,
         Keep keep = Keep::whole_sides);

    /// It stops short soon after the call's clock has passed `deadline`. If a limit interrupts it
    /// instead, the pool must not be used again.
    void grow_to(std::uint64_t samples, double deadline = std::numeric_limits<double>::infinity());

    [[nodiscard]] std::uint64_t size() const { return stream_.next; }
    [[nodiscard]] std::uint64_t entry_count() const { return entry_count_; }
    [[nodiscard]] std::uint64_t bytes() const {
        return (size() + entry_count_ + cut_side_count_) * sizeof(Entry);
    }
    [[nodiscard]] NodeId node_count() const { return source_.node_count(); }
    [[nodiscard]] unsigned sides_per_sample() const { return source_.sides_per_sample(); }
    [[nodiscard]] Purpose purpose() const { return stream_.purpose; }
    [[nodiscard]] const Pace& pace() const { return pace_; }
    [[nodiscard]] std::span<const Batch> batches() const { return batches_; }

    /// One for each batch.
    [[nodiscard]] std::span<const CutSides> cut_sides() const { return cut_sides_; }
    [[nodiscard]] std::uint64_t cut_side_count() const { return cut_side_count_; }

    /// The samples all of whose sides are cut. They have no entries, and any seed covers them.
    [[nodiscard]] std::uint64_t flooded() const { return flooded_; }

    [[nodiscard]] NodeCounts counts(NodeId node) const {
        return {static_cast<std::uint32_t>(counts_[node]), counts_[node] >> 32U};
    }

private:
    void draw(std::uint64_t count);
    void count_nodes(std::span<const Batch> batches, std::uint64_t entries);

    Run& run_;
    SampleSource& source_;
    SampleStream stream_;
    Pace pace_;
    Keep keep_;
    BatchStore store_;
    std::vector<Batch> batches_;
    std::vector<CutSides> cut_sides_;
    std::uint64_t entry_count_ = 0;
    std::uint64_t cut_side_count_ = 0;
    std::uint64_t flooded_ = 0;
    Array<std::uint64_t> counts_;
};

} // namespace actimax
