#include "parallel/certificate/target_groups.hpp"

#include <map>

namespace actimax {

std::size_t usable_cuts(const Lattice& lattice) {
    const StrategyData& strategy = lattice.strategy();
    const bool all_or_nothing = strategy.curve_of_all && lattice.common_first_chance() >= 1;
    return strategy.custom || all_or_nothing ? plain_cut_count : cut_count;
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
