#pragma once

#include "parallel/runtime/run.hpp"

#include <actimax/graph.hpp>

#include <span>

namespace actimax {

/// How often each node was in a sample of a pool, and was not stored.
class DroppedEntries {
public:
    explicit DroppedEntries(Run& run) : run_(run), waiting_(run.workers), pairs_(run.memory) {}

    /// From any thread. They wait until `count`.
    void note(std::span<const NodeId> nodes);

    /// Between loops.
    void count(NodeId node_count);

    /// Frees the threads' scratch space.
    void rest() {
        waiting_.drop_if([](const Waiting&) { return true; });
    }

    [[nodiscard]] bool any() const { return !pairs_.empty(); }

    [[nodiscard]] std::uint32_t operator[](NodeId node) const {
        return any() ? static_cast<std::uint32_t>(pairs_[node / 2] >> node % 2 * 32U) : 0;
    }

private:
    struct Waiting {
        explicit Waiting(MemoryBudget& budget) : nodes(budget) {}

        Array<NodeId> nodes;
        std::size_t size = 0;
    };

    Run& run_;
    PerThread<Waiting> waiting_;
    Array<std::uint64_t> pairs_; ///< Two nodes' counts share a word.
};

} // namespace actimax
