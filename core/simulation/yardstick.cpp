#include "core/simulation/yardstick.hpp"

#include "core/simulation/active_arcs.hpp"

namespace actimax {
namespace {

/// A piece has about this many nodes or more, beside which its totals cost little.
constexpr std::uint64_t piece_nodes = 2048;

/// Enough to balance 64 threads.
constexpr std::uint64_t most_block_pieces = 512;

/// The rounds that all the pieces may keep together: 4 MiB of them.
constexpr std::uint64_t kept_rounds = std::uint64_t{1} << 18U;

/// A few milliseconds of work.
constexpr ArcId arcs_between_checks = ArcId{1} << 16U;

/// Reading so many in-arcs takes about as long as a unit of `Group::work`.
constexpr std::uint64_t arcs_a_work = 2;

bool weighs_members_alike(const Scope& scope, Loops& loops) {
    std::atomic<bool> alike = true;
    const NodeId nodes = scope.is_everyone() ? 0 : scope.graph().node_count;
    loops.for_ranges(nodes, node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last && alike; ++node) {
            if (scope.weight(node) != 0 && scope.weight(node) != 1) {
                alike = false;
            }
        }
    });
    return alike;
}

void add_tallies(const Group& group, std::span<const NodeId> nodes, std::span<NodeTally> tallies) {
    for (const NodeId node : nodes) {
        NodeTally sums{};
        for (Runs left = group.active[node]; left != 0; left &= left - 1) {
            ++sums.runs;
            sums.rounds += group.round_of(node, std::countr_zero(left));
        }
        std::atomic_ref(tallies[node].runs).fetch_add(sums.runs, std::memory_order_relaxed);
        std::atomic_ref(tallies[node].rounds).fetch_add(sums.rounds, std::memory_order_relaxed);
    }
}

void forget(Group& group, NodeSet::Blocks blocks) {
    group.reached.for_batches(blocks, [&](std::span<const NodeId> nodes) {
        for (const NodeId node : nodes) {
            group.active[node] = 0;
        }
    });
    group.reached.clear(blocks);
}

} // namespace

Yardstick::Yardstick(const Scope& scope, bool of_arcs, Loops& loops)
    : scope_(scope), of_arcs_(of_arcs), counts_((!of_arcs || scope.graph().strengths.uniform()) &&
                                                weighs_members_alike(scope, loops)) {
    const double total = of_arcs ? scope.total_strength(loops) : scope.total_weight();
    if (!counts_) {
        unit_ = total;
    } else if (of_arcs) {
        unit_ = scope.graph().strengths.constant;
    }
}

Measured Yardstick::measure(Crew& crew, Group& group, std::span<NodeTally> tallies) const {
    std::vector<NodeSet::Block> blocks;
    group.reached.list(blocks);
    // The pieces depend on the runs alone, so the rounding does too.
    const std::uint64_t wanted =
        std::min(group.size / piece_nodes, kept_rounds / (group.last_round + std::uint64_t{1}));
    const std::size_t grain =
        blocks.size() / std::clamp<std::uint64_t>(wanted, 1, most_block_pieces) + 1;
    std::vector<Measured> pieces(piece_count(blocks.size(), grain));
    const auto for_pieces = [&](auto body) {
        crew.for_ranges(blocks.size(), grain, [&](Range range) {
            body(NodeSet::Blocks(&blocks[range.first], range.last - range.first),
                 pieces[range.piece]);
        });
    };

    // Arcs must wait until all who are not in the audience have been left out.
    const bool arcs_wait = of_arcs_ && !scope_.is_everyone();
    const auto measure_pieces = [&](bool nodes_due, bool arcs_due) {
        for_pieces([&](NodeSet::Blocks some, Measured& piece) {
            PairSum spread(group);
            PairSum value(group);
            group.reached.for_batches(some, [&](std::span<const NodeId> nodes) {
                crew.check();
                if (nodes_due) {
                    add_tallies(group, nodes.first(tallies.empty() ? 0 : nodes.size()), tallies);
                    add_nodes(group, nodes, spread, value);
                }
                if (arcs_due) {
                    piece.work += counts_ ? count_arcs(group, nodes, crew, value)
                                          : weigh_arcs(group, nodes, crew, value);
                }
            });
            piece.spread += spread.finish();
            piece.value = of_arcs_ || !scope_.is_everyone() ? value.finish() : piece.spread;
        });
    };
    measure_pieces(true, of_arcs_ && !arcs_wait);
    if (arcs_wait) {
        measure_pieces(false, true);
    }
    for_pieces([&](NodeSet::Blocks some, Measured&) { forget(group, some); });

    Measured all{.work = group.work};
    for (const Measured& piece : pieces) {
        all.value += piece.value;
        all.spread += piece.spread;
        all.work += piece.work / arcs_a_work;
    }
    if (of_arcs_ && counts_ && scope_.graph().info.undirected) {
        all.value += Totals(all.value);
    }
    return all;
}

/// Afterwards only the audience is active, so no other arc counts.
void Yardstick::add_nodes(Group& group, std::span<const NodeId> nodes, PairSum& spread,
                          PairSum& value) const {
    static_assert(NodeSet::max_batch <= Pairs::capacity);
    const auto count = [&](PairSum& sum) {
        Pairs pairs;
        std::size_t size = 0;
        for (const NodeId node : nodes) {
            const Runs runs = group.active[node];
            pairs.set(size, {node, node}, runs);
            size += runs != 0 ? 1 : 0;
        }
        pairs.size = size;
        sum.count(pairs);
    };
    count(spread);
    if (scope_.is_everyone()) {
        return;
    }
    for (const NodeId node : nodes) {
        if (scope_.weight(node) == 0) {
            group.active[node] = 0;
        } else if (!of_arcs_ && !counts_) {
            value.weigh({node, node}, scope_.weight(node) / unit_);
        }
    }
    if (!of_arcs_ && counts_) {
        count(value);
    }
}

/// Of an undirected graph it counts one arc of every two.
std::uint64_t Yardstick::count_arcs(const Group& group, std::span<const NodeId> heads,
                                    const Crew& crew, PairSum& value) const {
    const GraphData& graph = scope_.graph();
    std::uint64_t read = 0;
    find_active_arcs({graph.in_offsets, graph.tails}, group.active.data(), heads,
                     graph.info.undirected, [&](Pairs& pairs, std::size_t arcs) {
                         value.count(pairs);
                         read += arcs;
                         crew.check();
                     });
    return read;
}

std::uint64_t Yardstick::weigh_arcs(const Group& group, std::span<const NodeId> heads,
                                    const Crew& crew, PairSum& value) const {
    const ArcId* offsets = scope_.graph().in_offsets.data();
    const NodeId* tails = scope_.graph().tails.data();
    const Runs* active = group.active.data();
    std::uint64_t read = 0;
    for (std::size_t index = 0; index < heads.size(); ++index) {
        if (index + 8 < heads.size()) {
            __builtin_prefetch(offsets + heads[index + 8]);
            __builtin_prefetch(tails + offsets[heads[index + 4]]);
        }
        const NodeId head = heads[index];
        const ArcId end = active[head] != 0 ? offsets[head + 1] : 0;
        for (ArcId arc = offsets[head]; arc < end; ++arc) {
            if (read++ % arcs_between_checks == 0) {
                crew.check();
            }
            if ((active[head] & active[tails[arc]]) != 0) {
                value.weigh({head, tails[arc]}, scope_.strength(head, arc) / unit_);
            }
        }
    }
    return read;
}

} // namespace actimax
