#pragma once

#include "core/math/tail_bounds.hpp"
#include "core/sampling/seed_table.hpp"
#include "core/sampling/walker.hpp"

#include <array>

namespace actimax {

/// One plan's sums over some samples.
struct Sums {
    Moments value;     ///< With a clipped side as covered, if the plan has started.
    double upper = 0;  ///< Likewise, of one side alone.
    double found = 0;  ///< The activity of only the nodes that were reached.
    double common = 0; ///< Their lower bound.

    Sums& operator+=(const Sums& other);
};

using PlanSums = std::array<Sums, max_plans>;

/// Scores plans by the exact chance that they cover each sample. One thread's scratch space.
class Scorer {
public:
    Scorer(MemoryBudget& budget, const SeedTable& table)
        : table_(table), hits_(budget), covered_(budget), touched_(budget), needed_(budget) {}

    /// Walks a batch that has just begun.
    PlanSums score(Walker& walker);

private:
    /// H of the nodes of a side that its sample's first side has too, and of the others.
    struct Covered {
        double common;
        double own;
    };

    std::span<const std::uint32_t> find_hits(const Walker& walker, std::size_t first_visit);
    void cover(Visit visit, bool is_common);
    std::span<const SideId> open_second_sides(Walker& walker);
    void add_sample(const Walker& walker, SideId first, std::size_t plan, Sums& sums);

    const SeedTable& table_;
    Array<std::uint32_t> hits_; ///< The visits to nodes that may be seeds.
    Array<Covered> covered_;    ///< By side and plan.
    Array<bool> touched_;       ///< By sample: whether its first side has such a node.
    Array<SideId> needed_;      ///< The first sides of the samples that may be worth something.
};

} // namespace actimax
