#include "parallel/search/sieve.hpp"

#include <cmath>

namespace actimax {
namespace {

double appearances(const Pool& pool, NodeId node) {
    const auto [sides, common] = pool.counts(node);
    return static_cast<double>(static_cast<std::int64_t>(sides + common + pool.dropped()[node]));
}

/// The root of a count has a standard error of a half.
double moved_by_errors(double count, double errors) {
    const double root = std::max(0.0, std::sqrt(count) + errors / 2);
    return root * root;
}

/// What one appearance offers to a typical step, at the most.
double unit_offer(const Lattice& lattice) {
    return (lattice.strategy().curve_of_all ? lattice.common_first_chance() : 1) /
           lattice.typical_price();
}

} // namespace

double sieve_level(const Lattice& lattice, double marginal_offer, std::uint64_t samples,
                   const Tuning::Sieve& tuning) {
    const double unit = unit_offer(lattice);
    return tuning.margin * unit * moved_by_errors(marginal_offer / unit, -tuning.level_errors) /
           static_cast<double>(samples);
}

std::optional<NodeSubset> worth_storing(Run& run, const Lattice& lattice, const Pool& pool,
                                        double level, std::span<const Seed> plan) {
    const double errors = run.tuning.sieve.count_errors;
    const double cutoff = level * static_cast<double>(pool.size());
    if (!(cutoff > unit_offer(lattice) * moved_by_errors(0, errors))) {
        return std::nullopt;
    }
    Shortlist worthy(run, lattice);
    worthy.admit([&](NodeId node) { return moved_by_errors(appearances(pool, node), errors); },
                 cutoff);
    std::vector<NodeId> nodes;
    for (const ActionId action : worthy.actions()) {
        for (std::size_t index = 0; index < lattice.strategy().target_count(action); ++index) {
            nodes.push_back(lattice.strategy().target(action, index).node);
        }
    }
    for (const std::span<const Seed> seeds : {plan, lattice.free_seeds()}) {
        std::ranges::transform(seeds, std::back_inserter(nodes), &Seed::node);
    }
    return NodeSubset(run.memory, pool.node_count(), nodes);
}

Doubt doubt_of(Run& run, const Lattice& lattice, const Pool& pool, double level) {
    if (!pool.dropped().any()) {
        return {};
    }
    struct Piece {
        double floor = 0;
        LeftOut above;
    };
    const auto all_of = [&](NodeId node) { return appearances(pool, node); };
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
