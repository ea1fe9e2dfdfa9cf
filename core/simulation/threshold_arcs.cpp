#include "core/simulation/threshold_arcs.hpp"

#include "core/sampling/list_ranges.hpp"

#include <array>

namespace actimax {
namespace {

std::uint32_t number_of(Luck luck, NodeId head) {
    return static_cast<std::uint32_t>(luck.of_arcs(head) >> 33U);
}

/// The exact stretches of the arcs into each node.
class Stretches {
public:
    Stretches(const GraphData& graph, Loops& loops, MemoryBudget& budget)
        : graph_(graph), ends_(budget) {
        if (!graph.equal_probabilities(Model::lt)) {
            ends_.reset(graph.arc_count());
            for_lists(graph.in_offsets, loops, [&](NodeId head) {
                for_stretches(graph, head, [&](ArcId arc, std::uint32_t end) { ends_[arc] = end; });
            });
        }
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

    /// Whether a `holder` is the arc from `tail`.
    [[nodiscard]] bool is_from(ArcId arc, NodeId tail, NodeId head) const {
        return arc < graph_.in_offsets[head + 1] && graph_.tails[arc] == tail;
    }

    [[nodiscard]] bool holds(NodeId tail, NodeId head, std::uint32_t number) const {
        return is_from(holder(head, number), tail, head);
    }

    [[nodiscard]] bool is_listed(NodeId tail, NodeId head, bool only_certain) const {
        if (only_certain) {
            return holds(tail, head, 0) && holds(tail, head, certain_width - 1);
        }
        const std::optional<ArcId> arc = graph_.find_arc(tail, head);
        return arc && graph_.probability(Model::lt, head, *arc) > 0;
    }

private:
    const GraphData& graph_;
    Array<std::uint32_t> ends_; ///< By in-arc, where the weights into a node differ.
};

/// Every arc is tried.
void find_degrees(std::span<const ArcId> offsets, std::span<const Pick> nodes,
                  std::uint32_t* costs) {
    for (const Pick pick : nodes) {
        *costs++ =
            std::max(1U, static_cast<std::uint32_t>(offsets[pick.node + 1] - offsets[pick.node]));
    }
}

class ThresholdArcs final : public LiveArcs {
public:
    ThresholdArcs(const GraphData& graph, std::span<const ArcId> offsets, Array<RoughStretch> rough,
                  Loops& loops, MemoryBudget& budget)
        : offsets_(offsets), rough_(std::move(rough)), exact_(graph, loops, budget) {}

    void draw(Frontier frontier, Picks& picks) const override {
        const auto settle = [this](const Waiting& waiting, ArcId arc) {
            const NodeId head = rough_[arc].head;
            return exact_.holds(waiting.node, head, number_of(waiting.luck, head));
        };
        try_stretches(frontier, offsets_, rough_, settle, picks);
    }

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        find_degrees(offsets_, nodes, costs);
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        for (const auto [head, low, high] : rough_.slice(offsets_[node], offsets_[node + 1])) {
            const bool is_doubtful = high - low == (only_certain ? UINT16_MAX : 0);
            if (is_doubtful ? exact_.is_listed(node, head, only_certain) : !only_certain) {
                visit(head);
            }
        }
    }

private:
    std::span<const ArcId> offsets_;
    Array<RoughStretch> rough_;
    Stretches exact_;
};

class AskingArcs final : public LiveArcs {
public:
    AskingArcs(const GraphData& graph, Adjacency out_lists, Loops& loops, MemoryBudget& budget)
        : graph_(graph), lists_(out_lists), exact_(graph, loops, budget) {}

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

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        find_degrees(lists_.offsets, nodes, costs);
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        for (const NodeId head : heads_of(node)) {
            if (exact_.is_listed(node, head, only_certain)) {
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

    void ask(std::span<const Question> questions, Picks& picks) const {
        picks.drawn.ensure(questions.size());
        picks.found.ensure(picks.size + questions.size());
        ArcId* arc = picks.drawn.data();
        for (const auto [pick, tail, number] : questions) {
            *arc = exact_.holder(pick.node, number);
            fetch_early(graph_.tails.data() + *arc++);
        }
        arc = picks.drawn.data();
        for (const auto [pick, tail, number] : questions) {
            picks.found[picks.size] = pick;
            picks.size += exact_.is_from(*arc++, tail, pick.node) ? 1 : 0;
        }
    }

    const GraphData& graph_;
    Adjacency lists_;
    Stretches exact_;
};

} // namespace

std::unique_ptr<LiveArcs> make_asking_arcs(const GraphData& graph, Adjacency out_lists,
                                           Loops& loops, MemoryBudget& budget) {
    return std::make_unique<AskingArcs>(graph, out_lists, loops, budget);
}

std::unique_ptr<LiveArcs> make_threshold_arcs(const GraphData& graph,
                                              std::span<const ArcId> offsets,
                                              Array<RoughStretch> stretches, Loops& loops,
                                              MemoryBudget& budget) {
    return std::make_unique<ThresholdArcs>(graph, offsets, std::move(stretches), loops, budget);
}

} // namespace actimax
