#pragma once

#include "core/math/estimators.hpp"
#include "core/strategy/lattice.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/samples/projection.hpp"

#include <array>
#include <span>
#include <vector>

namespace actimax {

/// An action's place in the shortlist, which keeps the order of the actions' numbers.
using Listed = std::uint32_t;

/// One target of a listed action.
struct Reach {
    Listed action;
    std::uint32_t target;
};

/// One appearance of an action's target in a row.
struct Hit {
    RowId row;
    Entry target; ///< Its number within the action, above its part.
};

/// The inverted index of a pool and its probes, for a shortlist of actions.
class PoolIndex {
public:
    /// `actions` is sorted. Those of the given plan are always listed too.
    PoolIndex(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
              std::vector<ActionId> actions);

    [[nodiscard]] const Lattice& lattice() const { return lattice_; }
    [[nodiscard]] const Pool& pool() const { return pool_; }
    [[nodiscard]] const Probes& probes() const { return probes_; }
    [[nodiscard]] const NodeSubset& nodes() const { return nodes_; }
    [[nodiscard]] const Projection& rows() const { return rows_; }

    [[nodiscard]] Listed size() const { return static_cast<Listed>(actions_.size()); }
    [[nodiscard]] ActionId action(Listed listed) const { return actions_[listed]; }
    [[nodiscard]] std::span<const ActionId> actions() const { return actions_; }
    [[nodiscard]] std::optional<Listed> find(ActionId action) const;

    /// The steps that a plan gives each listed action.
    [[nodiscard]] std::vector<Steps> steps_by_action(const StepList& plan) const;

    /// The targets of all listed actions are numbered in one sequence.
    [[nodiscard]] std::size_t first_target(Listed listed) const { return first_targets_[listed]; }

    [[nodiscard]] std::size_t target_count(Listed listed) const {
        return first_targets_[listed + 1] - first_targets_[listed];
    }

    /// The numbers of an action's targets, less those of many that are in no row.
    [[nodiscard]] std::span<const std::uint32_t> met_targets(Listed listed) const {
        static constexpr std::array<std::uint32_t, 1> only{};
        return target_count(listed) == 1 ? only : met_targets_[listed];
    }

    /// The listed actions that target a node, which is given by its rank.
    [[nodiscard]] std::span<const Reach> reaches(std::uint32_t rank) const {
        return reaches_[rank];
    }

    /// The reaches of all nodes are numbered in one sequence.
    [[nodiscard]] std::size_t first_reach(std::uint32_t rank) const {
        return reaches_.offsets[rank];
    }

    [[nodiscard]] std::uint64_t hit_count() const { return hits_.items.size(); }

    /// Sorted by row.
    [[nodiscard]] std::span<const Hit> hits(Listed listed) const { return hits_[listed]; }

    /// For a row beyond the samples'.
    [[nodiscard]] std::uint32_t probe_weight(std::size_t row) const {
        return probes_.weights()[row - rows_.sample_rows()];
    }

    /// Without those in probes.
    [[nodiscard]] std::span<const Hit> sample_hits(Listed listed) const {
        return hits_before(listed, rows_.sample_rows());
    }

    [[nodiscard]] std::span<const Hit> hits_before(Listed listed, std::size_t row) const;

    /// The appearances of a listed action's target, with each probe at its weight.
    [[nodiscard]] NodeCounts counts(NodeId node) const {
        const auto [sides, common] = pool_.counts(node);
        return {sides, common + probe_counts_[nodes_.rank(node)]};
    }

    /// h of a node, given by its rank, before any step.
    [[nodiscard]] double free_chance(std::uint32_t rank) const {
        return free_chances_.empty() ? 0 : free_chances_[rank];
    }

    /// H of each part of a row before any step.
    [[nodiscard]] Coverage free_coverage(RowId row) const;

    [[nodiscard]] std::uint64_t bytes() const { return rows_.bytes() + hits_.items.bytes(); }

private:
    Buckets<Reach> list_reaches(Run& run) const;
    Buckets<Hit> list_hits(Run& run) const;
    Buckets<std::uint32_t> list_met_targets(Run& run) const;

    const Lattice& lattice_;
    const Pool& pool_;
    const Probes& probes_;
    std::vector<ActionId> actions_;
    std::vector<std::size_t> first_targets_;
    NodeSubset nodes_;
    std::vector<double> free_chances_; ///< By rank; empty if all are 0.
    Projection rows_;
    std::vector<std::uint64_t> probe_counts_; ///< By rank.
    Buckets<Reach> reaches_;
    Buckets<Hit> hits_;
    Buckets<std::uint32_t> met_targets_; ///< Empty if every action has one target.
};

/// The hits that make one piece of a parallel loop.
inline constexpr std::size_t hit_grain = std::size_t{1} << 9U;

/// Whether a loop over this many hits or rows is worth a barrier.
inline bool worth_sharing(const Run& run, std::size_t hits) {
    return hits > run.tuning.sharing.hits;
}

/// The hits in one piece of a loop that is shared: the least such loop has two.
inline std::size_t shared_grain(const Run& run) {
    return piece_count(run.tuning.sharing.hits, 2);
}

/// The hits of a range, moved on to where rows begin and end.
std::span<const Hit> whole_rows(std::span<const Hit> hits, Range range);

/// Calls `visit(row, tries)` for each row among one action's hits, where `tries` is the chance
/// that each part gets a seed if target i does with `chances[i]`. Several targets may share a row,
/// so an action's gain is not the sum of its targets' gains.
template <typename Visit>
void for_each_row(std::span<const Hit> hits, const double* chances, Visit visit) {
    static constexpr std::array<Coverage, 4> in_part{{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const auto try_of = [&](Hit hit) {
        const double chance = chances[node_of(hit.target)];
        const Coverage& mask = in_part[part_of(hit.target)];
        return Coverage{chance * mask.a, chance * mask.b, chance * mask.c};
    };
    for (std::size_t next = 0; next < hits.size();) {
        const RowId row = hits[next].row;
        Coverage tries = try_of(hits[next]);
        for (++next; next < hits.size() && hits[next].row == row; ++next) {
            tries = either(tries, try_of(hits[next]));
        }
        visit(row, tries);
    }
}

/// Adds up `sum_of(range)` over `count` hits or rows, in an order that no thread count changes.
template <typename Sum, typename SumOf>
Sum sum_in_pieces(Run& run, std::size_t count, SumOf sum_of) {
    if (!worth_sharing(run, count)) {
        return sum_of(Range{0, 0, count});
    }
    std::vector<Sum> sums(piece_count(count, shared_grain(run)));
    run.workers.for_ranges(count, shared_grain(run),
                           [&](Range range) { sums[range.piece] = sum_of(range); });
    Sum total{};
    for (const Sum& sum : sums) {
        total += sum;
    }
    return total;
}

/// Adds up `term(row, tries)` over an action's rows.
template <typename Sum, typename Term>
Sum sum_over_rows(Run& run, std::span<const Hit> hits, const double* chances, Term term) {
    return sum_in_pieces<Sum>(run, hits.size(), [&](Range range) {
        Sum sum{};
        for_each_row(whole_rows(hits, range), chances,
                     [&](RowId row, Coverage tries) { sum += term(row, tries); });
        return sum;
    });
}

} // namespace actimax
