#include "core/simulation/threshold_arcs.hpp"

namespace actimax {
namespace {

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
                size += static_cast<std::uint32_t>(luck.of_arcs(head) >> 33U) - low < width ? 1 : 0;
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

} // namespace

std::unique_ptr<LiveArcs> make_threshold_arcs(std::span<const ArcId> offsets,
                                              Array<ThresholdArc> arcs) {
    return std::make_unique<ThresholdArcs>(offsets, std::move(arcs));
}

} // namespace actimax
