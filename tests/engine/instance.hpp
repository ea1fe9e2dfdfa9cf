#pragma once

#include "fixtures.hpp"

namespace actimax::test {

/// One bit for each part of a campaign.
enum Feature : std::uint8_t {
    audience = 1,
    costs = 2,
    given = 4,
    rounds = 8,
    every_feature = 15, ///< Of those above, which leave the graph and the actions as they are.
    active = 16,
    excluded = 32,
    included = 64,
};

/// A tiny problem, with its exact answers.
class Instance {
public:
    Instance(Random& random, Kind kind, Model model, unsigned features = 0);

    /// Under a plan and the given one together.
    [[nodiscard]] std::vector<double> h_of(const Plan& plan) const;
    [[nodiscard]] double value(const Plan& plan) const;
    [[nodiscard]] oracle::Values values(const std::vector<double>& h) const { return exact_.at(h); }
    [[nodiscard]] double cost(const Plan& plan) const;

    /// Calls `visit` with every plan within the budget and the caps.
    void for_each_plan(const std::function<void(const Plan&)>& visit) const;

    /// What the active nodes are worth alone, and all together.
    [[nodiscard]] double already() const;
    [[nodiscard]] double total() const;

    [[nodiscard]] bool allows(const Plan& plan) const;
    [[nodiscard]] double optimum() const;
    [[nodiscard]] bool claims_hold(const Solution& solution) const;

    oracle::Arcs arcs;
    Offering offering;
    SolveOptions options;

private:
    [[nodiscard]] std::size_t number_of(const std::string& action) const;
    oracle::Scope draw_campaign(Random& random, unsigned features);
    void draw_active(Random& random, oracle::Scope& scope);
    void draw_restrictions(Random& random, unsigned features, unsigned active_nodes);
    [[nodiscard]] double value_at(const std::vector<double>& h) const;

    std::vector<double> prices_;
    std::vector<double> given_;
    std::vector<double> included_;
    std::vector<bool> is_closed_;
    oracle::Exact exact_;
};

/// With any objective and campaign, to be solved coarsely but with claims that seldom fail.
Instance any_rough_problem(Random& random);

struct ClippedSolve {
    Solution solution;
    double total;   ///< The value if everyone were active.
    bool has_clips; ///< Whether the last epoch had sides beyond its quota.
};

/// The certified method, from these first limits.
ClippedSolve solve_from(const Instance& instance, WalkLimits limits);

/// The same with so few samples and so low a quota that most are clipped.
ClippedSolve solve_with_tiny_quotas(Instance& instance, Random& random);

/// A plan's first steps.
Plan plan_of(std::span<const std::string> order, double step);

} // namespace actimax::test
