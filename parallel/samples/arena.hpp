#pragma once

#include "core/support/budget.hpp"

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

namespace actimax {

/// Lock-free storage for samples. It grows by segments of doubling size, so nothing is ever moved,
/// and all of it is freed together.
class Arena {
public:
    /// What a producer may leave unused: 128 KiB, or a few batches.
    static constexpr std::size_t default_slab_words = std::size_t{1} << 15U;

    explicit Arena(MemoryBudget& budget, std::size_t slab_words = default_slab_words)
        : budget_(budget), slab_words_(slab_words) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena();

    /// One producer's place in the arena. It claims a slab at a time.
    class Cursor {
    public:
        explicit Cursor(Arena& arena) : arena_(arena) {}

        std::uint32_t* take(std::size_t words);

    private:
        Arena& arena_;
        std::span<std::uint32_t> room_;
    };

private:
    /// Whole slabs, for at least `words`. Any thread may call it.
    std::span<std::uint32_t> claim(std::size_t words);

    /// Segment i holds 2^i slabs.
    std::uint32_t* segment(unsigned index);
    [[nodiscard]] std::size_t segment_bytes(unsigned index) const;

    MemoryBudget& budget_;
    std::size_t slab_words_;
    std::atomic<std::uint64_t> next_slab_ = 1;
    std::atomic<std::uint64_t> charged_bytes_ = 0;
    std::array<std::atomic<std::uint32_t*>, 48> segments_{};
};

} // namespace actimax
