#pragma once

#include "core/sampling/seed_table.hpp"
#include "core/sampling/walker.hpp"

#include <array>
#include <bit>

namespace actimax {

/// Samples that a plan does not cover, but that would count as covered under a small enough cap.
class Losses {
public:
    /// `cost` is that of the sample's cheapest side without a seed.
    void add(Cost cost) { ++by_width_[std::bit_width(cost - 1)]; }

    /// Throws unless the quota is a power of two.
    [[nodiscard]] std::uint64_t under(Cost cap) const;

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
    std::uint64_t deep_sides = 0; ///< Those that passed the cap before they met a seed or ended.
    Cost deep_cost = 0;

    Survey& operator+=(const Survey& other);
};

/// Scores plans by drawing each sample's seeds, and walking a side only as far as its first.
/// One thread's scratch space, with the counts of all that it has searched.
class SeedSearch {
public:
    /// Losses are counted in full for caps from `least_cap` up, and sides beyond `cap` are deep.
    SeedSearch(MemoryBudget& budget, const SeedTable& table, Cost least_cap, Cost cap)
        : table_(table), least_cap_(least_cap), cap_(cap), sides_(budget) {}

    /// Walks a batch that has just begun, without a cap.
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
    Cost least_cap_;
    Cost cap_;
    Array<Side> sides_;
    Survey survey_;
};

} // namespace actimax
