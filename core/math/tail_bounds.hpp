#pragma once

#include <cstdint>

namespace actimax {

/// Sums over independent draws of one random variable.
struct Moments {
    std::uint64_t count = 0;
    double sum = 0;
    double squares = 0;

    [[nodiscard]] double mean() const { return count > 0 ? sum / static_cast<double>(count) : 0; }

    /// The unbiased estimate.
    [[nodiscard]] double variance() const;

    [[nodiscard]] double standard_error() const;

    void add(double value) {
        ++count;
        sum += value;
        squares += value * value;
    }

    Moments& operator+=(const Moments& other) {
        count += other.count;
        sum += other.sum;
        squares += other.squares;
        return *this;
    }
};

/// A probability of failure, held as ln(1 / delta) so that no share of it underflows.
struct Risk {
    double log_inverse;

    static Risk of(double delta);

    /// One of `parts` equal shares.
    [[nodiscard]] Risk split(double parts) const;

    /// The share of the n-th of any number of tries, counted from 1: 1 / (n (n + 1)).
    [[nodiscard]] Risk of_try(std::uint64_t n) const;
};

struct Limits {
    double low;
    double high;
};

/// Limits on the mean of a variable in [0, 1], which both hold except with the given risk.
/// The number of draws must be fixed before the first.
Limits confidence_limits(const Moments& draws, Risk risk);

/// An upper limit on the mean of a variable in [0, 1] whose first `count` draws add up to no more
/// than `sum`. Except with the given risk it holds for all counts at once, so a pool may grow by
/// any rule and be asked any number of times. For draws in tours, the counts are the tours' ends.
double anytime_upper_limit(double sum, std::uint64_t count, Risk risk);

/// A lower limit on the mean of a variable that is never negative, however large it may be. It too
/// holds for all counts at once.
double anytime_lower_limit(const Moments& draws, Risk risk);

/// The same from above, for a variable in [0, 1]. Unlike a sum alone, it gains by a small variance.
double anytime_upper_limit(const Moments& draws, Risk risk);

/// The draws of a variable in [0, 1] that would give their mean this relative standard error.
double samples_for(Moments draws, double relative_error);

/// The z that a standard normal variable exceeds with the given risk.
double normal_quantile(Risk risk);

/// ln C(actions + steps, steps), which bounds the logarithm of the number of plans.
double log_plan_count(std::uint64_t actions, std::uint64_t steps);

} // namespace actimax
