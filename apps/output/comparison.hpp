#pragma once

// What `compare` finds, and its tables.

#include "output/records.hpp"
#include "output/table.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

/// What a solver says about the plan that it chose.
struct Proof {
    double lower_bound = 0;
    double upper_bound = 0;
    Guarantee guarantee;
    StoppedBy stopped_by = StoppedBy::converged;
};

struct ComparisonRow {
    double budget = 0;
    std::string algorithm;
    Plan plan;
    std::optional<double> seconds{}; ///< To make the plan, unless it is the user's.
    std::optional<Proof> proof{};    ///< Baselines have none.
    std::uint64_t seed = 0;
    Estimate value{};
};

/// One algorithm at one budget, over its seeds.
struct RowSummary {
    double budget = 0;
    std::string algorithm;
    std::size_t seeds = 0;
    /// The mean, from the lowest to the highest. A comparison of one seed keeps its intervals.
    Interval value;
    std::optional<double> deviation{}; ///< Of one seed's value, if there are several.
    std::optional<double> seconds{};   ///< The mean.
    std::optional<Proof> proof{};      ///< The mean bounds, with the weakest guarantee.
};

struct Comparison {
    std::vector<ComparisonRow> rows;     ///< By budget, then by algorithm, then by seed.
    std::vector<std::string> algorithms; ///< In their order, with the names of the user's plans.
    bool is_repeated = false;
    std::optional<double> already{}; ///< The value of the active nodes, if there are any.
    double step = 0;
    double delta = 0;
    StoppedBy stopped_by = StoppedBy::converged;
    Run run;

    [[nodiscard]] std::vector<RowSummary> summaries() const;

    /// A row for each summary.
    [[nodiscard]] Table table() const;

    /// A line for each row.
    [[nodiscard]] std::string csv(const Arguments& arguments, const Graph& graph) const;
};

} // namespace actimax::app
