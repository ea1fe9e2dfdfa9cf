#pragma once

#include "core/sampling/seed_table.hpp"
#include "core/sampling/walker.hpp"

#include <array>
#include <bit>

namespace actimax {

/// Samples that a plan does not cover, but that would count as covered under a small enough quota.
class Losses {
public:
    /// `bulk` is that of the sample's smallest side without a seed.
    void add(Bulk bulk) { ++by_width_[std::bit_width(bulk - 1)]; }

    /// Throws unless the quota is a power of two.
    [[nodiscard]] std::uint64_t under(Bulk quota) const;

    Losses& operator+=(const Losses& other);

private:
    std::array<std::uint64_t, 64> by_width_{};
};

/// How one plan fared in some samples.
struct Finds {
    std::uint64_t covered = 0;
    Losses lost;
    std::uint64_t first_covered = 0; ///< These two look at the first side alone.
    Losses first_lost;
};

struct Survey {
    std::uint64_t samples = 0;
    std::array<Finds, max_plans> plans;
    std::uint64_t deep_sides = 0; ///< Those that passed the quota before they met a seed or ended.
    Bulk deep_bulk = 0;

    Survey& operator+=(const Survey& other);
};

/// Scores plans by drawing each sample's seeds, and walking a side only as far as its first.
/// One thread's scratch space, with the counts of all that it has searched.
class SeedSearch {
public:
    /// Losses are counted in full for quotas from `least_quota` up, and sides beyond `quota` are
    /// deep.
    SeedSearch(MemoryBudget& budget, const SeedTable& table, Bulk least_quota, Bulk quota)
        : table_(table), least_quota_(least_quota), quota_(quota), sides_(budget) {}

    /// Walks a batch that has just begun, without a quota.
    void search(Walker& walker);

    [[nodiscard]] const Survey& survey() const { return survey_; }

private:
    struct Side {
        PlanSet wanted;
        PlanSet found;
    };

    void open(Walker& walker, SideId side, PlanSet wanted);
    void walk(Walker& walker);
    void count(const Walker& walker, SideId first, SideId second);

    const SeedTable& table_;
    Bulk least_quota_;
    Bulk quota_;
    Array<Side> sides_;
    Survey survey_;
};

} // namespace actimax
