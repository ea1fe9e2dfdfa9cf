#pragma once

#include "parallel/bounds/kernels.hpp"

namespace actimax {

/// How many of the cuts serve a strategy. The others need independent actions, and add nothing
/// where every h is 0 or 1.
std::size_t usable_cuts(const Lattice& lattice);

/// For tuning, which need not be exact: a step's price and the budget, in typical prices.
double relative_price(const Lattice& lattice, ActionId action);
inline double relative_budget(const Lattice& lattice) {
    return lattice.budget() / lattice.typical_price();
}

/// The targets of each listed action, grouped by how they answer it. Charges are the same
/// throughout a group, so a segment of one curve costs no more to price than a single node.
class TargetGroups {
public:
    TargetGroups(Run& run, const PoolIndex& index);

    [[nodiscard]] std::size_t size() const { return examples_.size(); }

    /// The groups of all listed actions are numbered in one sequence.
    [[nodiscard]] std::size_t first(Listed listed) const { return firsts_[listed]; }
    [[nodiscard]] std::size_t count(Listed listed) const {
        return first(listed + 1) - first(listed);
    }

    /// For each of an action's targets, its group within the action.
    [[nodiscard]] const std::uint32_t* of_targets(Listed listed) const {
        return groups_.data() + index_.first_target(listed);
    }

    /// The `solo_chance` of a member of one of the action's groups.
    [[nodiscard]] double chance(Listed listed, std::size_t group, Steps steps) const {
        return index_.lattice().solo_chance(index_.action(listed), examples_[first(listed) + group],
                                            steps);
    }

    /// Adds up the multipliers of `hits` for each of the action's groups, in a `ByPartAndCut` each.
    template <typename Number>
    void weigh(Listed listed, std::span<const Hit> hits, const Multipliers* multipliers,
               std::vector<std::uint32_t>& scratch, std::vector<Number>& weights) const {
        weights.assign(count(listed) * 3 * cut_count, 0);
        for (std::size_t done = 0; done < hits.size(); done += most_hits_at_once) {
            scratch.assign(weights.size(), 0);
            add_multipliers(hits.subspan(done, std::min(most_hits_at_once, hits.size() - done)),
                            count(listed) > 1 ? of_targets(listed) : nullptr, multipliers,
                            scratch.data());
            for (std::size_t index = 0; index < weights.size(); ++index) {
                weights[index] += static_cast<Number>(static_cast<std::int32_t>(scratch[index]));
            }
        }
    }

    /// The listed actions that make one piece of a loop over their hits.
    [[nodiscard]] std::size_t grain() const;

private:
    const PoolIndex& index_;
    Array<std::uint32_t> groups_;
    std::vector<std::size_t> firsts_{0};
    std::vector<std::uint32_t> examples_; ///< A target of each group.
};

} // namespace actimax
