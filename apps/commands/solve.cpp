#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace actimax::app {
namespace {

/// How each node fares under the plan; nothing if a limit leaves no room to find out.
std::optional<Evaluation> simulate_reach(const Strategy& strategy, const Plan& plan,
                                         Session& session) {
    // A shade needs less precision than `evaluate` gives, and large graphs have long cascades.
    constexpr std::uint64_t arcs_times_runs = 500'000'000;
    constexpr std::uint64_t fewest_runs = 128; // A chance's standard error is then under 0.05.
    EvaluateOptions options = session.arguments.evaluate;
    options.runs =
        std::clamp(arcs_times_runs / strategy.graph().arc_count(), fewest_runs, options.runs);
    options.objective = Objective::influence; // The nodes fare alike, and no arcs are summed.
    options.nodes = true;
    session.console.set_task("report");
    try {
        return evaluate(strategy, plan, options, session.control());
    } catch (const LimitError&) {
        session.console.notice("a limit left no room for the report's picture of the network");
        return std::nullopt;
    }
}

std::string plan_text(const Solution& solution, const Session& session) {
    const Arguments& arguments = session.arguments;
    constexpr std::size_t most_rows = 25;
    const Plan& plan = solution.plan;
    std::string text = field("Plan", fmt::format("{} of {} spent on {}, in steps of {}",
                                                 solution.spent, arguments.solve.budget,
                                                 counted(plan.size(), "action"), solution.step)) +
                       plan_table(plan, most_rows).text();
    if (plan.size() > most_rows) {
        text += fmt::format("  and {} more, with at most {} each; {}\n",
                            grouped(plan.size() - most_rows), plan[most_rows].amount,
                            arguments.output.empty() ? session.phrases().for_the_whole_plan
                                                     : "the output file has them all");
    }
    return text;
}

std::string solve_text(const Session& session, const Graph& graph, const Solution& solution,
                       const Run& run) {
    const Arguments& arguments = session.arguments;
    const std::string early = early_end(solution.stopped_by);
    const std::string ending = solution.stopped_by == StoppedBy::converged ? "converged"
                               : early.empty() ? "stopped at its sample count"
                                               : early + ", with the best plan so far";
    return heading_text(arguments, graph) + "\n" + plan_text(solution, session) + "\n" +
           field("Value", fmt::format("{} expected {} ({})", figure(solution.value.estimate),
                                      unit_of(arguments), range(solution.value))) +
           (solution.given ? field("Given", given_summary(*solution.given, solution.value)) : "") +
           field("Guarantee", proof_summary(solution)) +
           field("Method", fmt::format("{}, {}; {}", word(arguments.solve.method),
                                       counted(solution.samples_drawn, "sample"), ending)) +
           field("Time", run_summary(run)) + field("", phase_summary(run.seconds));
}

} // namespace

void run_solve(Session& session) {
    const Arguments& arguments = session.arguments;
    const Strategy strategy = load_problem(session);
    Seconds seconds{.load = session.seconds()};
    const Solution solution = solve(strategy, arguments.solve, session.control());
    seconds.add(solution.seconds);
    const Run run = session.account(seconds);
    session.console.notices(messages_of(solution.notices, solution.notice_options));

    const Graph& graph = strategy.graph();
    Results results{solve_text(session, graph, solution, run)};
    if (arguments.json) {
        results.json = solve_json(arguments, graph, solution, run);
    }
    if (!arguments.output.empty()) {
        std::ostringstream plan;
        write_plan(solution.plan, plan);
        results.table = plan.str();
    }
    if (!arguments.report.empty()) {
        results.page = solve_report(arguments, strategy, solution,
                                    simulate_reach(strategy, solution.plan, session), run);
    }
    session.publish(results);
}

} // namespace actimax::app
