#include "parallel/search/sieve.hpp"

#include "parallel/runtime/tally.hpp"

#include <cmath>

namespace actimax {
namespace {

double appearances(const Pool& pool, NodeId node) {
    const auto [sides, common] = pool.counts(node);
    return static_cast<double>(static_cast<std::int64_t>(sides + common + pool.dropped()[node]));
}

/// The root of a count has a standard error of a half.
double raised_by_errors(double count, double errors) {
    const double root = std::sqrt(count) + errors / 2;
    return root * root;
}

/// What one appearance offers to a typical step, at the most.
double unit_offer(const Lattice& lattice) {
    return (lattice.strategy().curve_of_all ? lattice.common_first_chance() : 1) /
           lattice.typical_price();
}

std::vector<NodeId> targets_of(Run& run, const StrategyData& strategy,
                               std::span<const ActionId> actions) {
    std::vector<std::vector<NodeId>> pieces(piece_count(actions.size(), action_grain(strategy)));
    run.workers.for_ranges(actions.size(), action_grain(strategy), [&](Range range) {
        std::vector<NodeId> nodes;
        for (const ActionId action : actions.subspan(range.first, range.last - range.first)) {
            for (std::size_t index = 0; index < strategy.target_count(action); ++index) {
                nodes.push_back(strategy.target(action, index).node);
            }
        }
        pieces[range.piece] = std::move(nodes);
    });
    std::vector<NodeId> all;
    for (const std::vector<NodeId>& piece : pieces) {
        all.insert(all.end(), piece.begin(), piece.end());
    }
    return all;
}

/// The part of a row that neither greedy nor a ceiling is likely to charge, or 0 for none: its
/// longer side, unless the plan may cover the shorter.
Part idle_part(std::span<const Entry> row, const NodeSubset& planned) {
    std::array<std::uint32_t, 4> lengths{};
    unsigned planned_parts = 0;
    for (const Entry entry : row) {
        ++lengths[part_of(entry)];
        planned_parts |= planned.count(node_of(entry)) << part_of(entry);
    }
    const Part shorter = lengths[part_a] < lengths[part_b] ? part_a : part_b;
    return lengths[part_a] == lengths[part_b] || (planned_parts >> shorter & 1U) != 0
               ? 0
               : part_c ^ shorter;
}

/// How often each of `nodes` is in a row but not in such a part, by its rank. One more place
/// follows.
Array<std::uint64_t> busy_entries(Run& run, const Pool& pool, const NodeSubset& nodes,
                                  const NodeSubset& planned) {
    Array<std::uint64_t> counts(run.memory, nodes.size() + 1);
    const std::span<const Batch> batches = pool.batches();
    tally(run, counts, batches.size(), batch_grain, pool.entry_count(), [&](Range range, auto add) {
        std::vector<NodeId> busy;
        for (const Batch& batch : batches.subspan(range.first, range.last - range.first)) {
            busy.resize(std::max(busy.size(), batch.all_entries().size()));
            std::size_t count = 0;
            for (std::uint32_t row = 0; row < batch.size; ++row) {
                const Part idle = idle_part(batch[row], planned);
                for (const Entry entry : batch[row]) { // Most are idle, and in no order.
                    busy[count] = node_of(entry);
                    count += part_of(entry) != idle ? 1 : 0;
                }
            }
            for (const NodeId node : std::span(busy).first(count)) {
                add(nodes.rank(node), nodes.count(node));
            }
        }
    });
    return counts;
}

} // namespace

std::optional<Mesh> mesh_for(Run& run, const Lattice& lattice, const Pool& pool, double level,
                             std::span<const Seed> plan) {
    const double errors = run.tuning.sieve.count_errors;
    const double cutoff = level * static_cast<double>(pool.size());
    if (!(cutoff > unit_offer(lattice) * raised_by_errors(0, errors))) {
        return std::nullopt;
    }
    const auto nodes_of = [&](std::span<const ActionId> actions) {
        std::vector<NodeId> nodes = targets_of(run, lattice.strategy(), actions);
        for (const std::span<const Seed> seeds : {plan, lattice.free_seeds()}) {
            std::ranges::transform(seeds, std::back_inserter(nodes), &Seed::node);
        }
        return NodeSubset(run.memory, pool.node_count(), nodes);
    };
    Shortlist frequent(run, lattice);
    frequent.admit([&](NodeId node) { return raised_by_errors(appearances(pool, node), errors); },
                   cutoff);
    NodeSubset stored = nodes_of(frequent.actions());
    if (pool.sides_per_sample() == 1) {
        return Mesh{nodes_of(frequent.actions()), std::move(stored)};
    }
    const Array<std::uint64_t> busy = busy_entries(run, pool, stored, nodes_of({}));
    Shortlist telling(run, lattice, frequent.actions());
    telling.admit(
        [&](NodeId node) {
            const std::uint64_t count = busy[stored.rank(node)] + pool.dropped()[node];
            return raised_by_errors(static_cast<double>(count), errors);
        },
        cutoff);
    return Mesh{nodes_of(telling.actions()), std::move(stored)};
}

Doubt doubt_of(Run& run, const Lattice& lattice, const Pool& pool, double level,
               const std::function<double(NodeId)>& on_rows) {
    if (!pool.dropped().any()) {
        return {};
    }
    struct Piece {
        double floor = 0;
        LeftOut above;
    };
    const auto all_of = [&](NodeId node) { return on_rows(node) + pool.dropped()[node]; };
    const auto dropped_of = [&](NodeId node) { return pool.dropped()[node]; };
    const StrategyData& strategy = lattice.strategy();
    std::vector<Piece> pieces(piece_count(strategy.action_count(), action_grain(strategy)));
    run.workers.for_ranges(strategy.action_count(), action_grain(strategy), [&](Range range) {
        run.check();
        Piece piece;
        for (auto action = static_cast<ActionId>(range.first); action < range.last; ++action) {
            const double price = lattice.prices()[action];
            const double offer = gain_ceiling(lattice, action, all_of) / price;
            const double dropped =
                offer > piece.floor ? gain_ceiling(lattice, action, dropped_of) / price : 0;
            if (dropped > 0) {
                piece.floor = std::min(offer, level);
                const double excess = std::min(dropped, offer - piece.floor);
                piece.above += {excess, excess * price * lattice.capacity(action)};
            }
        }
        pieces[range.piece] = piece;
    });
    Piece all;
    for (const Piece& piece : pieces) {
        all.floor = std::max(all.floor, piece.floor);
        all.above += piece.above;
    }
    return {all.floor, std::min(all.above.surplus, lattice.budget() * all.above.highest)};
}

} // namespace actimax
