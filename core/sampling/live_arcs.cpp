#include "core/sampling/live_arcs.hpp"

#include "core/sampling/arc_chances.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <optional>
#include <vector>

namespace actimax {
namespace {

bool limits_weight_into_a_node(Model model) {
    switch (model) {
    case Model::ic:
        return false;
    case Model::lt:
        return true;
    }
    fail_unknown_model();
}

} // namespace

void fail_unknown_model() {
    throw InputError(mention("model") + " is not one of the values of actimax::Model");
}

void LiveArcs::find_bulks(std::span<const Pick> nodes, std::uint32_t* bulks) const {
    std::fill_n(bulks, nodes.size(), 1);
}

void LiveArcs::find_lone(const Luck* /*lucks*/, std::span<const Pick> nodes, bool* is_lone) const {
    std::fill_n(is_lone, nodes.size(), false);
}

double weight_into(const GraphData& graph, NodeId head) {
    const ArcId first = graph.in_offsets[head];
    const NodeId degree = graph.in_degree(head);
    if (degree > 0 && graph.equal_probabilities(Model::lt)) {
        return graph.weighted_cascade ? 1 : degree * graph.probability(Model::lt, head, first);
    }
    double weight = 0;
    for (ArcId arc = first; arc < first + degree; ++arc) {
        weight += graph.probability(Model::lt, head, arc);
    }
    return weight;
}

void check_weights(const GraphData& graph, Model model, Loops& loops) {
    if (!limits_weight_into_a_node(model) || graph.weighted_cascade) {
        return;
    }
    std::vector<std::optional<NodeId>> offenders(piece_count(graph.node_count, node_grain));
    loops.for_ranges(graph.node_count, node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            if (weight_into(graph, node) > most_weight) {
                offenders[range.piece] = node;
                return;
            }
        }
    });
    for (const std::optional<NodeId> node : offenders) {
        if (node) {
            throw InputError(
                fmt::format("{}: the LT weights into node '{}' add up to {:.6g}, which is more "
                            "than 1; use ",
                            graph.info.source, graph.labels[*node], weight_into(graph, *node)) +
                mention("probability", "wc") + " or share:C, or " + mention("model", "ic"));
        }
    }
}

std::unique_ptr<LiveArcs> make_live_arcs(const GraphData& graph, Model model, Loops& loops,
                                         MemoryBudget& budget) {
    check_weights(graph, model, loops);
    const Adjacency lists{graph.in_offsets, graph.tails};
    if (graph.equal_probabilities(model)) {
        const auto probability =
            graph.weighted_cascade ? std::nullopt : std::optional(graph.probabilities.constant);
        return make_equal_arcs(lists, probability, model, loops, budget);
    }
    switch (model) {
    case Model::ic:
        if (!graph.probabilities.levels.empty() &&
            graph.arc_count() <= std::numeric_limits<std::uint32_t>::max()) {
            return make_level_arcs(graph, loops, budget);
        }
        return make_ticket_arcs(lists, {graph, model}, loops, budget);
    case Model::lt:
        return make_weighted_arcs(lists, {graph, model}, loops, budget);
    }
    fail_unknown_model();
}

} // namespace actimax
