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
#include <unordered_map>

namespace actimax::app {
namespace {

/// The plan after `part` of `parts` of its steps. A plan that fills everything has no order of
/// steps, and is cut by actions.
Plan beginning_of(const Solution& solution, std::size_t part, std::size_t parts) {
    const auto first_part = [&](const auto& all) {
        return std::span(all).first(all.size() * part / parts);
    };
    if (solution.order.empty()) {
        const std::span<const Allocation> kept = first_part(solution.plan);
        return {kept.begin(), kept.end()};
    }
    std::unordered_map<std::string_view, double> steps;
    for (const std::string& action : first_part(solution.order)) {
        ++steps[action];
    }
    Plan plan;
    for (const auto& [action, amount] : solution.plan) {
        if (steps.contains(action)) {
            plan.push_back({action, std::min(amount, steps[action] * solution.step)});
        }
    }
    return plan;
}

/// Value against budget spent; nothing if a limit cuts it short.
std::vector<CurvePoint> value_curve(const Strategy& strategy, const Solution& solution,
                                    Session& session) {
    // A chart needs less precision than `evaluate` gives, and large graphs have long cascades.
    EvaluateOptions options = session.arguments.evaluate;
    options.runs = std::clamp<std::uint64_t>(50'000'000 / strategy.graph().arc_count(), 200, 2000);
    const std::size_t parts = std::min<std::size_t>(
        10, solution.order.empty() ? solution.plan.size() : solution.order.size());
    session.console.set_task("report");
    std::vector<CurvePoint> curve;
    try {
        for (std::size_t part = 1; part <= parts; ++part) {
            const Plan plan = beginning_of(solution, part, parts);
            CurvePoint point{.value = evaluate(strategy, plan, options, session.control()).value};
            for (const Allocation& allocation : plan) {
                point.spent += allocation.amount;
            }
            curve.push_back(point);
        }
    } catch (const LimitError&) {
        session.console.notice("a limit left no room for the report's chart of value against "
                               "budget spent");
        curve.clear();
    }
    return curve;
}

std::string plan_text(const Solution& solution, const Arguments& arguments) {
    constexpr std::size_t most_rows = 25;
    const Plan& plan = solution.plan;
    std::string text = field("Plan", fmt::format("{} of {} spent on {}, in steps of {}",
                                                 solution.spent, arguments.solve.budget,
                                                 counted(plan.size(), "action"), solution.step)) +
                       (plan.empty() ? "" : plan_table(plan, most_rows).text());
    if (plan.size() > most_rows) {
        text += fmt::format("  and {} more, with at most {} each; {}\n",
                            grouped(plan.size() - most_rows), plan[most_rows].amount,
                            arguments.output.empty() ? "-o FILE writes the whole plan"
                                                     : "the output file has them all");
    }
    return text;
}

std::string solve_text(const Arguments& arguments, const Graph& graph, const Solution& solution,
                       const Run& run) {
    const std::string early = early_end(solution.stopped_by);
    const std::string ending = solution.stopped_by == StoppedBy::converged ? "converged"
                               : early.empty() ? "stopped at its sample count"
                                               : early + ", with the best plan so far";
    return heading_text(arguments, graph) + "\n" + plan_text(solution, arguments) + "\n" +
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
    session.console.notices(solution.notices);

    const Graph& graph = strategy.graph();
    Results results{solve_text(arguments, graph, solution, run)};
    if (arguments.json) {
        results.json = solve_json(arguments, graph, solution, run);
    }
    if (!arguments.output.empty()) {
        std::ostringstream plan;
        write_plan(solution.plan, plan);
        results.table = plan.str();
    }
    if (!arguments.report.empty()) {
        results.page =
            solve_report(arguments, graph, solution, value_curve(strategy, solution, session), run);
    }
    session.publish(results);
}

} // namespace actimax::app
