// A cascade tries an undirected edge at most once, so one coin may stand for both of its arcs. Each
// node's cascade is then its connected component (Newman and Ziff 2000). A run takes time only for
// its live edges.

#include "core/rank/census.hpp"

#include <cmath>

namespace actimax {
namespace {

class ClusterCensus final : public Census {
public:
    ClusterCensus(NodeId nodes, std::span<const Edge> edges, double probability,
                  MemoryBudget& budget, Check check)
        : edges_(edges), gap_scale_(1 / std::log1p(-probability)), check_(std::move(check)),
          links_(budget, nodes), joined_(budget, nodes + std::size_t{1}) {
        for (NodeId node = 0; node < nodes; ++node) {
            links_[node] = {node, 0};
        }
    }

    void add_run(Luck luck, SpreadSums& sums) override {
        Random random(luck.of_root());
        joined_count_ = 0;
        for (std::size_t next = 0; next < edges_.size();) {
            check_();
            for (const auto& [one, other] : draw(random, next)) {
                join(root_of(one), root_of(other));
            }
        }
        const std::span<const NodeId> joined = joined_.slice(0, joined_count_);
        for (const NodeId node : joined) {
            sums[node].add(links_[root_of(node)].others);
        }
        for (const NodeId node : joined) {
            links_[node] = {node, 0};
        }
    }

private:
    struct Link {
        NodeId parent;
        NodeId others; ///< In the cluster of a root.
    };

    /// Some live edges from `next` on, which it moves. The dead ones between are a geometric
    /// number.
    std::span<const Edge> draw(Random& random, std::size_t& next) {
        std::size_t count = 0;
        while (count < live_.size()) {
            const double gap = std::log(1 - random.unit()) * gap_scale_;
            if (!(gap < static_cast<double>(edges_.size() - next))) {
                next = edges_.size();
                break;
            }
            next += static_cast<std::size_t>(gap);
            live_[count++] = edges_[next++];
        }
        return {live_.data(), count};
    }

    NodeId root_of(NodeId node) {
        while (links_[node].parent != links_[links_[node].parent].parent) {
            node = links_[node].parent = links_[links_[node].parent].parent;
        }
        return links_[node].parent;
    }

    void join(NodeId one, NodeId other) {
        if (one == other) {
            return;
        }
        for (const NodeId root : {one, other}) {
            joined_[joined_count_] = root;
            joined_count_ += links_[root].others == 0 ? 1 : 0;
        }
        const NodeId larger = links_[one].others < links_[other].others ? other : one;
        const NodeId smaller = one ^ other ^ larger;
        links_[smaller].parent = larger;
        links_[larger].others += links_[smaller].others + 1;
    }

    std::span<const Edge> edges_;
    double gap_scale_;
    Check check_;
    Array<Link> links_;
    Array<NodeId> joined_; ///< The nodes that are not alone in this run.
    std::size_t joined_count_ = 0;
    /// Edges are drawn apart from the joins, so that their cache misses overlap.
    std::array<Edge, 1024> live_{};
};

} // namespace

std::unique_ptr<Census> make_cluster_census(NodeId nodes, std::span<const Edge> edges,
                                            double probability, MemoryBudget& budget, Check check) {
    return std::make_unique<ClusterCensus>(nodes, edges, probability, budget, std::move(check));
}

} // namespace actimax
