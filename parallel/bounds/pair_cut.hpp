#pragma once

#include "parallel/bounds/pair_matrix.hpp"

#include <cmath>

namespace actimax {

/// What an action at dose g carries of a quadratic function: g (linear + square g + toll m), where
/// m is the money that it leaves for its partners.
struct PairLoad {
    double linear = 0;
    double square = 0;
    double toll = 0;

    [[nodiscard]] double at(double dose, double money_left) const {
        return dose * (linear + square * dose + toll * money_left);
    }

    void move_towards(const PairLoad& other, double share) {
        *this = {std::lerp(linear, other.linear, share), std::lerp(square, other.square, share),
                 std::lerp(toll, other.toll, share)};
    }
};

/// The pair cut on the rows whose multipliers are all 0. No plan of listed actions is worth more on
/// those than the constant plus its actions' loads, in samples.
struct PairCut {
    Doses doses;
    double constant = 0;
    Array<PairLoad> loads;
};

} // namespace actimax
