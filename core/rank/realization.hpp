#pragma once

#include "core/rank/census.hpp"

namespace actimax {

/// The live in-arcs of every node in one run. A tail may appear twice in a list.
class Realization {
public:
    Realization(NodeId nodes, const LiveArcs& in_arcs, MemoryBudget& budget)
        : in_arcs_(in_arcs), picks_(budget), offsets_(budget, nodes + std::size_t{1}),
          tails_(budget) {}

    void draw(Luck luck, const Check& check);

    [[nodiscard]] NodeId node_count() const { return static_cast<NodeId>(offsets_.size() - 1); }

    [[nodiscard]] std::span<const NodeId> tails(NodeId head) const {
        return tails_.slice(offsets_[head], offsets_[head + 1]);
    }

private:
    const LiveArcs& in_arcs_;
    Picks picks_;
    Array<ArcId> offsets_;
    Array<NodeId> tails_;
};

/// Calls a check after about a millisecond's worth of steps.
class Pacer {
public:
    explicit Pacer(const Check& check) : check_(check) {}

    void count(std::size_t steps) {
        constexpr std::size_t between_checks = std::size_t{1} << 16U;
        steps_ += steps;
        if (steps_ >= between_checks) {
            steps_ = 0;
            check_();
        }
    }

private:
    const Check& check_;
    std::size_t steps_ = 0;
};

} // namespace actimax
