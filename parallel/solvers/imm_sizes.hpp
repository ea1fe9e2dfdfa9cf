#pragma once

#include "parallel/solvers/problem.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace actimax {

/// The pool sizes of IMM (Tang, Shi and Xiao) on a lattice, with values as shares of the total.
/// Each of the two bounds gets half of delta, and halves it again between sizing and selection.
class ImmSizes {
public:
    explicit ImmSizes(const Problem& problem)
        : epsilon_(problem.options.epsilon), risk_(Risk::of(problem.delta).split(4)),
          log_plans_(
              log_plan_count(problem.lattice.strategy().action_count(), problem.lattice.steps())),
          guesses_(std::max(10, static_cast<int>(std::bit_width(problem.graph.arc_count() +
                                                                problem.graph.node_count)))) {}

    /// Sizing guesses that the optimum is 1/2, 1/4, ... this many times.
    [[nodiscard]] int guesses() const { return guesses_; }

    /// 1 + epsilon': the factor by which a pool that tests a guess may overstate a value.
    [[nodiscard]] double overstatement() const { return 1 + std::numbers::sqrt2 * epsilon_; }

    /// The paper's lambda' / y.
    [[nodiscard]] double to_test(double guess) const {
        const double slack = overstatement() - 1;
        return (2 + 2 * slack / 3) * (log_plans_ + risk_.split(guesses_).log_inverse) /
               (slack * slack * guess);
    }

    /// The paper's lambda* / LB.
    [[nodiscard]] double to_select(double optimum_at_least) const {
        const double log_term = risk_.split(2).log_inverse;
        const double root =
            greedy_ratio * std::sqrt(log_term) + std::sqrt(greedy_ratio * (log_plans_ + log_term));
        return 2 * root * root / (epsilon_ * epsilon_ * optimum_at_least);
    }

private:
    double epsilon_;
    Risk risk_;
    double log_plans_;
    int guesses_;
};

} // namespace actimax
