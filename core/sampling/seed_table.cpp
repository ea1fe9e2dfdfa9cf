#include "core/sampling/seed_table.hpp"

#include "core/math/estimators.hpp"

#include <algorithm>

namespace actimax {
namespace {

std::vector<NodeId> all_seeds(Plans plans) {
    std::vector<NodeId> nodes;
    for (const std::vector<Seed>& seeds : plans) {
        for (const Seed& seed : seeds) {
            nodes.push_back(seed.node);
        }
    }
    return nodes;
}

} // namespace

SeedTable::SeedTable(MemoryBudget& budget, NodeId node_count, Plans plans)
    : nodes_(budget, node_count, all_seeds(plans)), chances_(budget, nodes_.size() * plans.size()),
      earlier_(budget, chances_.size()) {
    double sum = 0;
    double squares = 0;
    for (std::size_t plan = 0; plan < plans.size(); ++plan) {
        double any = 0;
        for (const auto [node, chance] : plans[plan]) {
            chances_[nodes_.rank(node) * plans.size() + plan] = chance;
            earlier_[nodes_.rank(node) * plans.size() + plan] = any;
            any = chance < 1 ? either(any, chance) : 1;
            sum += chance;
            squares += chance * chance;
        }
        start_chances_.push_back(any);
    }
    typical_chance_ = squares > 0 ? squares / sum : 1;
}

PlanSet SeedTable::seeding(NodeId node, Luck luck) const {
    const double start = luck.of_start();
    const double coin = luck.of_seed(node);
    const std::size_t first = nodes_.rank(node) * size();
    PlanSet found = 0;
    for (std::size_t plan = 0; plan < size(); ++plan) {
        const double chance = chances_[first + plan];
        const double earlier = earlier_[first + plan];
        const bool is_seed =
            chance >= 1 || (start < earlier ? coin < chance : start < either(earlier, chance));
        found |= static_cast<PlanSet>((is_seed ? 1U : 0U) << plan);
    }
    return found;
}

PlanSet SeedTable::started(Luck luck) const {
    const double start = luck.of_start();
    PlanSet found = 0;
    for (std::size_t plan = 0; plan < size(); ++plan) {
        found |= static_cast<PlanSet>((start < start_chances_[plan] ? 1U : 0U) << plan);
    }
    return found;
}

} // namespace actimax
