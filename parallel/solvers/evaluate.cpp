#include "core/sampling/live_arcs.hpp"
#include "core/strategy/prices.hpp"
#include "parallel/samples/simulator.hpp"
#include "parallel/solvers/backwards.hpp"
#include "parallel/solvers/problem.hpp"
#include "parallel/solvers/series.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace actimax {
namespace {

/// Where the (gamma, delta) rule gives up on a value that is nearly, but not exactly, 0.
constexpr std::uint64_t run_ceiling = 100'000'000;

/// Stages grow by a quarter, so the last overshoots by no more. The first has a few groups of runs.
constexpr std::uint64_t first_stage = std::uint64_t{4} * Cascades::group_size;

std::uint64_t next_stage(std::uint64_t runs) {
    const std::uint64_t groups = runs / 4 / Cascades::group_size;
    return runs + first_stage + groups * Cascades::group_size;
}

/// Runs cascades forwards.
class Forwards {
public:
    Forwards(Run& run, const GraphData& graph, std::span<const Seed> seeds,
             const EvaluateOptions& options)
        : graph_(graph), objective_(options.objective), seeds_(seeds),
          simulator_(run, graph, options.model, stream_key(options.seed, Purpose::simulation, 0)),
          range_(simulator_.range(seeds)) {
        // Sums of unequal strengths may differ in their last bits.
        range_.least.strength = std::min(range_.least.strength, range_.most.strength);
        simulated_.base = range_.least;
    }

    [[nodiscard]] std::uint64_t runs() const { return simulated_.runs(); }
    [[nodiscard]] std::uint64_t work() const { return simulated_.work; }

    void extend(std::uint64_t runs) { simulator_.extend(simulated_, seeds_, runs); }

    [[nodiscard]] Series spread() const {
        return {simulated_.nodes, range_.least.nodes, range_.most.nodes, 1};
    }

    [[nodiscard]] Series value() const {
        if (objective_ == Objective::influence) {
            return spread();
        }
        return {simulated_.strength, range_.least.strength, range_.most.strength,
                strength_unit(graph_)};
    }

private:
    const GraphData& graph_;
    Objective objective_;
    std::span<const Seed> seeds_;
    Simulator simulator_;
    OutcomeRange range_;
    Simulated simulated_;
};

/// Works in growing stages, so that a limit leaves the best result of those that are complete.
class Evaluator {
public:
    Evaluator(Run& run, const Scope& scope, std::vector<Seed> seeds, const EvaluateOptions& options,
              double delta)
        : run_(run), scope_(scope), graph_(scope.graph()), seeds_(std::move(seeds)),
          options_(options), risk_(Risk::of(delta).split(2)) {}

    StoppedBy simulate_runs() {
        Forwards forwards(run_, graph_, seeds_, options_);
        while (forwards.runs() < options_.runs) {
            run_.monitor.report("simulating", forwards.runs(), options_.runs);
            forwards.extend(std::min(options_.runs, 2 * forwards.runs() + first_stage));
            result_ = {forwards.value().approximate(risk_), forwards.spread().approximate(risk_),
                       forwards.runs()};
        }
        return StoppedBy::converged;
    }

    /// Backwards wins where the plan reaches a fair share of the graph, and forwards where it can
    /// reach only little. They take turns by their work, and forwards starts with that of turning
    /// the graph round.
    StoppedBy reach_gamma() {
        const std::uint64_t turning = turning_work * graph_.arc_count();
        Backwards backwards(run_, scope_, seeds_, options_);
        std::optional<Forwards> forwards;
        while (result_.runs == 0 || error_of(result_.value) > *options_.gamma) {
            const bool forwards_left = !forwards || forwards->runs() < run_ceiling;
            const bool backwards_left = backwards.runs() < run_ceiling;
            if (backwards_left &&
                (!forwards_left ||
                 backwards.work() < turning + (forwards ? forwards->work() : 0))) {
                add_stage(backwards, backward_stages_);
            } else if (forwards_left) {
                add_stage(forwards ? *forwards : forwards.emplace(run_, graph_, seeds_, options_),
                          forward_stages_);
            } else {
                return StoppedBy::samples;
            }
        }
        return StoppedBy::converged;
    }

    [[nodiscard]] const Evaluation& result() const { return result_; }

private:
    /// Turning an arc round, finding the range and a first stage take about as long as this many
    /// steps of a backward search.
    static constexpr std::uint64_t turning_work = 8;

    /// The least gamma for which the estimate is within 1 +- gamma of every value in its interval.
    static double error_of(const Estimate& value) {
        if (value.low == value.high) {
            return 0;
        }
        return value.low > 0
                   ? std::max(value.estimate / value.low - 1, 1 - value.estimate / value.high)
                   : std::numeric_limits<double>::infinity();
    }

    template <typename Way> void add_stage(Way& way, std::uint64_t& stages) {
        run_.monitor.report("simulating", way.runs(), 0);
        way.extend(std::min(run_ceiling, next_stage(way.runs())));
        const Risk risk = risk_.split(2).of_try(++stages);
        const Estimate value = way.value().proved(risk);
        const auto rank = [](const Estimate& of) {
            return std::pair(error_of(of), of.high - of.low);
        };
        if (result_.runs == 0 || rank(value) <= rank(result_.value)) {
            result_ = {value, way.spread().proved(risk), way.runs()};
        }
    }

    Run& run_;
    const Scope& scope_;
    const GraphData& graph_;
    std::vector<Seed> seeds_;
    const EvaluateOptions& options_;
    Risk risk_; ///< For each of the value and the spread.
    std::uint64_t forward_stages_ = 0;
    std::uint64_t backward_stages_ = 0;
    Evaluation result_;
};

void check(const EvaluateOptions& options) {
    if (options.gamma && !(*options.gamma > 0 && *options.gamma < 1)) {
        throw InputError(
            fmt::format("gamma is {}; give --gamma a number between 0 and 1", *options.gamma));
    }
    if (!options.gamma && options.runs == 0) {
        throw InputError("no runs were asked for; give --runs a positive number");
    }
}

} // namespace

Evaluation evaluate(const Strategy& strategy, const Plan& plan, const EvaluateOptions& options,
                    const Control& control) {
    check(options);
    const GraphData& graph = strategy.graph().data();
    const double delta = resolve_delta(options.delta, options.ell, graph.arc_count());
    const StrategyData& actions = strategy.data();
    const Scope scope(graph, options.campaign);
    const std::vector<Spending> spending = resolve_plan(actions, plan);
    const double spent = Prices(actions, options.campaign.costs).of(spending);
    const std::vector<Spending> given =
        resolve_plan(actions, options.campaign.given.value_or(Plan{}));
    Run run(control, graph.bytes() + actions.bytes() + scope.bytes());
    check_weights(graph, options.model, run.workers);
    Evaluator evaluator(run, scope, seed_chances(actions, together(actions, given, spending)),
                        options, delta);
    StoppedBy ended = StoppedBy::converged;
    const std::optional<StoppedBy> limit = run.within_limits(
        [&] { ended = options.gamma ? evaluator.reach_gamma() : evaluator.simulate_runs(); });
    Evaluation result = evaluator.result();
    if (limit && result.runs == 0) {
        run.fail(*limit);
    }
    result.spent = spent;
    result.delta = delta;
    result.stopped_by = limit.value_or(ended);
    result.threads = run.workers.count();
    result.seconds = run.monitor.seconds();
    if (options.gamma && result.stopped_by != StoppedBy::converged) {
        result.notices.push_back(fmt::format(
            "{} runs did not reach the relative error {}; the interval holds all the same",
            result.runs, *options.gamma));
    }
    return result;
}

} // namespace actimax
