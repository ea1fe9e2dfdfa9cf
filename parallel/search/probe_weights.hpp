#pragma once

#include "parallel/search/plan_state.hpp"

namespace actimax {

/// For each node: the clipped sides that are stood for by the uncovered probes that hold it.
class ProbeWeights {
public:
    /// The probes must outlive it.
    ProbeWeights(Run& run, NodeId node_count, const Probes& probes)
        : run_(run), node_count_(node_count), probes_(probes), weights_(run.memory) {}

    /// Under a plan, or before any.
    void weigh(const PlanState* state);

    /// Whether enough probes are uncovered for the weights to be of use.
    [[nodiscard]] bool matter() const { return matter_; }

    [[nodiscard]] double of(NodeId node) const {
        return static_cast<double>(weights_[node]) / unit;
    }

    /// To be in a single probe is mostly luck, and here it does not count.
    [[nodiscard]] double beyond_one(NodeId node) const {
        return std::max(0.0, of(node) - probes_.weights()[0]);
    }

private:
    /// Weights are whole numbers of this many parts, so that their sums are exact.
    static constexpr double unit = 0x1p20;

    Run& run_;
    NodeId node_count_;
    const Probes& probes_;
    Array<std::uint64_t> weights_;
    bool matter_ = false;
};

} // namespace actimax
