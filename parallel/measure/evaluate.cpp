#include "core/math/rounding.hpp"
#include "core/sampling/live_arcs.hpp"
#include "core/strategy/prices.hpp"
#include "core/strategy/purse.hpp"
#include "core/strategy/restrictions.hpp"
#include "core/strategy/row_bytes.hpp"
#include "parallel/measure/backwards.hpp"
#include "parallel/measure/delta.hpp"
#include "parallel/measure/forwards.hpp"
#include "parallel/measure/remainder.hpp"
#include "parallel/measure/series.hpp"
#include "parallel/runtime/watched_loops.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

/// Where the (gamma, delta) rule gives up on a value that is nearly, but not exactly, 0.
constexpr std::uint64_t run_ceiling = 100'000'000;

/// Stages grow by a quarter, so the last overshoots by no more. The first has a few groups of runs.
constexpr std::uint64_t first_stage = std::uint64_t{4} * group_size;

std::uint64_t next_stage(std::uint64_t runs) {
    const std::uint64_t groups = runs / 4 / group_size;
    return runs + first_stage + groups * group_size;
}

/// Works in growing stages, so that a limit leaves the best result of those that are complete.
class Evaluator {
public:
    Evaluator(Run& run, const Scope& scope, std::vector<Seed> seeds, const EvaluateOptions& options,
              double delta)
        : run_(run), scope_(scope), graph_(scope.graph()), seeds_(std::move(seeds)),
          options_(options), risk_(Risk::of(delta).split(2)) {}

    /// With gamma, the value is the proved one, and these runs add only the rounds and the nodes.
    void simulate_runs() {
        EvaluateOptions fixed = options_;
        fixed.gamma.reset();
        Forwards forwards(run_, scope_, seeds_, fixed);
        while (forwards.runs() < options_.runs) {
            run_.monitor.report("simulating", forwards.runs(), options_.runs);
            forwards.extend(std::min(options_.runs, 2 * forwards.runs() + first_stage));
            result_.nodes = forwards.nodes();
            result_.by_round = forwards.by_round();
            if (result_.outcomes.values.size() < forwards.kept()) {
                result_.outcomes.values = forwards.outcomes();
            }
            detailed_runs_ = forwards.runs();
            if (!options_.gamma) {
                result_.value = forwards.value().approximate(risk_);
                result_.spread = forwards.spread().approximate(risk_);
                result_.runs = forwards.runs();
            }
        }
    }

    /// Backwards wins where the plan reaches a fair share of the graph, and forwards where it can
    /// reach only little. They take turns by their work, and forwards starts with that of turning
    /// the graph round. Where that does not fit the memory, backwards goes on alone.
    void reach_gamma() {
        const std::uint64_t turning = turning_work * graph_.arc_count();
        Backwards backwards(run_, scope_, seeds_, options_);
        std::optional<Forwards> forwards;
        bool fits = true;
        while (!has_reached_gamma()) {
            const bool forwards_left = fits && (!forwards || forwards->runs() < run_ceiling);
            const bool backwards_left = backwards.runs() < run_ceiling;
            if (backwards_left &&
                (!forwards_left ||
                 backwards.work() < turning + (forwards ? forwards->work() : 0))) {
                add_stage(backwards, backward_stages_);
            } else if (forwards_left) {
                fits = add_forward_stage(forwards);
            } else {
                return;
            }
        }
    }

    /// `limit` is what cut the work short, if anything did.
    Evaluation finish(std::optional<StoppedBy> limit) {
        if (limit && result_.runs == 0) {
            run_.fail(*limit);
        }
        const bool short_of_gamma = options_.gamma && !has_reached_gamma();
        result_.stopped_by = limit.value_or(
            short_of_gamma ? StoppedBy::samples : run_.held_by.value_or(StoppedBy::converged));
        if (run_.held_by) {
            result_.notices.emplace_back(
                "forward runs did not fit the memory, so the value comes from samples alone");
        }
        if (short_of_gamma) {
            result_.notices.push_back(fmt::format(
                "{} runs did not reach the relative error {}; the interval holds all the same",
                result_.runs, *options_.gamma));
        }
        if (options_.gamma && options_.nodes && detailed_runs_ < options_.runs) {
            result_.notices.push_back(
                fmt::format("the nodes and rounds come from {} of the {} runs that were asked for",
                            detailed_runs_, options_.runs));
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] bool has_reached_gamma() const {
        return result_.runs > 0 && error_of(result_.value) <= *options_.gamma;
    }

    /// Turning an arc round, finding the range and a first stage take about as long as this many
    /// steps of a backward search.
    static constexpr std::uint64_t turning_work = 4;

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

    /// Says whether there was memory for it.
    bool add_forward_stage(std::optional<Forwards>& forwards) {
        const bool fits = run_.fits_memory([&] {
            add_stage(forwards ? *forwards : forwards.emplace(run_, scope_, seeds_, options_),
                      forward_stages_);
        });
        if (!fits) {
            forwards.reset();
            run_.held_by = StoppedBy::memory;
        }
        return fits;
    }

    Run& run_;
    const Scope& scope_;
    const GraphData& graph_;
    std::vector<Seed> seeds_;
    const EvaluateOptions& options_;
    Risk risk_; ///< For each of the value and the spread.
    std::uint64_t forward_stages_ = 0;
    std::uint64_t backward_stages_ = 0;
    std::uint64_t detailed_runs_ = 0;
    Evaluation result_;
};

void check(const EvaluateOptions& options) {
    if (options.gamma && !(*options.gamma > 0 && *options.gamma < 1)) {
        throw InputError(fmt::format("gamma is {}; give ", *options.gamma) + mention("gamma") +
                         " a number between 0 and 1");
    }
    if ((!options.gamma || options.nodes) && options.runs == 0) {
        throw InputError("no runs were asked for; give " + mention("runs") + " a positive number");
    }
}

/// About what the sampler takes, and a simulation with its cascades and its out-arcs.
double bytes_of_tables(const GraphData& graph, bool simulates) {
    constexpr double cascade_bytes_a_node = 48;
    const std::uint64_t out_arcs =
        graph.info.undirected ? 0 : graph.in_offsets.bytes() + graph.tails.bytes();
    return table_bytes(graph) +
           (simulates ? static_cast<double>(out_arcs) + cascade_bytes_a_node * graph.node_count
                      : 0);
}

/// Puts back what the remainder has left out.
void add_active(Evaluation& result, const Remainder& remainder, bool with_nodes) {
    const auto count = static_cast<double>(remainder.active().size());
    const auto raise = [](double& value, double by) { value = tidy(value + by); };
    for (double Interval::* end : {&Interval::estimate, &Interval::low, &Interval::high}) {
        raise(result.value.*end, remainder.already());
        raise(result.spread.*end, count);
    }
    for (RoundTotal& total : result.by_round) {
        raise(total.value, remainder.already());
        raise(total.spread, count);
    }
    for (double& value : result.outcomes.values) {
        raise(value, remainder.already());
    }
    raise(result.already, remainder.already());
    if (with_nodes && !result.by_round.empty()) {
        result.nodes.insert(result.nodes.begin(), remainder.active().size(), {});
        std::ranges::transform(remainder.active(), result.nodes.begin(),
                               [](NodeId node) { return NodeReach{.node = node, .active = 1}; });
    }
}

void note_money_for_active(Evaluation& result, const StrategyData& strategy,
                           std::span<const Spending> plan, const Campaign& campaign) {
    const std::vector<ActionId> idle = actions_on_active(strategy, campaign);
    const auto count = std::ranges::count_if(plan, [&](Spending spent) {
        return spent.amount > 0 && std::ranges::binary_search(idle, spent.action);
    });
    if (count > 0) {
        result.notices.push_back(fmt::format(
            "the money for {} of the plan's actions wins nobody, since it goes to nodes "
            "that are active already",
            count));
    }
}

} // namespace

double Outcomes::quantile(double share) const {
    // 5% of 2000 runs is 100 of them, however it is rounded.
    const double count = std::ceil(share * static_cast<double>(values.size()) * (1 - step_slack));
    return values.at(static_cast<std::size_t>(std::max(count, 1.0)) - 1);
}

double Outcomes::share_reaching(double value) const {
    return static_cast<double>(values.end() - std::ranges::lower_bound(values, value)) /
           static_cast<double>(values.size());
}

Evaluation evaluate(const Strategy& strategy, const Plan& plan, const EvaluateOptions& options,
                    const Control& control) {
    check(options);
    const GraphData& graph = strategy.graph().data();
    const double delta = resolve_delta(options.delta, options.ell, graph.arc_count());
    const StrategyData& actions = strategy.data();
    Remainder remainder(graph, options.campaign, options.model, options.objective);
    const std::vector<Spending> spending = resolve_plan(actions, plan);
    const double spent = Prices(actions, options.campaign.costs).of(spending);
    const std::vector<Spending> given =
        resolve_plan(actions, options.campaign.given.value_or(Plan{}));
    Run run(control,
            remainder.bytes() + actions.bytes() + bytes_of(plan) + bytes_of(options.campaign));
    std::vector<Seed> seeds = seed_chances(actions, together(actions, given, spending));
    std::erase_if(seeds, [&](Seed seed) {
        return std::ranges::binary_search(remainder.active(), seed.node);
    });
    const Scope& scope = remainder.scope();
    Evaluator evaluator(run, scope, std::move(seeds), options, delta);
    run.foresee(graph.node_count, bytes_of_tables(graph, !options.gamma || options.nodes) +
                                      remainder.foreseen_bytes());
    double total = 0;
    Evaluation result = evaluator.finish(run.within_limits([&] {
        remainder.cut(run);
        WatchedLoops loops(run);
        check_weights(scope.graph(), options.model, loops);
        total = options.objective == Objective::activity ? scope.total_strength(loops)
                                                         : scope.total_weight();
        if (options.gamma) {
            evaluator.reach_gamma();
        }
        if (!options.gamma || options.nodes) {
            evaluator.simulate_runs();
        }
    }));
    add_active(result, remainder, options.nodes);
    note_money_for_active(result, actions, spending, options.campaign);
    result.total = tidy(remainder.already() + total);
    result.spent = spent;
    result.delta = delta;
    result.threads = run.workers.count();
    result.seconds = run.monitor.seconds();
    return result;
}

} // namespace actimax
