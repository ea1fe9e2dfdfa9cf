#include "commands/reach.hpp"

#include "commands/holdings.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <new>

namespace actimax::app {
namespace {

std::vector<std::string> names_in(const Plan& plan, const Strategy& strategy,
                                  const std::optional<People>& people) {
    std::vector<std::string> names;
    if (people && !people->names.empty()) {
        for (const Allocation& allocation : plan) {
            const std::vector<Target> targets = strategy.targets(allocation.action);
            names.push_back(targets.size() == 1 ? people->names.at(targets[0].node) : "");
        }
    }
    return names;
}

/// Tries again without the nodes if they did not fit.
void simulate(Session& session, const std::function<Evaluation()>& evaluate_plan, Reach& reach,
              std::exception_ptr& lack_of_nodes) {
    const Arguments& arguments = session.arguments;
    EvaluateOptions& options = session.arguments.evaluate;
    const bool wants_table = options.nodes;
    options.nodes |= arguments.wants_charts() || !arguments.group_by.empty();
    try {
        reach.evaluation = evaluate_plan();
        if (wants_table || !options.nodes || options.gamma ||
            reach.evaluation.stopped_by != StoppedBy::memory) {
            reach.has_nodes = options.nodes;
            return;
        }
    } catch (const LimitError&) {
        if (!options.nodes || session.stop_reason() || (wants_table && session.host != nullptr)) {
            throw;
        }
        lack_of_nodes = wants_table ? std::current_exception() : nullptr;
    }
    options.nodes = false;
    reach.evaluation.nodes = std::vector<NodeReach>();
    try {
        reach.evaluation = evaluate_plan();
    } catch (const LimitError&) {
        if (reach.evaluation.runs == 0) {
            throw;
        }
    }
}

/// A solve needs less precision of them than `evaluate` gives, and large graphs have long cascades.
std::uint64_t affordable_runs(const Arguments& arguments, const Graph& graph,
                              const Solution& solution) {
    constexpr std::uint64_t arcs_times_runs = 500'000'000;
    constexpr std::uint64_t fewest_runs = 128; // A chance's standard error is then under 0.05.
    // A sample's entry takes about as long as twenty arcs of a run, so this is a fifth of the
    // solve.
    constexpr double arcs_an_entry = 4;
    constexpr double fewest_for_percentiles = 256; // About a dozen then lie in each tail.
    const std::uint64_t runs =
        std::clamp(arcs_times_runs / graph.arc_count(), fewest_runs, arguments.evaluate.runs);
    const double added = solution.value.estimate - solution.already;
    if (arguments.wants_charts() || !arguments.group_by.empty() || added <= 0) {
        return runs;
    }
    const double arcs_a_run =
        static_cast<double>(graph.arc_count()) * added / (solution.total - solution.already);
    const double in_passing =
        std::max(arcs_an_entry * static_cast<double>(solution.sample_entries) / arcs_a_run,
                 fewest_for_percentiles);
    return static_cast<std::uint64_t>(std::min(in_passing, static_cast<double>(runs)));
}

void add_groups(Session& session, Reach& reach) {
    const Arguments& arguments = session.arguments;
    if (arguments.group_by.empty()) {
        return;
    }
    if (reach.has_nodes && reach.has_outcomes()) {
        reach.groups = reach_by_group(arguments.people.value(), reach.evaluation.nodes);
    } else {
        session.console.notice("a limit left no room for the groups of " + mention("group-by"));
    }
}

} // namespace

Reach reach_of(Session& session, const Strategy& strategy, const Plan& plan,
               std::exception_ptr& lack_of_nodes) {
    const Arguments& arguments = session.arguments;
    Reach reach;
    simulate(
        session, [&] { return evaluate(strategy, plan, arguments.evaluate, session.control()); },
        reach, lack_of_nodes);
    add_groups(session, reach);
    reach.names = names_in(plan, strategy, arguments.people);
    return reach;
}

Reach reach_of(Session& session, const Strategy& strategy, const Solution& solution) {
    // A judgement: the simulation can end early with a result, and choosing a picture cannot.
    constexpr double share_of_time = 0.75;
    const Arguments& arguments = session.arguments;
    Reach reach{.names = names_in(solution.plan, strategy, arguments.people)};
    if (!solution.target && arguments.group_by.empty() && !arguments.wants_charts() &&
        !arguments.has_runs) {
        return reach;
    }
    EvaluateOptions& options = session.arguments.evaluate;
    if (!arguments.has_runs) {
        options.runs = affordable_runs(arguments, strategy.graph(), solution);
    }
    const auto evaluate_plan = [&] {
        Control control = session.control(bytes_beside_plan(solution));
        control.time_limit *= share_of_time;
        return evaluate(strategy, solution.plan, options, control);
    };
    session.console.set_task("outcomes");
    try {
        std::exception_ptr no_table_is_wanted;
        simulate(session, evaluate_plan, reach, no_table_is_wanted);
    } catch (const LimitError&) {     // NOLINT(bugprone-empty-catch): both end in the notice.
    } catch (const std::bad_alloc&) { // NOLINT(bugprone-empty-catch)
    }
    if (!reach.has_outcomes()) {
        session.console.notice("a limit left no room to simulate the plan's outcomes");
    }
    add_groups(session, reach);
    return reach;
}

} // namespace actimax::app
