#pragma once

#include "parallel/measure/series.hpp"
#include "parallel/measure/simulator.hpp"

namespace actimax {

/// Scores a plan by running its cascades.
class Forwards {
public:
    /// `scope` and `seeds` must outlive it. A limit leaves it of no further use.
    Forwards(Run& run, const Scope& scope, std::span<const Seed> seeds,
             const EvaluateOptions& options);

    [[nodiscard]] std::uint64_t runs() const { return simulated_.runs(); }
    [[nodiscard]] std::size_t kept() const { return simulated_.value.kept.size(); }
    [[nodiscard]] std::uint64_t work() const { return simulated_.work; }

    void extend(std::uint64_t runs) { simulator_.extend(simulated_, seeds_, runs); }

    [[nodiscard]] Series value() const;
    [[nodiscard]] Series spread() const;

    /// For options without gamma.
    [[nodiscard]] std::vector<RoundTotal> by_round() const;

    /// The same. They are in rising order.
    [[nodiscard]] std::vector<double> outcomes() const;

    /// The same, and empty unless they ask for nodes.
    [[nodiscard]] std::vector<NodeReach> nodes() const;

private:
    Run& run_;
    std::span<const Seed> seeds_;
    Array<NodeTally> tallies_;
    std::size_t most_kept_;
    Lease kept_;
    Simulator simulator_;
    OutcomeRange range_;
    Simulated simulated_;
};

} // namespace actimax
