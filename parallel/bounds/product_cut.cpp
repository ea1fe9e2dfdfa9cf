#include "parallel/bounds/product_cut.hpp"

#include "parallel/bounds/envelope.hpp"

#include <algorithm>

namespace actimax {
namespace {

/// The hits by which a prefetch is ahead.
constexpr std::size_t lead = 8;

using ByPart = std::array<double, 4>;

/// What one step adds at the most, for each target of each listed action, in two orders.
struct FirstChances {
    FirstChances(Run& run, const PoolIndex& index)
        : by_target(run.memory, index.first_target(index.size())),
          by_reach(run.memory, by_target.size() + 1) {
        run.workers.for_ranges(index.nodes().size(), hit_grain, [&](Range range) {
            run.check();
            for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
                double* next = &by_reach[index.first_reach(rank)];
                for (const auto [listed, target] : index.reaches(rank)) {
                    *next++ = by_target[index.first_target(listed) + target] =
                        index.lattice().first_chance(index.action(listed), target);
                }
            }
        });
    }

    Array<double> by_target;
    Array<double> by_reach;
};

/// One thread's scratch space for the loads of actions.
class Partners {
public:
    Partners(Run& run, const PoolIndex& index, const FirstChances& chances)
        : index_(index), chances_(chances),
          met_(run.memory, std::min(index.nodes().size(), run.tuning.sharing.met_nodes)),
          loads_(index.size()) {}

    /// Half of each product is charged to either of its actions, and a free seed's to the action.
    double step_load(Listed listed, const ProductCut& cut) {
        double load = 0;
        const std::span<const Hit> hits = index_.sample_hits(listed);
        const double* chances = &chances_.by_target[index_.first_target(listed)];
        std::ranges::fill(loads_, 0);
        free_load_ = 0;
        for (std::size_t next = 0; next < hits.size();) {
            const RowId row = hits[next].row;
            if (next + 2 * lead < hits.size()) {
                index_.rows().prefetch_offset(hits[next + 2 * lead].row);
                index_.rows().prefetch_entries(hits[next + lead].row);
            }
            ByPart own{};
            for (; next < hits.size() && hits[next].row == row; ++next) {
                own[part_of(hits[next].target)] += chances[node_of(hits[next].target)];
            }
            if (cut.has(row)) {
                load += own[part_c];
                meet(row, {0, own[part_b], own[part_a], 0});
            }
        }
        for (std::uint32_t rank = 0; rank < met_.size(); ++rank) {
            pass_on(rank, std::exchange(met_[rank], 0));
        }
        return load + free_load_ + best_spending() / 2;
    }

private:
    void meet(RowId row, const ByPart& weights) {
        if (weights[part_a] + weights[part_b] == 0) {
            return;
        }
        for (const Entry entry : index_.rows()[row]) {
            if (node_of(entry) < met_.size()) {
                met_[node_of(entry)] += weights[part_of(entry)];
            } else {
                pass_on(node_of(entry), weights[part_of(entry)]);
            }
        }
    }

    void pass_on(std::uint32_t rank, double weight) {
        if (weight > 0) {
            free_load_ += weight * index_.free_chance(rank);
            const double* chance = &chances_.by_reach[index_.first_reach(rank)];
            for (const Reach reach : index_.reaches(rank)) {
                loads_[reach.action] += weight * *chance++;
            }
        }
    }

    /// The most of `loads_` that the budget buys, the last action in part.
    double best_spending() {
        const Lattice& lattice = index_.lattice();
        std::vector<Stretch> stretches;
        for (Listed partner = 0; partner < index_.size(); ++partner) {
            const double price = lattice.prices()[index_.action(partner)];
            if (loads_[partner] > 0 && lattice.capacity(index_.action(partner)) > 0) {
                stretches.push_back(
                    {loads_[partner] / price, price * lattice.capacity(index_.action(partner))});
            }
        }
        return spend_on_best(stretches, lattice).sum;
    }

    const PoolIndex& index_;
    const FirstChances& chances_;
    Array<double> met_; ///< By rank: the action's chances on the other side of the node's rows.
    std::vector<double> loads_;
    double free_load_ = 0;
};

} // namespace

bool product_cut_serves(const StrategyData& strategy, const Pool& pool, const Tuning& tuning) {
    return pool.sides_per_sample() == 2 && !strategy.one_target_each &&
           strategy.action_count() <= tuning.product.most_actions;
}

ProductCut::ProductCut(Run& run, const PoolIndex& index, const FractionalPlan& plan,
                       std::span<const float> row_values)
    : taken_(row_values.size()), step_loads_(index.size()) {
    const FirstChances chances(run, index);
    Array<double> planned(run.memory, index.nodes().size());
    run.workers.for_ranges(planned.size(), hit_grain, [&](Range range) {
        for (auto rank = static_cast<std::uint32_t>(range.first); rank < range.last; ++rank) {
            planned[rank] = index.free_chance(rank);
            for (const auto [listed, target] : index.reaches(rank)) {
                planned[rank] += plan.mean_steps(listed) *
                                 chances.by_target[index.first_target(listed) + target];
            }
        }
    });
    constant_ = sum_in_pieces<double>(run, taken_.size(), [&](Range range) {
        run.check();
        double constant = 0;
        for (std::size_t row = range.first; row < range.last; ++row) {
            ByPart sums{};
            ByPart free{};
            std::array<std::size_t, 4> sizes{};
            for (const Entry entry : index.rows()[row]) {
                sums[part_of(entry)] += planned[node_of(entry)];
                free[part_of(entry)] += index.free_chance(node_of(entry));
                ++sizes[part_of(entry)];
            }
            if (sizes[part_a] * sizes[part_b] <= run.tuning.product.most_pairs &&
                sums[part_c] + run.tuning.product.partner_excess * sums[part_a] * sums[part_b] <
                    row_values[row]) {
                taken_[row] = 1;
                constant += free[part_c] + free[part_a] * free[part_b];
            }
        }
        return constant;
    });
    PerThread<Partners> partners(run.workers);
    run.workers.for_each(index.size(), [&](std::size_t listed) {
        run.check();
        step_loads_[listed] =
            partners.local(run, index, chances).step_load(static_cast<Listed>(listed), *this);
    });
}

} // namespace actimax
