// The probes only add to every gain, so each of these ceilings holds for the samples alone.

#include "parallel/bounds/greedy_ceiling.hpp"

#include "parallel/runtime/watched_loops.hpp"
#include "parallel/search/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

constexpr double no_ceiling = std::numeric_limits<double>::infinity();

/// Coverage is stored in single precision, and each step may round it.
double rounded_up(double ceiling, const Lattice& lattice) {
    return ceiling * (1 + (lattice.steps() + 128.0) * 0x1p-23);
}

/// The next step of an action that has had `steps` - 1 more than the plan. Gains are for the price.
struct FurtherStep {
    double gain;
    Listed action;
    Steps steps;
    double total; ///< Of all `steps`.

    friend bool operator<(const FurtherStep& left, const FurtherStep& right) {
        return Offer{left.gain, left.action} < Offer{right.gain, right.action};
    }
};

std::vector<FurtherStep> first_steps(PlanState& state, double above) {
    const PoolIndex& index = state.index();
    Array<double> offers(state.run().memory, index.size());
    if (has_one_node_actions(index.lattice().strategy())) {
        Array<std::uint64_t> pulls(state.run().memory, index.nodes().size());
        sweep_offers(state, Quantity::upper, pulls, offers);
    } else {
        WatchedLoops(state.run()).for_each(index.size(), [&](std::size_t piece) {
            const auto listed = static_cast<Listed>(piece);
            if (state.can_take(listed)) {
                offers[listed] = state.gain(Quantity::upper, listed) / state.price(listed);
            }
        });
    }
    std::vector<FurtherStep> steps;
    for (Listed listed = 0; listed < index.size(); ++listed) {
        if (offers[listed] > above) {
            steps.push_back({offers[listed], listed, 1, offers[listed]});
        }
    }
    return steps;
}

FurtherStep after(PlanState& state, FurtherStep step) {
    const auto [gain, listed, steps, before] = step;
    double total = 0;
    if (state.index().target_count(listed) > 1) {
        total = state.gain(Quantity::upper, listed, steps + 1) / state.price(listed);
    } else {
        const double chance = *state.chances(listed, steps);
        total = before * (*state.chances(listed, steps + 1) / chance);
    }
    return {total - before, listed, steps + 1, total};
}

/// The upper bound is DR-submodular, so no plan beats this one by more than the largest further
/// gains that a whole budget buys, the last in part.
double by_further_gains(PlanState& state, double unlisted) {
    std::vector<FurtherStep> heap = first_steps(state, unlisted);
    std::make_heap(heap.begin(), heap.end());
    double sum = 0;
    double left = state.index().lattice().budget();
    while (left > 0 && !heap.empty() && heap.front().gain > unlisted) {
        state.run().check();
        std::pop_heap(heap.begin(), heap.end());
        const FurtherStep step = heap.back();
        heap.pop_back();
        sum += step.gain * std::min(left, state.price(step.action));
        left -= state.price(step.action);
        if (left > 0 && step.steps < state.room(step.action)) {
            heap.push_back(after(state, step));
            std::push_heap(heap.begin(), heap.end());
        }
    }
    return sum + std::max(left, 0.0) * unlisted;
}

/// The sum of the largest gains before any step, where an action is one node and takes one step.
/// That is tight if seeds seldom share a sample.
double by_first_gains(const PoolIndex& index, double unlisted) {
    const Lattice& lattice = index.lattice();
    if (lattice.largest_capacity() > 1 || lattice.is_priced() || !lattice.free_seeds().empty() ||
        !has_one_node_actions(lattice.strategy())) {
        return no_ceiling;
    }
    const auto weight = [&](NodeId node) {
        return first_weight(Quantity::upper, index.counts(node));
    };
    std::vector<double> gains(std::max<std::size_t>(index.size(), lattice.steps()), unlisted);
    for (Listed listed = 0; listed < index.size(); ++listed) {
        gains[listed] = std::max(unlisted, gain_ceiling(lattice, index.action(listed), weight));
    }
    const auto last = gains.begin() + lattice.steps();
    std::ranges::nth_element(gains, last, std::greater{});
    return std::accumulate(gains.begin(), last, 0.0);
}

double by_upper_bound(GreedyRun& finished) {
    Greedy& greedy = *finished.best.greedy;
    PlanState& state = greedy.state();
    const Lattice& lattice = state.index().lattice();
    const double value = state.values(Quantity::upper).sum;
    const double by_gains = std::min(value + by_further_gains(state, finished.left_out),
                                     by_first_gains(state.index(), finished.left_out));
    // Greedy's guarantee is for a run that no action could have bettered, and for equal prices.
    if (finished.left_out > greedy.least_gain() || lattice.is_priced() || finished.tolerance > 0) {
        return by_gains;
    }
    const double steps = lattice.steps();
    return std::min(by_gains, (value + state.probe_gain()) / (1 - std::pow(1 - 1 / steps, steps)));
}

/// With a single step, greedy has tried every listed plan.
double by_trying_all(const GreedyRun& finished) {
    const Greedy& greedy = *finished.best.greedy;
    if (!greedy.state().index().lattice().is_one_step() || finished.tolerance > 0) {
        return no_ceiling;
    }
    return greedy.state().values(Quantity::activity).sum + greedy.state().probe_gain() +
           std::max(0.0, finished.left_out - greedy.least_step_gain());
}

} // namespace

double greedy_ceiling(Run& run, Search& search) {
    const PhaseTimer timer(run.seconds.select);
    const Lattice& lattice = search.index->lattice();
    const Pool& pool = search.index->pool();
    double ceiling = no_ceiling;
    for (GreedyRun& finished : search.runs) {
        if (finished.quantity != Quantity::lower) {
            finished.left_out = std::max(finished.left_out, finished.doubt.floor);
            const double on_rows = finished.quantity == Quantity::upper ? by_upper_bound(finished)
                                                                        : by_trying_all(finished);
            ceiling = std::min(ceiling, on_rows + finished.doubt.excess);
        }
    }
    const double flooded = static_cast<double>(pool.flooded()) * lattice.most_start_chance();
    return std::min(rounded_up(ceiling, lattice) + flooded, static_cast<double>(pool.size()));
}

} // namespace actimax
