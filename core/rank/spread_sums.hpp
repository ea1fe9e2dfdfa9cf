#pragma once

#include "core/support/budget.hpp"

#include <cmath>

namespace actimax {

/// The other nodes that one node has reached, over the runs. The sums are whole numbers, so the
/// order of the runs does not matter.
class SpreadSum {
public:
    /// With no more runs than this, nothing below overflows.
    static constexpr std::uint64_t most_runs = 4'000'000'000;

    void add(std::uint64_t others) {
        sum_ += others;
        squares_ += Wide{others} * others;
    }

    void add(const SpreadSum& more) {
        sum_ += more.sum_;
        squares_ += more.squares_;
    }

    /// With the node itself.
    [[nodiscard]] double mean(std::uint64_t runs) const {
        return static_cast<double>(sum_ + runs) / static_cast<double>(runs);
    }

    [[nodiscard]] double standard_error(std::uint64_t runs) const {
        const auto scatter = static_cast<double>(squares_ * runs - Wide{sum_} * sum_);
        const auto count = static_cast<double>(runs);
        return runs > 1 ? std::sqrt(scatter / (count - 1)) / count : 0;
    }

private:
    __extension__ using Wide = unsigned __int128;

    Wide squares_;
    std::uint64_t sum_;
};

/// By node.
using SpreadSums = Array<SpreadSum>;

} // namespace actimax
