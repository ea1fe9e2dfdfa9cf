#pragma once

#include "parallel/bounds/doses.hpp"
#include "parallel/samples/arena.hpp"

namespace actimax {

/// A byte for each row of a sample, which is 0 unless it takes the pair cut.
using PairedRows = Array<std::uint8_t>;

/// A sample is worth at most the sum of h over C, plus that over A times that over B. Over some
/// rows, this adds up to a quadratic function of the listed actions' doses, in samples.
class PairMatrix {
public:
    struct Terms {
        double linear; ///< Times the action's dose.
        double square; ///< Times its square.
        std::span<const Listed> partners;
        /// For each partner, the bits of a float: the factor of the two doses' product. The
        /// partner has the same, and the two stand for one term.
        const std::uint32_t* weights;
    };

    PairMatrix(Run& run, const PoolIndex& index, const Doses& doses, const PairedRows& paired);

    [[nodiscard]] double constant() const { return constant_; }
    const Terms& operator[](Listed listed) const { return terms_[listed]; }

    /// The partners of all actions together.
    [[nodiscard]] std::uint64_t entry_count() const { return entry_count_; }

private:
    Arena arena_;
    Array<Terms> terms_;
    double constant_ = 0;
    std::uint64_t entry_count_ = 0;
};

} // namespace actimax
