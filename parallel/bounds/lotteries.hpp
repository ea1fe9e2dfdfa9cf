#pragma once

#include "parallel/bounds/target_groups.hpp"

namespace actimax {

/// A lottery is over no steps, and up to this many amounts that are evenly spaced beyond the first
/// step: its rungs.
inline constexpr std::size_t most_rungs = 6;
template <typename T> using ByRung = std::array<T, most_rungs>;

struct Lottery {
    std::size_t rungs;
    ByRung<Steps> steps;
    ByRung<float> costs; ///< In steps of the typical price.
    ByRung<float> loads; ///< For each row. The tuning sets them before each move.
    ByRung<float> shares;
    float idle; ///< The share of no steps.
    float pace; ///< Scales its moves.
    float mean; ///< Of the cost.
    float last_move;
};

/// An action's lottery, in a form that outlives its index.
struct Favourite {
    ActionId action;
    float steps; ///< On average.
    ByRung<float> shares;
};

/// One for each listed action. Together they spend the budget on average: they are the primal side
/// of a tuning.
class Lotteries {
public:
    /// Near `start`, but with a little for every amount, since a share moves by multiplication.
    Lotteries(Run& run, const PoolIndex& index, const StepList& start);

    /// Moves most of the way to where an earlier tuning has ended, on any pool and for any budget.
    /// Returns how near the two budgets are: the smaller over the larger.
    double recall(const PoolIndex& index, std::span<const Favourite> earlier);

    Lottery& operator[](Listed listed) { return lotteries_[listed]; }
    const Lottery& operator[](Listed listed) const { return lotteries_[listed]; }

    /// Moves towards the amounts whose load is most above their price. Returns the share of the
    /// load by which the lotteries fell short of the best answer to those loads.
    double move(double stride);

    /// For loads of another kind than the last.
    void forget_price() { price_ = 0; }

    /// By action.
    [[nodiscard]] Array<float> mean_steps() const;

    /// By action too.
    [[nodiscard]] Array<Favourite> favourites(const PoolIndex& index) const;

    /// A share never falls below this, so that it can come back within a few passes.
    static constexpr float least_share = 1e-5F;

private:
    struct Demand {
        double cost = 0;
        double slope = 0; ///< How fast that falls as the price's logarithm rises.

        Demand& operator+=(const Demand& other);
    };

    Demand answer(Lottery& lottery, double price, double stride) const;
    [[nodiscard]] double shortfall() const;

    Run& run_;
    double budget_;
    Array<Lottery> lotteries_;
    double price_ = 0; ///< Of a step, in load for each row.
};

/// A node or a lottery takes about a tenth of a microsecond.
inline constexpr std::size_t lottery_grain = 256;

} // namespace actimax
