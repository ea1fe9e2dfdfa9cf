#include "core/strategy/scope.hpp"

#include "core/strategy/restrictions.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace actimax {
namespace {

double checked_total(double total, const Message& if_nothing) {
    if (!std::isfinite(total)) {
        throw InputError("the audience's weights are too large to add up; scale them down");
    }
    if (total < std::numeric_limits<double>::min()) {
        throw InputError("the audience leaves nothing to gain: " + if_nothing);
    }
    return total;
}

} // namespace

Scope::Scope(const GraphData& graph, const Campaign& campaign)
    : graph_(graph), rounds_(campaign.rounds.value_or(no_deadline)),
      total_weight_(graph.node_count) {
    if (!campaign.audience) {
        return;
    }
    weights_ = Buffer<double>(graph.node_count);
    std::vector<bool> named(graph.node_count);
    for (const auto [node, weight] : *campaign.audience) {
        if (node >= graph.node_count) {
            throw InputError(fmt::format("the audience names node {}, and the graph has only {}",
                                         node, graph.node_count));
        }
        if (!std::isfinite(weight) || weight < 0) {
            throw InputError(fmt::format("the audience gives '{}' the weight {}; weights must be "
                                         "finite and not negative",
                                         graph.labels[node], weight));
        }
        if (named[node]) {
            throw InputError(fmt::format("the audience names '{}' twice", graph.labels[node]));
        }
        named[node] = true;
        weights_[node] = weight;
    }
    total_weight_ = checked_total(std::accumulate(weights_.begin(), weights_.end(), 0.0),
                                  "no node has a weight above 0");
}

Scope::Scope(const Scope& whole, const GraphData& graph, std::span<const NodeId> active)
    : graph_(graph), rounds_(whole.rounds_), weights_(graph.node_count) {
    for (NodeId node = 0; node < graph.node_count; ++node) {
        weights_[node] = whole.weight(node);
    }
    for (const NodeId node : active) {
        weights_[node] = 0;
    }
    total_weight_ = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    if (total_weight_ < std::numeric_limits<double>::min()) {
        refuse_all_active();
    }
}

double Scope::strength_into(NodeId head) const {
    double sum = 0;
    if (weight(head) > 0) {
        for (ArcId arc = graph_.in_offsets[head]; arc < graph_.in_offsets[head + 1]; ++arc) {
            sum += strength(head, arc);
        }
    }
    return sum;
}

double Scope::total_strength(Loops& loops) const {
    if (is_everyone()) {
        return graph_.total_activity;
    }
    constexpr std::size_t grain = 8192;
    std::vector<double> sums(piece_count(graph_.node_count, grain));
    loops.for_ranges(graph_.node_count, grain, [&](Range range) {
        for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
            sums[range.piece] += strength_into(head);
        }
    });
    return checked_total(
        std::accumulate(sums.begin(), sums.end(), 0.0),
        "no arc with any strength joins two of its members; to count the members themselves, use " +
            mention("objective", "influence") + ". Weights below 1e-150 must be scaled up");
}

} // namespace actimax
