#include "core/simulation/threshold_arcs.hpp"

#include "core/sampling/list_ranges.hpp"

#include <array>

namespace actimax {
namespace {

std::uint32_t number_of(Luck luck, NodeId head) {
    return static_cast<std::uint32_t>(luck.of_arcs(head) >> 33U);
}

class ThresholdArcs final : public LiveArcs {
public:
    ThresholdArcs(std::span<const ArcId> offsets, Array<ThresholdArc> arcs)
        : offsets_(offsets), arcs_(std::move(arcs)) {}

    void draw(Frontier frontier, Picks& picks) const override {
        for (const Waiting& waiting : frontier) {
            __builtin_prefetch(arcs_of(waiting.node).data());
        }
        std::size_t size = 0;
        for (const auto [luck, node, tag] : frontier) {
            const std::span<const ThresholdArc> arcs = arcs_of(node);
            picks.found.ensure(size + arcs.size());
            Pick* found = picks.found.data();
            for (const auto [head, low, width] : arcs) {
                found[size] = {head, tag};
                size += number_of(luck, head) - low < width ? 1 : 0;
            }
        }
        picks.size = size;
    }

    /// Every arc is tried.
    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            *costs++ = std::max(1U, static_cast<std::uint32_t>(arcs_of(pick.node).size()));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        for (const ThresholdArc& arc : arcs_of(node)) {
            if (!only_certain || arc.width == ThresholdArc::certain_width) {
                visit(arc.head);
            }
        }
    }

private:
    [[nodiscard]] std::span<const ThresholdArc> arcs_of(NodeId node) const {
        return arcs_.slice(offsets_[node], offsets_[node + 1]);
    }

    std::span<const ArcId> offsets_;
    Array<ThresholdArc> arcs_;
};

class AskingArcs final : public LiveArcs {
public:
    AskingArcs(const GraphData& graph, Adjacency out_lists, Loops& loops, MemoryBudget& budget)
        : graph_(graph), lists_(out_lists), ends_(budget) {
        if (!graph.equal_probabilities(Model::lt)) {
            ends_.reset(graph.arc_count());
            for_lists(graph.in_offsets, loops, [&](NodeId head) {
                for_stretches(graph, head, [&](ArcId arc, std::uint32_t end) { ends_[arc] = end; });
            });
        }
    }

    void draw(Frontier frontier, Picks& picks) const override {
        std::array<Question, max_frontier> questions;
        std::size_t size = 0;
        picks.size = 0;
        for (const auto [luck, node, tag] : frontier) {
            for (const NodeId head : heads_of(node)) {
                fetch_early(&graph_.in_offsets[head]);
                questions[size++] = {{head, tag}, node, number_of(luck, head)};
                if (size == questions.size()) {
                    ask({questions.data(), std::exchange(size, 0)}, picks);
                }
            }
        }
        ask({questions.data(), size}, picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            *costs++ = std::max(1U, static_cast<std::uint32_t>(lists_.degree(pick.node)));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        for (const NodeId head : heads_of(node)) {
            const std::optional<ArcId> arc = graph_.find_arc(node, head);
            if (arc && (only_certain ? holder(head, 0) == arc &&
                                           holder(head, ThresholdArc::certain_width - 1) == arc
                                     : graph_.probability(Model::lt, head, *arc) > 0)) {
                visit(head);
            }
        }
    }

private:
    struct Question {
        Pick pick;
        NodeId tail;
        std::uint32_t number;
    };

    [[nodiscard]] std::span<const NodeId> heads_of(NodeId node) const {
        return lists_.neighbours.subspan(lists_.offsets[node], lists_.degree(node));
    }

    /// The arc whose stretch has this number, or the end of the head's list.
    [[nodiscard]] ArcId holder(NodeId head, std::uint32_t number) const {
        const ArcId first = graph_.in_offsets[head];
        const std::uint64_t degree = graph_.in_degree(head);
        if (!ends_.empty()) {
            return std::ranges::upper_bound(ends_.begin() + first, ends_.begin() + first + degree,
                                            number) -
                   ends_.begin();
        }
        const std::uint64_t all = end_of_stretches(graph_, head);
        return first + (number < all ? number * degree / all : degree);
    }

    void ask(std::span<const Question> questions, Picks& picks) const {
        picks.drawn.ensure(questions.size());
        picks.found.ensure(picks.size + questions.size());
        ArcId* arc = picks.drawn.data();
        for (const auto [pick, tail, number] : questions) {
            *arc = holder(pick.node, number);
            fetch_early(graph_.tails.data() + *arc++);
        }
        arc = picks.drawn.data();
        for (const auto [pick, tail, number] : questions) {
            picks.found[picks.size] = pick;
            picks.size += *arc < graph_.in_offsets[pick.node + 1] && graph_.tails[*arc] == tail;
            ++arc;
        }
    }

    const GraphData& graph_;
    Adjacency lists_;
    Array<std::uint32_t> ends_; ///< By in-arc, where the weights into a node differ.
};

} // namespace

std::unique_ptr<LiveArcs> make_asking_arcs(const GraphData& graph, Adjacency out_lists,
                                           Loops& loops, MemoryBudget& budget) {
    return std::make_unique<AskingArcs>(graph, out_lists, loops, budget);
}

std::unique_ptr<LiveArcs> make_threshold_arcs(std::span<const ArcId> offsets,
                                              Array<ThresholdArc> arcs) {
    return std::make_unique<ThresholdArcs>(offsets, std::move(arcs));
}

} // namespace actimax
