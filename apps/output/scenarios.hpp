#pragma once

// What `compare --probabilities` finds, and its tables.

#include "output/records.hpp"
#include "output/table.hpp"
#include "request/arguments.hpp"

namespace actimax::app {

struct ScenarioPlan {
    std::string planned_for; ///< A probability, or the name of a plan of the user's.
    Plan plan;
    std::optional<Guarantee> guarantee{}; ///< Under its own probability. The user's have none.
    double spent = 0;
    bool obeys = true; ///< See `NamedPlan`.
    /// Under each of the probabilities. Only a limit leaves one out.
    std::vector<std::optional<Estimate>> values{};
};

struct Scenarios {
    std::vector<std::string> probabilities; ///< As --probability takes them.
    /// One for each probability, unless a limit left the last out, and then the user's.
    std::vector<ScenarioPlan> plans;
    /// Under each of the probabilities: the value of the active nodes and the given plan alone.
    std::vector<double> starts;
    double budget = 0;
    double step = 0;
    double delta = 0;
    StoppedBy stopped_by = StoppedBy::converged;
    Run run;

    /// What a plan adds under a probability, over what the plan adds that was made for it.
    [[nodiscard]] std::optional<double> share_of_own(const ScenarioPlan& plan,
                                                     std::size_t under) const;

    /// The least of those, if none is missing.
    [[nodiscard]] std::optional<double> worst_share(const ScenarioPlan& plan) const;

    /// Whether a plan keeps to the budget and to the campaign.
    [[nodiscard]] bool is_eligible(const ScenarioPlan& plan) const;

    /// Of those that do, the first with the largest worst share. Null if a limit left a value out.
    [[nodiscard]] const ScenarioPlan* safest() const;

    /// "the plan for wc keeps at least 97% ...". Empty without a safest plan.
    [[nodiscard]] std::string verdict() const;

    /// A row for each plan, and a column for each probability.
    [[nodiscard]] Table table() const;

    /// A line for each value.
    [[nodiscard]] std::string csv(const Arguments& arguments, const Graph& graph) const;
};

} // namespace actimax::app
