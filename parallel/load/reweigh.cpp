#include "core/strategy/strategy_data.hpp"
#include "parallel/load/stages.hpp"
#include "parallel/runtime/memory.hpp"

#include <algorithm>

namespace actimax {
namespace {

template <typename T> Buffer<T> copy_of(const Buffer<T>& items, Loading& loading) {
    Buffer<T> copy = loading.memory.allocate<T>(items.size());
    loading.for_ranges(items.size(), load_grain, [&](Range range) {
        std::ranges::copy(items.slice(range.first, range.last), copy.data() + range.first);
    });
    return copy;
}

/// The network that the graph was weighed from, with its strengths as the only column.
Network network_of(const GraphData& graph, Loading& loading) {
    Network network{
        .labels = {copy_of(graph.labels.numbers, loading), copy_of(graph.labels.text, loading)},
        .in_offsets = copy_of(graph.in_offsets, loading),
        .tails = ArcArray(copy_of(graph.tails, loading))};
    if (!graph.strengths.uniform()) {
        ArcArray<double> strengths([&graph](std::uint64_t offset, std::span<std::byte> into) {
            const auto bytes = std::as_bytes(graph.strengths.each.slice(0, graph.arc_count()));
            std::ranges::copy(bytes.subspan(offset, into.size()), into.begin());
        });
        strengths.add_stretch(0, graph.arc_count());
        network.columns.push_back({.name = "strength", .sums = std::move(strengths)});
    }
    return network;
}

Graph reweighed(const GraphData& graph, Weighting weighting, std::uint64_t seed, Loading& loading) {
    weighting.strength = graph.strengths.constant;
    weighting.strength_column = graph.strengths.uniform() ? "" : "strength";
    return weigh_again(network_of(graph, loading), weighting, seed, graph.info, loading);
}

} // namespace

Strategy with_probability(const Strategy& strategy, const std::string& probability,
                          std::uint64_t seed, const Control& control) {
    const Weighting weighting = Weighting::parse(probability, "1");
    if (!weighting.probability_column.empty()) {
        throw InputError("a graph keeps no columns once it is loaded; load it with " +
                         mention("probability", probability));
    }
    const StrategyData& actions = strategy.data();
    const GraphData& source = strategy.graph().data();
    const std::uint64_t held = source.bytes() + actions.bytes();
    Control within = control;
    within.max_memory = memory_limit(control, held);
    Loading loading(within);
    loading.memory.take(held + actions.bytes());
    const Graph graph =
        blaming(source.info.source, [&] { return reweighed(source, weighting, seed, loading); });
    if (actions.curve_of_all) {
        return actions.curve_of_all == Curve::linear ? Strategy::seeds(graph)
                                                     : Strategy::personal(graph);
    }
    return actions.custom ? Strategy::custom(graph, actions.actions, actions.custom)
                          : Strategy::independent(graph, actions.actions);
}

} // namespace actimax
