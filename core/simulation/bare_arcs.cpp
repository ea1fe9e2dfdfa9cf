#include "core/simulation/bare_arcs.hpp"

#include <array>

namespace actimax {
namespace {

/// What the two models share.
class BareArcs : public LiveArcs {
public:
    BareArcs(const GraphData& of, Adjacency out_lists, Model under)
        : graph(of), lists_(out_lists), model_(under) {}

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            *costs++ = std::max(1U, static_cast<std::uint32_t>(heads_of(pick.node).size()));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        for (const NodeId head : heads_of(node)) {
            const double chance = chance_of(node, head);
            const bool has_rivals = model_ == Model::lt && graph.in_degree(head) > 1;
            if (only_certain ? chance >= 1 && !has_rivals : chance > 0) {
                visit(head);
            }
        }
    }

protected:
    [[nodiscard]] std::span<const NodeId> heads_of(NodeId node) const {
        return lists_.neighbours.subspan(lists_.offsets[node],
                                         lists_.offsets[node + 1] - lists_.offsets[node]);
    }

    [[nodiscard]] double chance_of(NodeId tail, NodeId head) const {
        const ArcId first = graph.in_offsets[head];
        if (graph.equal_probabilities(model_)) {
            return graph.probability(model_, head, first);
        }
        const std::span<const NodeId> tails = graph.tails.slice(first, graph.in_offsets[head + 1]);
        const auto found = std::ranges::lower_bound(tails, tail);
        return found != tails.end() && *found == tail
                   ? graph.probability(model_, head, first + (found - tails.begin()))
                   : 0;
    }

    const GraphData& graph;

private:
    Adjacency lists_;
    Model model_;
};

class BareIcArcs final : public BareArcs {
public:
    using BareArcs::BareArcs;

    void draw(Frontier frontier, Picks& picks) const override {
        picks.size = 0;
        for (const auto [luck, node, tag] : frontier) {
            picks.found.ensure(picks.size + heads_of(node).size());
            Random coins(luck.of_arcs(node));
            for (const NodeId head : heads_of(node)) {
                picks.found[picks.size] = {head, tag};
                picks.size += coins.unit() < chance_of(node, head) ? 1 : 0;
            }
        }
    }
};

/// An arc is live if it is the one that its head draws.
class BareLtArcs final : public BareArcs {
public:
    BareLtArcs(const GraphData& of, Adjacency out_lists, Loops& loops, MemoryBudget& budget)
        : BareArcs(of, out_lists, Model::lt), budget_(budget),
          in_arcs_(make_live_arcs(of, Model::lt, loops, budget)) {}

    void draw(Frontier frontier, Picks& picks) const override {
        std::array<Waiting, max_frontier> heads;
        std::array<Pick, max_frontier> tails;
        std::uint32_t size = 0;
        Picks drawn(budget_);
        picks.size = 0;
        const auto ask_heads = [&] {
            in_arcs_->draw({heads.data(), std::exchange(size, 0)}, drawn);
            picks.found.ensure(picks.size + drawn.size);
            for (const auto [tail, place] : drawn.all()) {
                picks.found[picks.size] = {heads[place].node, tails[place].tag};
                picks.size += tail == tails[place].node ? 1 : 0;
            }
        };
        for (const auto [luck, node, tag] : frontier) {
            for (const NodeId head : heads_of(node)) {
                __builtin_prefetch(&graph.in_offsets[head]);
                heads[size] = {luck, head, size};
                tails[size++] = {node, tag};
                if (size == max_frontier) {
                    ask_heads();
                }
            }
        }
        ask_heads();
    }

private:
    MemoryBudget& budget_;
    std::unique_ptr<LiveArcs> in_arcs_;
};

} // namespace

std::unique_ptr<LiveArcs> make_bare_arcs(const GraphData& graph, Adjacency out_lists, Model model,
                                         Loops& loops, MemoryBudget& budget) {
    if (model == Model::lt) {
        return std::make_unique<BareLtArcs>(graph, out_lists, loops, budget);
    }
    return std::make_unique<BareIcArcs>(graph, out_lists, model);
}

} // namespace actimax
