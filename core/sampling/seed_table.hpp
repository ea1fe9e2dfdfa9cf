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

/// h under each plan, for the nodes that any of them seeds.
///
/// One number of a sample decides which of a plan's nodes is its first seed, if any is, and the
/// later ones toss coins. The seeds are then independent, and whether there is one is known at
/// once.
class SeedTable {
public:
    SeedTable(MemoryBudget& budget, NodeId node_count, Plans plans);

    [[nodiscard]] std::size_t size() const { return start_chances_.size(); }
    [[nodiscard]] const NodeSubset& nodes() const { return nodes_; }

    /// One for each plan, for a member of `nodes`.
    [[nodiscard]] const double* chances(NodeId node) const {
        return &chances_[nodes_.rank(node) * size()];
    }

    /// The plans under which a member of `nodes` is a seed in this sample.
    [[nodiscard]] PlanSet seeding(NodeId node, Luck luck) const;

    /// The plans that have a seed in this sample, anywhere in the graph.
    [[nodiscard]] PlanSet started(Luck luck) const;

    /// The chance that a plan is in `started`.
    [[nodiscard]] double start_chance(std::size_t plan) const { return start_chances_[plan]; }

    /// The mean h of a node that turns out to be a seed.
    [[nodiscard]] double typical_chance() const { return typical_chance_; }

private:
    NodeSubset nodes_;
    Array<double> chances_;
    Array<double> earlier_; ///< The chance of a seed among the plan's earlier nodes.
    std::vector<double> start_chances_;
    double typical_chance_ = 1;
};

} // namespace actimax
