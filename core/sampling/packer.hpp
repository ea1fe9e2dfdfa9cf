#pragma once

#include "core/sampling/walker.hpp"

namespace actimax {

/// What a stored sample keeps of its walk.
enum class Keep : std::uint8_t {
    whole_sides, ///< A cut side counts as covered, which leaves the other as a sample of one set.
    common_part, ///< Part C, which is all that the lower bound needs.
    all_as_one,  ///< Whatever was reached, cut or not, as a sample of one set.
};

/// Turns a walker's visits into a batch. One thread's scratch space.
class Packer {
public:
    explicit Packer(MemoryBudget& budget)
        : rules_(budget), parts_(budget), sizes_(budget), kept_(budget) {}

    /// Chooses the entries, and returns the number of 32-bit words that `write` needs.
    std::size_t prepare(const Walker& walker, Keep keep);

    Batch write(std::uint32_t* words) const;

private:
    struct Kept {
        Entry entry;
        std::uint32_t sample;
    };

    Array<std::uint8_t> rules_;  ///< By side.
    Array<Part> parts_;          ///< By visit.
    Array<std::uint32_t> sizes_; ///< By sample.
    Array<Kept> kept_;
    std::size_t kept_count_ = 0;
    std::uint32_t samples_ = 0;
};

} // namespace actimax
