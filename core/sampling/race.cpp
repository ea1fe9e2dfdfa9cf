#include "core/sampling/race.hpp"

#include <algorithm>

namespace actimax {

// A side is stopped only after all of the other's visits have been expanded. So of two sides that
// may be bare, the one whose last visit is the earlier has been walked to its end.
void Race::run(Walker& walker, const NodeSubset& telling) {
    const bool has_two = walker.sides_per_sample() == 2;
    lasts_.ensure(2 * walker.sample_count());
    std::uint32_t* lasts = lasts_.data();
    for (std::uint32_t sample = 0; sample < walker.sample_count(); ++sample) {
        const SideId first = first_side(walker, sample);
        lasts[first] = 0;
        lasts[first ^ 1U] = has_two ? 0 : never_bare;
        walker.open(first);
        if (has_two) {
            walker.open(first ^ 1U);
        }
    }
    for (std::size_t known = 0, expanded = 0; walker.advance();) {
        const std::span<const Visit> visits = walker.visits();
        for (; known < visits.size(); ++known) {
            const auto [node, side] = visits[known];
            const std::uint32_t tells = telling.count(node) | (walker.is_clipped(side) ? 1U : 0U);
            lasts[side] = std::max(lasts[side], static_cast<std::uint32_t>(known) | (0U - tells));
        }
        for (const std::size_t end = has_two ? walker.expanded() : 0; expanded < end; ++expanded) {
            const SideId side = visits[expanded].tag;
            walker.stop_if(side ^ 1U, lasts[side] == expanded);
        }
    }
}

} // namespace actimax
