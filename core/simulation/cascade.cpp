#include "core/simulation/cascade.hpp"

namespace actimax {
namespace {

constexpr unsigned least_run = 0;
constexpr unsigned most_run = 1;

/// The picks to expect of one draw. They and their drafts stay in a core's own cache.
constexpr std::uint32_t draw_cost = 4096;

/// A piece of a round has about this many arrivals or more: some microseconds of work.
constexpr std::uint64_t piece_arrivals = 512;

/// Enough to balance 64 threads.
constexpr std::uint64_t most_pieces = 512;

/// Arrivals that take about as long as a cache miss.
constexpr std::size_t ahead = 48;

constexpr std::size_t seed_grain = 4096;

/// A live arc is a unit of work. A node takes about as long as this many, with its cache misses.
constexpr std::uint64_t node_work = 4;

/// So many units of the cost of a draw make one of work. That counts the arcs that LT tries.
constexpr std::uint64_t costs_a_work = 16;

/// The most arrivals of a round that are listed. Beyond about one for every few nodes, runs meet
/// often enough for merging to pay; and the list should stay in a core's own cache.
std::size_t most_listed(NodeId nodes) {
    return std::min<std::size_t>(nodes / 4, 16384);
}

} // namespace

/// What a round, or a piece of one, did.
struct Cascades::Effort {
    std::uint64_t turns = 0;
    std::uint64_t reached = 0; ///< Nodes that no run had reached before.
    std::uint64_t arrivals = 0;
    std::uint64_t work = 0;
    std::uint64_t cost = 0;
};

Cascades::Arrivals::Arrivals(MemoryBudget& budget, NodeId count)
    : list(budget, most_listed(count)), runs(budget, count), nodes(budget, count) {}

/// Does a piece of one round: turns its nodes active, and sends their live arcs on to the next.
/// If `Shared`, other threads do other pieces meanwhile. Without lucks it follows the extremes.
template <bool Shared> class Cascades::Spreader {
public:
    Spreader(Cascades& cascades, Crew& crew, std::span<const Luck> lucks, std::uint32_t round)
        : crew_(crew), out_arcs_(cascades.out_arcs_), group_(cascades.group_), lucks_(lucks),
          round_(round), goes_on_(round < cascades.deadline_), now_(cascades.arrivals_[round % 2]),
          next_(cascades.arrivals_[1 - round % 2]) {}

    Effort advance(NodeSet::Blocks blocks) {
        now_.nodes.for_batches(blocks, [&](std::span<const NodeId> nodes) {
            pass_on(turn_active(
                nodes, [&](NodeId node) { return Pick{node, std::exchange(now_.runs[node], 0)}; }));
        });
        draw();
        group_.reached.add(now_.nodes, blocks);
        now_.nodes.clear(blocks);
        return effort_;
    }

    Effort advance_listed() {
        const NodeSet::Inserter<Shared> insert(group_.reached);
        for (std::size_t first = 0; first < now_.listed; first += turned_.size()) {
            const std::size_t last = std::min(now_.listed, first + turned_.size());
            pass_on(turn_active(now_.list.slice(first, last), [&](Pick pick) {
                insert(pick.node);
                return Pick{pick.node, Runs{1} << pick.tag};
            }));
        }
        draw();
        now_.listed = 0;
        return effort_;
    }

private:
    [[nodiscard]] Runs active(NodeId node) const {
        Runs& runs = group_.active[node];
        return Shared ? std::atomic_ref(runs).load(std::memory_order_relaxed) : runs;
    }

    /// Each node that is new to some runs, with those as its tag. `due(item)` has the same form.
    template <typename Item, typename Due>
    std::span<const Pick> turn_active(std::span<const Item> items, Due due) {
        Runs* const by_node = group_.active.data();
        std::size_t size = 0;
        std::size_t reached = 0;
        for (const Item item : items) {
            const auto [node, runs] = due(item);
            const Runs before = by_node[node];
            if constexpr (Shared) {
                std::atomic_ref(by_node[node]).store(before | runs, std::memory_order_relaxed);
            } else {
                by_node[node] = before | runs;
            }
            turned_[size] = {node, runs & ~before};
            size += (runs & ~before) != 0 ? 1 : 0;
            reached += before == 0 ? 1 : 0;
        }
        effort_.turns += size;
        effort_.reached += reached;
        return {turned_.data(), size};
    }

    void pass_on(std::span<const Pick> turned) {
        if (group_.is_timed()) {
            stamp(turned);
        }
        if (goes_on_) {
            lucks_.empty() ? follow_extremes(turned) : queue(turned);
        }
    }

    void stamp(std::span<const Pick> turned) {
        stamp_runs(group_.stamps.data(), turned, Stamps::of(round_));
        for (const auto [node, runs] : turned.first(round_ >= Stamps::late ? turned.size() : 0)) {
            for (Runs left = runs; left != 0; left &= left - 1) {
                group_.late_rounds[node][std::countr_zero(left)] = round_;
            }
        }
    }

    void queue(std::span<const Pick> turned) {
        std::array<std::uint32_t, NodeSet::max_batch> costs;
        out_arcs_.find_bulks(turned, costs.data());
        const Luck* lucks = lucks_.data();
        std::size_t size = waiting_;
        std::uint64_t cost = cost_;
        for (std::size_t index = 0; index < turned.size(); ++index) {
            const auto [node, runs] = turned[index];
            for (Runs left = runs; left != 0; left &= left - 1) {
                const auto run = static_cast<std::uint32_t>(std::countr_zero(left));
                frontier_[size++] = {lucks[run], node, run};
                cost += costs[index];
                if (size == max_frontier || cost >= draw_cost) [[unlikely]] {
                    waiting_ = std::exchange(size, 0);
                    cost_ = std::exchange(cost, 0);
                    draw();
                }
            }
        }
        waiting_ = size;
        cost_ = cost;
    }

    void draw() {
        if (waiting_ == 0) {
            return;
        }
        crew_.with_picks(cost_ > own_picks, [this](Picks& picks) {
            out_arcs_.draw({frontier_.data(), waiting_}, picks);
            arrive({picks.found.data(), picks.size});
        });
        effort_.work += node_work * std::exchange(waiting_, 0);
        effort_.cost += std::exchange(cost_, 0);
    }

    void follow_extremes(std::span<const Pick> turned) {
        std::array<Pick, max_frontier> picks;
        std::size_t size = 0;
        for (const unsigned run : {least_run, most_run}) {
            const VisitNode add = [&](NodeId neighbour) {
                picks[size++] = {neighbour, run};
                if (size == picks.size()) {
                    arrive({picks.data(), std::exchange(size, 0)});
                }
            };
            for (const auto [node, runs] : turned) {
                if ((runs >> run & 1U) != 0) {
                    out_arcs_.list(node, run == least_run, add);
                }
            }
        }
        arrive({picks.data(), size});
    }

    /// Takes live arcs whose tags are their runs.
    void arrive(std::span<Pick> picks) {
        crew_.check();
        effort_.work += picks.size();
        if (!next_.is_merged) {
            // One thread alone reads a list, so others should not wait for a long one.
            const std::size_t room =
                std::min(next_.list.size(), crew_.is_alone() ? SIZE_MAX : 2 * piece_arrivals);
            if (next_.listed + picks.size() <= room) {
                Pick* listed = next_.list.data() + next_.listed;
                for (const Pick pick : picks) {
                    fetch_early(group_.active.data() + pick.node);
                    *listed++ = pick;
                }
                next_.listed += picks.size();
                effort_.arrivals += picks.size();
                return;
            }
            next_.is_merged = true;
            effort_.arrivals -= next_.listed; // They are counted again.
            merge({next_.list.data(), std::exchange(next_.listed, 0)});
        }
        merge(picks);
    }

    void merge(std::span<Pick> picks) {
        Runs* due = next_.runs.data();
        // Arcs into active nodes are dropped when their round comes, or now to spare an atomic
        // write.
        std::size_t size = Shared ? 0 : picks.size();
        for (const Pick pick : picks.first(picks.size() - size)) {
            picks[size] = pick;
            size += ~active(pick.node) >> pick.tag & 1U;
        }
        const NodeSet::Inserter<Shared> insert(next_.nodes);
        for (std::size_t index = 0; index < size; ++index) {
            __builtin_prefetch(due + picks[std::min(index + ahead, size - 1)].node);
            const auto [node, run] = picks[index];
            set_bits<Shared>(due[node], Runs{1} << run);
            insert(node);
        }
        effort_.arrivals += size;
    }

    Crew& crew_;
    const LiveArcs& out_arcs_;
    Group& group_;
    std::span<const Luck> lucks_;
    std::uint32_t round_;
    bool goes_on_;
    Arrivals& now_;
    Arrivals& next_;
    std::array<Pick, NodeSet::max_batch> turned_;
    std::array<Waiting, max_frontier> frontier_;
    std::size_t waiting_ = 0;
    std::uint64_t cost_ = 0;
    Effort effort_;
};

Cascades::Cascades(const Scope& scope, const LiveArcs& out_arcs, MemoryBudget& budget, bool timed)
    : deadline_(scope.rounds()), out_arcs_(out_arcs),
      group_(budget, scope.graph().node_count, timed),
      arrivals_{{Arrivals(budget, scope.graph().node_count),
                 Arrivals(budget, scope.graph().node_count)}} {}

std::uint64_t Cascades::bytes(NodeId nodes, bool timed) {
    return 3 * (footprint(nodes * sizeof(Runs)) + footprint(nodes / 8)) +
           2 * footprint(most_listed(nodes) * sizeof(Pick)) +
           footprint(timed ? nodes * sizeof(Stamps) : 0);
}

Group& Cascades::run(Crew& crew, std::span<const Seed> seeds, std::span<const Luck> lucks) {
    sow(crew, seeds, [&](const Seed& seed) {
        Runs runs = 0;
        for (unsigned run = 0; run < lucks.size(); ++run) {
            runs |= Runs{lucks[run].of_seed(seed.node) < seed.chance} << run;
        }
        return runs;
    });
    group_.work = seeds.size() * lucks.size();
    return spread(crew, lucks);
}

Group& Cascades::run_extremes(Crew& crew, std::span<const Seed> seeds) {
    sow(crew, seeds,
        [](const Seed& seed) { return Runs{seed.chance >= 1} << least_run | Runs{1} << most_run; });
    return spread(crew, {});
}

template <typename Seeded>
void Cascades::sow(Crew& crew, std::span<const Seed> seeds, Seeded seeded) {
    arrivals_[0].is_merged = true;
    const NodeSet::Inserter<true> insert(arrivals_[0].nodes);
    crew.for_ranges(seeds.size(), seed_grain, [&](Range range) {
        for (const Seed& seed : seeds.subspan(range.first, range.last - range.first)) {
            if (const Runs runs = seeded(seed); runs != 0) {
                arrivals_[0].runs[seed.node] = runs;
                insert(seed.node);
            }
        }
    });
}

Cascades::Effort Cascades::play(Crew& crew, std::span<const Luck> lucks, std::uint32_t round,
                                std::uint64_t arrivals) {
    Arrivals& now = arrivals_[round % 2];
    Arrivals& next = arrivals_[1 - round % 2];
    next.is_merged = false;
    if (!now.is_merged) {
        return Spreader<false>(*this, crew, lucks, round).advance_listed();
    }
    now.nodes.list(blocks_);
    const std::uint64_t pieces =
        crew.is_alone() ? 1 : std::clamp(arrivals / piece_arrivals, 1UL, most_pieces);
    const std::size_t grain = blocks_.size() / pieces + 1;
    if (grain >= blocks_.size()) {
        return Spreader<false>(*this, crew, lucks, round).advance(blocks_);
    }
    next.is_merged = true; // Threads cannot share a list.
    std::vector<Effort> efforts(piece_count(blocks_.size(), grain));
    crew.for_ranges(blocks_.size(), grain, [&](Range range) {
        efforts[range.piece] = Spreader<true>(*this, crew, lucks, round)
                                   .advance({&blocks_[range.first], range.last - range.first});
    });
    Effort all;
    for (const Effort& effort : efforts) {
        all = {all.turns + effort.turns, all.reached + effort.reached,
               all.arrivals + effort.arrivals, all.work + effort.work, all.cost + effort.cost};
    }
    return all;
}

Group& Cascades::spread(Crew& crew, std::span<const Luck> lucks) {
    group_.last_round = 0;
    group_.size = 0;
    // The seeds are few, but tend to be hubs.
    std::uint64_t arrivals = most_pieces * piece_arrivals;
    for (std::uint32_t round = 0; arrivals > 0; ++round) {
        crew.check();
        if (round == Stamps::late && group_.late_rounds.empty()) {
            group_.late_rounds.reset(group_.stamps.size());
        }
        const Effort effort = play(crew, lucks, round, arrivals);
        arrivals = effort.arrivals;
        group_.size += effort.reached;
        group_.work += effort.work + effort.cost / costs_a_work;
        group_.last_round = effort.turns > 0 ? round : group_.last_round;
    }
    return group_;
}

} // namespace actimax
