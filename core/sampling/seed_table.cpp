#include "core/sampling/seed_table.hpp"

#include "core/math/estimators.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// A plan that is likelier than this to have a seed counts as started without a look at its coins.
/// That overstates a cut sample by a thousandth at the most, which the measured loss takes back.
constexpr double nearly_sure = 0.999;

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
    : plans_(plans), nodes_(budget, node_count, all_seeds(plans)),
      chances_(budget, nodes_.size() * plans.size()) {
    double sum = 0;
    double squares = 0;
    for (std::size_t plan = 0; plan < size(); ++plan) {
        double any = 0;
        for (const auto [node, chance] : plans[plan]) {
            chances_[nodes_.rank(node) * size() + plan] = chance;
            any = either(any, chance);
            sum += chance;
            squares += chance * chance;
        }
        start_chances_.push_back(any > nearly_sure ? 1 : any);
        sure_ |= static_cast<PlanSet>(any > nearly_sure ? 1U << plan : 0U);
    }
    typical_chance_ = squares > 0 ? squares / sum : 1;
}

PlanSet SeedTable::seeding(NodeId node, Luck luck) const {
    const double coin = luck.of_seed(node);
    const double* by_plan = chances(node);
    PlanSet found = 0;
    for (std::size_t plan = 0; plan < size(); ++plan) {
        found |= static_cast<PlanSet>((coin < by_plan[plan] ? 1U : 0U) << plan);
    }
    return found;
}

PlanSet SeedTable::toss_starts(Luck luck) const {
    const auto is_seed = [luck](const Seed& seed) { return luck.of_seed(seed.node) < seed.chance; };
    PlanSet found = 0;
    for (std::size_t plan = 0; plan < size(); ++plan) {
        if (start_chances_[plan] == 1 || std::ranges::any_of(plans_[plan], is_seed)) {
            found |= static_cast<PlanSet>(1U << plan);
        }
    }
    return found;
}

} // namespace actimax
