#pragma once

// Whom a plan reaches, for `solve` and `evaluate`. The text, the JSON and the report share it.

#include "output/table.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

struct Reach {
    /// It has no runs if a solve had no use for one, or a limit left no room.
    Evaluation evaluation;
    bool has_nodes = false;           ///< Whether it counted by node.
    std::vector<GroupReach> groups{}; ///< Empty without --group-by, or without the nodes.
    /// For each action of the plan, the name of the one person whom it targets, or empty text.
    /// There are none if the table of people has no names.
    std::vector<std::string> names{};

    [[nodiscard]] bool has_outcomes() const { return !evaluation.outcomes.values.empty(); }
};

struct Percentile {
    const char* name;
    double share;
};

inline constexpr std::array<Percentile, 5> percentiles{
    {{"p5", 0.05}, {"p25", 0.25}, {"p50", 0.5}, {"p75", 0.75}, {"p95", 0.95}}};

/// A value beyond what the active nodes are `already` worth.
Interval added_to(double already, const Interval& value);

/// The least share that a plan is proved to add, of what the best plan adds to the active nodes.
double added_ratio(const Solution& solution);

/// "9 in 10 single campaigns end between ...". There must be outcomes.
std::string outcome_summary(const Outcomes& outcomes);

/// Whether the target is proved to be reached, and the budget below which no plan can.
std::string target_summary(const Solution& solution);

/// That budget, rounded down.
std::string least_budget(const TargetResult& target);

/// The percentage of single campaigns that reach a target, rounded down.
std::string share_reaching(const Outcomes& outcomes, double target);

/// What a table calls a group. The nodes that are in none have a row too.
std::string group_name(const GroupReach& group);

/// The `most` largest groups in their order, under the name of their `column`.
Table group_table(std::span<const GroupReach> groups, const std::string& column, std::size_t most);

/// The first `most` allocations, with the names and the contributions if there are any.
Table plan_table(const Plan& plan, std::span<const std::string> names,
                 std::span<const double> contributions, std::size_t most);

} // namespace actimax::app
