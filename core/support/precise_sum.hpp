#pragma once

#include <cmath>

namespace actimax {

/// A sum that keeps what each addition rounds away (Knuth's two-sum). Unlike `long double`, it has
/// the same bits on every processor.
class PreciseSum {
public:
    explicit PreciseSum(double start = 0) : rounded_(start) {}

    void operator+=(double term) {
        const double sum = rounded_ + term;
        const double taken = sum - rounded_;
        const double lost = (rounded_ - (sum - taken)) + (term - taken);
        // An infinite sum loses nothing, but would make this NaN.
        lost_ += std::isfinite(sum) ? lost : 0;
        rounded_ = sum;
    }

    [[nodiscard]] double value() const { return rounded_ + lost_; }

private:
    double rounded_;
    double lost_ = 0;
};

} // namespace actimax
