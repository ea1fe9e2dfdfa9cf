#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "commands/picture.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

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
    session.expect_output(Format::csv);
    const Strategy strategy = load_problem(session);
    Seconds seconds{.load = session.seconds()};
    const Solution solution = solve(strategy, arguments.solve, session.control());
    seconds.add(solution.seconds);
    session.console.notices(messages_of(solution.notices, solution.notice_options));

    std::optional<Network> network;
    if (!arguments.report.empty()) {
        const double start = session.seconds();
        network = picture_of(session, strategy, solution);
        seconds.report = session.seconds() - start;
    }
    const Graph& graph = strategy.graph();
    const auto run = [&] { return session.account(seconds); };
    session.publish(
        {[&](std::ostream& out) { out << solve_text(session, graph, solution, run()); },
         [&](std::ostream& out) { write_solve_json(out, arguments, graph, solution, run); },
         [&](std::ostream& out) { write_plan(solution.plan, out); },
         [&](std::ostream& out) {
             out << solve_report(arguments, graph, solution, network, run());
         }});
}

} // namespace actimax::app
