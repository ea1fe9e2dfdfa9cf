#include "parallel/bounds/target_groups.hpp"

#include <algorithm>
#include <map>

namespace actimax {

std::size_t usable_cuts(const Lattice& lattice) {
    const bool buys_sure_seeds =
        lattice.strategy().curve_of_all && lattice.common_first_chance() >= 1;
    return lattice.strategy().custom || buys_sure_seeds ? plain_cut_count : cut_count;
}

double relative_price(const Lattice& lattice, ActionId action) {
    // So that single precision can square a cost.
    constexpr double least_price = 1e-9;
    return std::clamp(lattice.prices()[action] / lattice.typical_price(), least_price,
                      1 / least_price);
}

TargetGroups::TargetGroups(Run& run, const PoolIndex& index)
    : index_(index), groups_(run.memory, index.first_target(index.size())) {
    const StrategyData& strategy = index.lattice().strategy();
    std::map<std::pair<Curve, double>, std::uint32_t> known;
    for (Listed listed = 0; listed < index.size(); ++listed) {
        const bool alone = strategy.custom || index.target_count(listed) == 1;
        known.clear();
        for (std::uint32_t number = 0; number < index.target_count(listed); ++number) {
            const Target target = strategy.target(index.action(listed), number);
            const auto next = static_cast<std::uint32_t>(examples_.size() - firsts_.back());
            const std::uint32_t group =
                alone ? next : known.try_emplace({target.curve, target.rate}, next).first->second;
            groups_[index.first_target(listed) + number] = group;
            if (group == next) {
                examples_.push_back(number);
            }
        }
        firsts_.push_back(examples_.size());
    }
}

std::size_t TargetGroups::grain() const {
    // A group costs as much to price as this many hits do to add up.
    constexpr std::size_t hits_for_a_group = 64;
    const std::uint64_t work = index_.rows().entry_count() + hits_for_a_group * size();
    return 1 + 16 * hit_grain * index_.size() / (work + 1);
}

} // namespace actimax
