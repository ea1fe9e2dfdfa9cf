#include "parallel/samples/pool_index.hpp"

#include <algorithm>

namespace actimax {
namespace {

std::vector<ActionId> with_given(const Lattice& lattice, std::vector<ActionId> actions) {
    const auto asked = std::ssize(actions);
    std::ranges::transform(lattice.given(), std::back_inserter(actions), &Spending::action);
    std::inplace_merge(actions.begin(), actions.begin() + asked, actions.end());
    actions.erase(std::ranges::unique(actions).begin(), actions.end());
    return actions;
}

std::vector<std::size_t> number_targets(const StrategyData& strategy,
                                        std::span<const ActionId> actions) {
    std::vector<std::size_t> firsts{0};
    for (const ActionId action : actions) {
        firsts.push_back(firsts.back() + strategy.target_count(action));
    }
    return firsts;
}

std::vector<NodeId> possible_seeds(const Lattice& lattice, std::span<const ActionId> actions) {
    std::vector<NodeId> nodes;
    for (const ActionId action : actions) {
        for (std::size_t index = 0; index < lattice.strategy().target_count(action); ++index) {
            nodes.push_back(lattice.strategy().target(action, index).node);
        }
    }
    for (const Seed& seed : lattice.free_seeds()) {
        nodes.push_back(seed.node);
    }
    return nodes;
}

} // namespace

PoolIndex::PoolIndex(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
                     std::vector<ActionId> actions)
    : lattice_(lattice), pool_(pool), probes_(probes),
      actions_(with_given(lattice, std::move(actions))),
      first_targets_(number_targets(lattice.strategy(), actions_)),
      nodes_(run.memory, pool.node_count(), possible_seeds(lattice, actions_)),
      free_chances_(lattice.free_seeds().empty() ? 0 : nodes_.size()),
      rows_(run, pool, probes, nodes_), probe_counts_(nodes_.size()), reaches_(list_reaches(run)),
      hits_(list_hits(run)),
      met_targets_{Array<std::uint64_t>(run.memory), Array<std::uint32_t>(run.memory)} {
    for (const Seed& seed : lattice.free_seeds()) {
        free_chances_[nodes_.rank(seed.node)] = seed.chance;
    }
    for (std::size_t row = rows_.sample_rows(); row < rows_.row_count(); ++row) {
        for (const Entry entry : rows_[row]) {
            probe_counts_[node_of(entry)] += probe_weight(row);
        }
    }
    if (!lattice.strategy().one_target_each) {
        met_targets_ = list_met_targets(run);
    }
}

std::span<const Hit> PoolIndex::hits_before(Listed listed, std::size_t row) const {
    const std::span<const Hit> all = hits(listed);
    // Mostly all are, and each step of a search would miss the cache.
    if (all.empty() || all.back().row < row) {
        return all;
    }
    return {all.begin(), std::ranges::lower_bound(all, row, {}, &Hit::row)};
}

Buckets<Reach> PoolIndex::list_reaches(Run& run) const {
    const StrategyData& strategy = lattice_.strategy();
    const auto list = [&](Range range, auto emit) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            const ActionId action = actions_[listed];
            for (std::uint32_t target = 0; target < strategy.target_count(action); ++target) {
                emit(nodes_.rank(strategy.target(action, target).node), Reach{listed, target});
            }
        }
    };
    return sort_into_buckets<Reach>(run, nodes_.size(), size(), first_targets_.back(), list);
}

Buckets<Hit> PoolIndex::list_hits(Run& run) const {
    // With one action for each node, a node's rank is its action's place in the shortlist.
    const bool one_to_one = lattice_.strategy().curve_of_all.has_value();
    // The work is cut by entries, since a probe's row may hold thousands of times a sample's.
    const auto list = [&](Range entries, auto emit) {
        const RowId last = rows_.row_from(entries.last);
        for (RowId row = rows_.row_from(entries.first); row < last; ++row) {
            for (const Entry entry : rows_[row]) {
                if (one_to_one) {
                    emit(node_of(entry), Hit{row, part_of(entry)});
                    continue;
                }
                for (const auto [listed, target] : reaches_[node_of(entry)]) {
                    emit(listed, Hit{row, make_entry(target, part_of(entry))});
                }
            }
        }
    };
    return sort_into_buckets<Hit>(run, size(), rows_.entry_count(), rows_.entry_count(), list);
}

Buckets<std::uint32_t> PoolIndex::list_met_targets(Run& run) const {
    const auto list = [&](Range range, auto emit) {
        for (auto listed = static_cast<Listed>(range.first); listed < range.last; ++listed) {
            for (std::uint32_t target = 0; target < target_count(listed); ++target) {
                const auto [sides, common] =
                    counts(lattice_.strategy().target(actions_[listed], target).node);
                if (sides + common > 0) {
                    emit(listed, target);
                }
            }
        }
    };
    return sort_into_buckets<std::uint32_t>(run, size(), size(), first_targets_.back(), list);
}

std::optional<Listed> PoolIndex::find(ActionId action) const {
    const auto found = std::ranges::lower_bound(actions_, action);
    if (found == actions_.end() || *found != action) {
        return std::nullopt;
    }
    return static_cast<Listed>(found - actions_.begin());
}

std::vector<Steps> PoolIndex::steps_by_action(const StepList& plan) const {
    std::vector<Steps> steps(size());
    for (const ActionId action : plan) {
        if (const std::optional<Listed> listed = find(action)) {
            ++steps[*listed];
        }
    }
    return steps;
}

Coverage PoolIndex::free_coverage(RowId row) const {
    std::array<double, 4> covered{};
    if (!free_chances_.empty()) {
        for (const Entry entry : rows_[row]) {
            double& part = covered[part_of(entry)];
            part = either(part, free_chances_[node_of(entry)]);
        }
    }
    return {covered[part_a], covered[part_b], covered[part_c]};
}

std::span<const Hit> whole_rows(std::span<const Hit> hits, Range range) {
    const auto row_start = [&](std::size_t at) {
        while (at > 0 && at < hits.size() && hits[at].row == hits[at - 1].row) {
            ++at;
        }
        return hits.begin() + static_cast<std::ptrdiff_t>(at);
    };
    return {row_start(range.first), row_start(range.last)};
}

} // namespace actimax
