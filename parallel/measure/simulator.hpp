#pragma once

#include "core/math/tail_bounds.hpp"
#include "core/simulation/cascade.hpp"
#include "core/simulation/yardstick.hpp"
#include "parallel/measure/out_arcs.hpp"

#include <deque>

namespace actimax {

struct Outcome {
    double value = 0; ///< In the simulator's unit.
    double spread = 0;
};

struct OutcomeRange {
    Outcome least;
    Outcome most;
};

/// One quantity in a series of runs.
struct Observations {
    double base = 0; ///< Taken off each, so that a small variance is not lost beside a large value.
    Moments draws;
    std::vector<double> by_round; ///< What each round added, in all the runs. Only if timed.
    std::size_t most_kept = 0;
    std::vector<double> kept{}; ///< The first runs' own outcomes.
};

/// The outcomes of consecutive runs of one plan.
struct Simulated {
    Observations value{}; ///< In the simulator's unit.
    Observations spread{};
    std::span<NodeTally> tallies{}; ///< One for each node, or none. The runs must be timed.
    std::uint64_t work = 0;  ///< About in proportion to the time, and the same on any threads.
    std::uint64_t first = 0; ///< The number of the first run in the stream.

    [[nodiscard]] std::uint64_t runs() const { return spread.draws.count; }
};

struct SimulatorOptions {
    Model model = Model::ic;
    Objective objective = Objective::activity;
    std::uint64_t stream = 0;
    bool timed = false; ///< Whether to find what happens in which round.
};

/// Forward simulation on all threads. Run i of a stream has the same luck for every plan.
/// A limit leaves the simulator, and the outcomes that it was adding to, of no further use.
class Simulator {
public:
    /// `scope` must outlive it. Throws InputError if its audience leaves nothing to gain.
    Simulator(Run& run, const Scope& scope, const SimulatorOptions& options);
    ~Simulator();
    Simulator(const Simulator&) = delete;
    Simulator& operator=(const Simulator&) = delete;

    /// Goes on until `so_far` has `runs` runs.
    void extend(Simulated& so_far, std::span<const Seed> seeds, std::uint64_t runs);

    /// What every run lies within.
    OutcomeRange range(std::span<const Seed> seeds);

    [[nodiscard]] double unit() const { return yardstick_.unit(); }

private:
    struct Scratch;
    class Hands;

    Run& run_;
    std::uint64_t stream_;
    Yardstick yardstick_;
    OutArcs out_arcs_;
    std::unique_ptr<Scratch> scratch_;
    std::deque<Cascades> lanes_; ///< Each has one group of runs in flight.
};

} // namespace actimax
