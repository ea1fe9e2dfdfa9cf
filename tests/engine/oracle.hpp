#pragma once

// Exact answers for tiny graphs, by enumerating realizations, seed sets and plans.
// It uses none of the library's code.

#include <cstddef>
#include <functional>
#include <vector>

namespace oracle {

struct Arc {
    unsigned tail;
    unsigned head;
    double probability;
    double strength = 1;
};

using Arcs = std::vector<Arc>;

struct Values {
    double lower = 0;
    double activity = 0;
    double upper = 0;
    double spread = 0;
    double influence = 0; ///< The weight of the active nodes.
};

/// Who counts, and until when.
struct Scope {
    std::vector<double> weights; ///< By node; empty if all are 1.
    unsigned rounds = ~0U;
    /// A bit for each node that a finished cascade has won. Only the realizations count in which
    /// they win no other.
    unsigned active = 0;
};

class Exact {
public:
    /// The nodes are 0 up to the largest that an arc names.
    Exact(const Arcs& arcs, bool threshold_model, Scope scope = {});

    [[nodiscard]] unsigned node_count() const { return nodes_; }

    /// The expected values if node u is a seed with chance h[u].
    [[nodiscard]] Values at(const std::vector<double>& h) const;

    /// That of the realizations that count.
    [[nodiscard]] double chance() const { return chance_; }

private:
    void add_realization(const Arcs& arcs, unsigned live, double chance);

    Scope scope_;
    unsigned nodes_ = 0;
    double chance_ = 0;
    std::vector<Values> by_seed_set_;
};

/// Calls `visit` with every way to give at most `steps` steps to actions of these capacities.
void for_each_plan(const std::vector<unsigned>& capacities, unsigned steps,
                   const std::function<void(const std::vector<unsigned>&)>& visit);

} // namespace oracle
