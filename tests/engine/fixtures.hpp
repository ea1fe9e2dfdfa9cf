#pragma once

#include "core/math/estimators.hpp"
#include "oracle.hpp"
#include "parallel/solvers/selection.hpp"

#include <actimax/actimax.hpp>

#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace actimax::test {

inline constexpr std::array models{Model::ic, Model::lt};

inline constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20U;

inline const Probes no_probes;

/// Five standard errors of a frequency, and a little for counts too small to be normal.
inline double frequency_tolerance(double chance, double draws) {
    return 5 * std::sqrt(chance * (1 - chance) / draws) +
           (chance > 0 && chance < 1 ? 4 / draws : 0);
}

/// With the arcs' own probabilities, unless `probability` names others.
Graph graph_of(const oracle::Arcs& arcs, const std::string& probability = {});

/// Every node has an arc. Probabilities, of which some are 0 or 1, and strengths are unequal.
oracle::Arcs random_arcs(Random& random, unsigned nodes, unsigned arcs, Model model);

/// Sparse enough that most nodes are in too few samples to be listed.
oracle::Arcs hub_arcs(Random& random, unsigned nodes, double probability);

enum class Kind : std::uint8_t { personal, seeds, one_node, segments, custom };
inline constexpr std::array kinds{Kind::personal, Kind::seeds, Kind::one_node, Kind::segments,
                                  Kind::custom};

/// The tests' own statement of a target's curve.
double chance_of(const Target& target, double amount);

/// A strategy, and beside it the tests' own statement of what it means.
struct Offering {
    Strategy strategy;
    double step;
    std::vector<std::string> names;
    std::vector<unsigned> capacities;
    std::function<std::vector<double>(const std::vector<double>& amounts)> h;

    [[nodiscard]] std::vector<double> h_of(const Plan& plan) const;
    [[nodiscard]] std::vector<double> h_of_steps(const std::vector<unsigned>& steps) const;
};

/// `count` is the number of actions, for the kinds that leave it open.
Offering random_offering(Random& random, const Graph& graph, Kind kind, unsigned count);

/// What it takes to draw samples from a graph.
struct Sampling {
    Sampling(Graph sampled, Model model, SampleKind kind, unsigned threads = 1,
             const Campaign& campaign = {}, const Tuning& policy = {});

    /// On the selector's first pool.
    Selection select(const Lattice& lattice, const std::vector<Quantity>& quantities,
                     const Pool& pool, const Probes& probes = no_probes, double tolerance = 0);

    Graph graph;
    Control control;
    Tuning tuning;
    Run run;
    Scope scope;
    std::unique_ptr<LiveArcs> live_arcs;
    SampleSource source;
};

std::vector<Seed> seeds_of(const std::vector<double>& h);

/// Each node's bulk, by its number.
std::vector<std::uint32_t> node_bulks(const Sampling& sampling);

/// A pool's sum under h, from the formulas and nothing else. Any seed covers a flooded sample.
double pool_sum(const Pool& pool, Quantity quantity, const std::vector<double>& h);

/// Everything in a solution that must not depend on the threads, to the last bit.
std::string answer_of(const Solution& solution);

} // namespace actimax::test
