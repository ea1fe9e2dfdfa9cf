// The certified method: greedy on a growing pool until its best plan holds up on fresh samples,
// and a ceiling on the optimum from the same pool.

#include "parallel/certificate/certificate.hpp"
#include "parallel/solvers/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// On samples of one set the three quantities are the same.
std::vector<Quantity> quantities_of(const Problem& problem) {
    if (problem.is_influence()) {
        return {Quantity::upper};
    }
    return {Quantity::lower, Quantity::activity, Quantity::upper};
}

double certify(const Workbench& bench, const PoolIndex& index) {
    const PhaseTimer timer(bench.run.seconds.certify);
    const auto passes = static_cast<unsigned>(
        std::clamp(24 * std::sqrt(0.1 / bench.problem.options.epsilon), 10.0, 100.0));
    const StepList& best = bench.board.contenders()[bench.board.leader()].steps;
    return activity_ceiling(bench.run, index, tune_multipliers(bench.run, index, best, passes));
}

} // namespace

StoppedBy solve_certified(const Workbench& bench) {
    const std::vector<Quantity> quantities = quantities_of(bench.problem);
    Scoreboard& board = bench.board;
    Pool pool(bench.run, bench.source, {Purpose::selection});
    Selector selector(bench.run, bench.problem.lattice, quantities);
    Schedule schedule(bench);
    while (true) {
        pool.grow_to(schedule.samples());
        const Selection selection = selector.select(pool);
        double ceiling = selection.upper_ceiling;
        board.limit_optimum(ceiling, pool.size());

        std::vector<Contender> contenders;
        for (std::size_t index = 0; index < quantities.size(); ++index) {
            contenders.push_back(board.contender(quantities[index], selection.plans[index].steps));
        }
        board.validate(std::move(contenders), pool.size());

        if (schedule.review(pool, selection)) {
            ceiling = std::min(ceiling, certify(bench, *selection.index));
            board.limit_optimum(ceiling, pool.size());
        }
        if (const std::optional<StoppedBy> reason = schedule.advance(ceiling)) {
            return *reason;
        }
    }
}

} // namespace actimax
