#pragma once

#include "core/sampling/luck.hpp"
#include "core/sampling/node_subset.hpp"
#include "core/strategy/strategy_data.hpp"

#include <span>
#include <vector>

namespace actimax {

/// A few plans are scored together, each given by its seeds.
inline constexpr std::size_t max_plans = 3;
using Plans = std::span<const std::vector<Seed>>;

/// One bit for each plan.
using PlanSet = std::uint8_t;

/// h under each plan, for the nodes that any of them seeds. `plans` must outlive it.
class SeedTable {
public:
    SeedTable(MemoryBudget& budget, NodeId node_count, Plans plans);

    [[nodiscard]] std::size_t size() const { return plans_.size(); }
    [[nodiscard]] const NodeSubset& nodes() const { return nodes_; }

    /// One for each plan, for a member of `nodes`.
    [[nodiscard]] const double* chances(NodeId node) const {
        return &chances_[nodes_.rank(node) * size()];
    }

    /// The plans under which a member of `nodes` is a seed in this sample.
    [[nodiscard]] PlanSet seeding(NodeId node, Luck luck) const;

    /// The plans that may have a seed in this sample, anywhere in the graph. It holds all that do.
    [[nodiscard]] PlanSet started(Luck luck) const {
        return sure_ + 1U == 1U << size() ? sure_ : toss_starts(luck);
    }

    /// The chance that a plan is in `started`.
    [[nodiscard]] double start_chance(std::size_t plan) const { return start_chances_[plan]; }

    /// The mean h of a node that turns out to be a seed.
    [[nodiscard]] double typical_chance() const { return typical_chance_; }

private:
    [[nodiscard]] PlanSet toss_starts(Luck luck) const;

    Plans plans_;
    NodeSubset nodes_;
    Array<double> chances_;
    std::vector<double> start_chances_;
    PlanSet sure_ = 0; ///< The plans that always count as started.
    double typical_chance_ = 1;
};

} // namespace actimax
