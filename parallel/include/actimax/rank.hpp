#pragma once

#include <actimax/solve.hpp>

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <vector>

namespace actimax {

struct RankOptions {
    Model model = Model::ic;
    std::uint64_t runs = 1000;
    std::uint64_t seed = 1;
    /// Counts only who is active within so many rounds of spreading. The seed is round 0.
    std::optional<std::uint32_t> rounds{};
};

/// The mean number of nodes that end active, itself included, when a node is the only seed.
struct NodeSpread {
    NodeId node = 0;
    double spread = 0;
    double standard_error = 0; ///< 0 after a single run.
};

struct Ranking {
    std::vector<NodeSpread> nodes; ///< All of them, largest spread first.
    std::uint64_t runs = 0;        ///< Fewer than were asked for, if a limit ended the call.
    StoppedBy stopped_by = StoppedBy::converged;
};

/// Every node's spread. All nodes meet the same live arcs in a run, so their errors are correlated.
Ranking rank(const Graph& graph, const RankOptions& options = {}, const Control& control = {});

/// Writes `node,spread,standard_error` rows, with labels that a spreadsheet shows as text.
void write_ranking(std::span<const NodeSpread> nodes, const Graph& graph, std::ostream& out);

struct Degrees {
    double mean = 0; ///< Arcs for each node.
    std::uint64_t largest_in = 0;
    std::uint64_t largest_out = 0;
    /// The probability from which cascades would flood a random graph with these degrees:
    /// <k> / (<k^2> - <k>) if every arc has its reverse, and else <k> / <k_in k_out>. Nothing if
    /// no arc leads on to another.
    std::optional<double> epidemic_threshold{};
};

Degrees degrees_of(const Graph& graph, const Control& control = {});

} // namespace actimax
