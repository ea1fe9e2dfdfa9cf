#pragma once

#include "fixtures.hpp"

namespace actimax::test {

/// One bit for each part of a campaign.
enum Feature : std::uint8_t { audience = 1, costs = 2, given = 4, rounds = 8, every_feature = 15 };

/// A tiny problem, with its exact answers.
class Instance {
public:
    Instance(Random& random, Kind kind, Model model, unsigned features = 0);

    /// Under a plan and the given one together.
    [[nodiscard]] std::vector<double> h_of(const Plan& plan) const;
    [[nodiscard]] double value(const Plan& plan) const;
    [[nodiscard]] double cost(const Plan& plan) const;

    /// Calls `visit` with every plan within the budget and the caps.
    void for_each_plan(const std::function<void(const Plan&)>& visit) const;

    [[nodiscard]] bool allows(const Plan& plan) const;
    [[nodiscard]] double optimum() const;
    [[nodiscard]] bool claims_hold(const Solution& solution) const;

    oracle::Arcs arcs;
    Offering offering;
    SolveOptions options;

private:
    [[nodiscard]] std::size_t number_of(const std::string& action) const;
    oracle::Scope draw_campaign(Random& random, unsigned features);

    std::vector<double> prices_;
    std::vector<double> given_;
    oracle::Exact exact_;
};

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
