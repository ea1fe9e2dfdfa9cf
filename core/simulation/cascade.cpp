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

/// What a piece of a round did.
struct Effort {
    std::uint64_t turns = 0;
    std::uint64_t arrivals = 0;
    std::uint64_t work = 0;
};

} // namespace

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
            const std::span<const Pick> turned = turn_active(nodes);
            if (group_.is_timed()) {
                stamp(turned);
            }
            if (goes_on_) {
                lucks_.empty() ? follow_extremes(turned) : queue(turned);
            }
        });
        draw();
        group_.reached.add(now_.nodes, blocks);
        now_.nodes.clear(blocks);
        return effort_;
    }

private:
    [[nodiscard]] Runs active(NodeId node) const {
        Runs& runs = group_.active[node];
        return Shared ? std::atomic_ref(runs).load(std::memory_order_relaxed) : runs;
    }

    /// Each node that is new to some runs, with those as its tag.
    std::span<const Pick> turn_active(std::span<const NodeId> nodes) {
        std::size_t size = 0;
        for (const NodeId node : nodes) {
            const Runs before = active(node);
            const Runs fresh = std::exchange(now_.runs[node], 0) & ~before;
            std::atomic_ref(group_.active[node]).store(before | fresh, std::memory_order_relaxed);
            turned_[size] = {node, fresh};
            size += fresh != 0 ? 1 : 0;
        }
        effort_.turns += size;
        return {turned_.data(), size};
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
        out_arcs_.find_costs(turned, costs.data());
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
        effort_.work += std::exchange(waiting_, 0);
        cost_ = 0;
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
        effort_.work += picks.size();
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

Group& Cascades::spread(Crew& crew, std::span<const Luck> lucks) {
    group_.last_round = 0;
    group_.turns = 0;
    // The seeds are few, but tend to be hubs.
    std::uint64_t arrivals = most_pieces * piece_arrivals;
    std::vector<Effort> efforts;
    for (std::uint32_t round = 0; arrivals > 0; ++round) {
        arrivals_[round % 2].nodes.list(blocks_);
        if (round == Stamps::late && group_.late_rounds.empty()) {
            group_.late_rounds.reset(group_.stamps.size());
        }
        const std::uint64_t pieces =
            crew.is_alone() ? 1 : std::clamp(arrivals / piece_arrivals, 1UL, most_pieces);
        const std::size_t grain = blocks_.size() / pieces + 1;
        efforts.resize(piece_count(blocks_.size(), grain));
        crew.for_ranges(blocks_.size(), grain, [&](Range range) {
            const NodeSet::Blocks blocks(&blocks_[range.first], range.last - range.first);
            efforts[range.piece] = efforts.size() > 1
                                       ? Spreader<true>(*this, crew, lucks, round).advance(blocks)
                                       : Spreader<false>(*this, crew, lucks, round).advance(blocks);
        });
        arrivals = 0;
        for (const Effort& effort : efforts) {
            arrivals += effort.arrivals;
            group_.turns += effort.turns;
            group_.work += effort.work;
            group_.last_round = effort.turns > 0 ? round : group_.last_round;
        }
    }
    return group_;
}

} // namespace actimax
