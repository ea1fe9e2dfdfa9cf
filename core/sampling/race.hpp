#pragma once

#include "core/sampling/node_subset.hpp"
#include "core/sampling/walker.hpp"

#include <limits>

namespace actimax {

/// Walks the two sides of each sample in step, and gives up on one as soon as the other is
/// **bare**: it has ended, unclipped, without a telling node. Where cascades are near
/// the point of flooding, the shorter of two sides is far shorter than a side is on average.
/// One thread's scratch space.
class Race {
public:
    explicit Race(MemoryBudget& budget) : lasts_(budget) {}

    /// Walks a batch that has just begun.
    void run(Walker& walker, const NodeSubset& telling);

    /// Whether the side is the one of its sample that was first found to be bare.
    [[nodiscard]] bool is_bare(SideId side) const { return lasts_[side] < lasts_[side ^ 1U]; }

    [[nodiscard]] bool has_bare_side(std::uint32_t sample) const {
        return (lasts_[2 * std::size_t{sample}] & lasts_[2 * std::size_t{sample} + 1]) !=
               never_bare;
    }

private:
    static constexpr std::uint32_t never_bare = std::numeric_limits<std::uint32_t>::max();

    Array<std::uint32_t> lasts_; ///< By side: the place of its last visit, while it may be bare.
};

} // namespace actimax
