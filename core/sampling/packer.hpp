#pragma once

#include "core/sampling/race.hpp"

namespace actimax {

/// What a stored sample keeps of its walk.
enum class Keep : std::uint8_t {
    whole_sides, ///< A clipped side counts as covered, which leaves the other as a sample of one
                 ///< set.
    common_part, ///< Part C, which is all that the lower bound needs.
    all_as_one,  ///< Whatever was reached, clipped or not, as a sample of one set.
};

/// A clipped side, with the row that holds the other side of its sample.
struct ClippedSide {
    std::uint16_t side;
    std::uint16_t row;
};

/// What a batch keeps of its samples. A side that is not clipped and has no telling node is bare.
/// It bounds its sample alone, so its entries are dropped and the sample gets no row.
struct Mesh {
    NodeSubset telling;
    NodeSubset stored; ///< A row's other entries are dropped. All telling nodes are among these.
};

/// Turns a walker's visits into a batch. One thread's scratch space.
class Packer {
public:
    explicit Packer(MemoryBudget& budget)
        : race_(budget), rules_(budget), parts_(budget), rows_of_(budget), kept_(budget),
          dropped_(budget), clipped_(budget) {}

    /// Walks a batch that has just begun, as far as it matters. Null stores all nodes.
    void walk(Walker& walker, const Mesh* mesh = nullptr);

    /// Chooses the entries, and returns the number of 32-bit words that `write` needs. Unless
    /// `mesh` is null, `walk` must have had it too.
    std::size_t prepare(const Walker& walker, Keep keep, const Mesh* mesh = nullptr);

    Batch write(std::uint32_t* words) const;

    /// These tell of the batch that has been prepared. Clipped sides are in order, and without
    /// those beside a bare side.
    [[nodiscard]] std::span<const NodeId> dropped() const { return dropped_.slice(0, drops_); }
    [[nodiscard]] std::span<const ClippedSide> clipped_sides() const {
        return clipped_.slice(0, clips_);
    }
    [[nodiscard]] std::uint32_t idle_clips() const { return idle_clips_; }
    [[nodiscard]] std::uint32_t flooded() const { return flooded_; }

private:
    struct Kept {
        Entry entry;
        std::uint32_t sample;
    };

    void set_rules(const Walker& walker, Keep keep);
    template <typename IsStored> void sort_visits(const Walker& walker, IsStored is_stored);

    Race race_;
    Array<std::uint8_t> rules_;    ///< By side.
    Array<Part> parts_;            ///< By visit.
    Array<std::uint32_t> rows_of_; ///< By sample.
    Array<Kept> kept_;
    Array<NodeId> dropped_;
    Array<ClippedSide> clipped_;
    std::size_t kept_count_ = 0;
    std::size_t drops_ = 0;
    std::size_t clips_ = 0;
    std::uint32_t idle_clips_ = 0;
    std::uint32_t flooded_ = 0;
    std::uint32_t samples_ = 0;
    std::uint32_t rows_ = 0;
    bool is_sieved_ = false;
};

} // namespace actimax
