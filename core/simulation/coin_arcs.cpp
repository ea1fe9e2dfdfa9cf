#include "core/simulation/coin_arcs.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/sampling/urns.hpp"
#include "core/simulation/group.hpp"

#include <numeric>

namespace actimax {
namespace {

/// A node's share is what one of its arcs costs, in this many parts of a live arc.
constexpr std::uint64_t share_parts = 128;

/// A vector of 32 coins takes about as long as a live arc.
constexpr std::uint64_t least_share = share_parts / 32;

/// A frontier of lists this short fits a thread's own room, even if all their arcs are live.
constexpr std::uint64_t short_list = own_picks / max_frontier;

class CoinArcs final : public LiveArcs {
public:
    CoinArcs(const GraphData& graph, Adjacency lists, Array<Mark> marks, Loops& loops,
             MemoryBudget& budget)
        : graph_(graph), lists_(lists), marks_(std::move(marks)),
          shares_(budget, graph.node_count) {
        for_lists(lists.offsets, loops, [&](NodeId node) {
            const std::span<const Mark> own =
                marks_.slice(lists.offsets[node], lists.offsets[node + 1]);
            const std::uint64_t sum = std::accumulate(own.begin(), own.end(), std::uint64_t{0});
            const std::uint64_t mean = sum / std::max<std::size_t>(own.size(), 1);
            shares_[node] = static_cast<std::uint8_t>(least_share + (mean * share_parts >> 16U));
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        const auto settle = [this](const Waiting& waiting, ArcId arc) {
            return unit_interval(coin_of(waiting, arc)) <
                   chance(waiting.node, arc) * coin_faces - marks_[arc];
        };
        toss_coins(frontier, lists_, marks_.data(), settle, picks);
    }

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            const std::uint64_t degree = lists_.degree(pick.node);
            // A short list costs 1, and spares a cache miss.
            const std::uint64_t is_long = degree > short_list ? 1 : 0;
            *costs++ = static_cast<std::uint32_t>(
                1 + is_long * degree * shares_[is_long * pick.node] / share_parts);
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        const Mark doubtful = mark_of(only_certain ? 1 : 0);
        for (ArcId arc = lists_.offsets[node]; arc < lists_.offsets[node + 1]; ++arc) {
            if (marks_[arc] != doubtful ? !only_certain
                : only_certain          ? chance(node, arc) >= 1
                                        : chance(node, arc) > 0) {
                visit(lists_.neighbours[arc]);
            }
        }
    }

private:
    [[nodiscard]] double chance(NodeId tail, ArcId arc) const {
        return chance_of_arc(graph_, tail, lists_.neighbours[arc]);
    }

    const GraphData& graph_;
    Adjacency lists_;
    Array<Mark> marks_;
    Array<std::uint8_t> shares_;
};

} // namespace

double chance_of_arc(const GraphData& graph, NodeId tail, NodeId head) {
    if (graph.weighted_cascade) {
        return 1.0 / graph.in_degree(head);
    }
    const std::optional<ArcId> arc = graph.find_arc(tail, head);
    return arc ? graph.probabilities[*arc] : 0;
}

std::unique_ptr<LiveArcs> make_coin_arcs(const GraphData& graph, Adjacency out_lists,
                                         Array<Mark> marks, Loops& loops, MemoryBudget& budget) {
    return std::make_unique<CoinArcs>(graph, out_lists, std::move(marks), loops, budget);
}

} // namespace actimax
