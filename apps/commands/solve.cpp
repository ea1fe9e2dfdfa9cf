#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "commands/picture.hpp"
#include "commands/reach.hpp"
#include "commands/rivals.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <cmath>

namespace actimax::app {
namespace {

std::string spending_text(const Session& session, const Solution& solution, const Reach& reach) {
    const Arguments& arguments = session.arguments;
    const double budget = arguments.solve.budget;
    return field("Plan", fmt::format("{}{} spent on {}, in steps of {}", solution.spent,
                                     std::isinf(budget) ? "" : " of " + exact(budget),
                                     counted(solution.plan.size(), "action"), solution.step)) +
           plan_text(solution.plan, reach, solution.contributions,
                     arguments.output.empty() ? session.phrases().for_the_whole_plan
                                              : "the output file has them all");
}

std::string value_text(const Session& session, const Solution& solution, const Reach& reach) {
    const Arguments& arguments = session.arguments;
    std::string text =
        field("Value", fmt::format("{} expected {} ({}); the interval is of the mean",
                                   figure(solution.value.estimate), unit_of(arguments),
                                   range(solution.value)));
    if (!arguments.solve.campaign.active.empty()) {
        text += field("Added", fmt::format("{}; at least {} of what the best plan adds",
                                           added_summary(solution.already, solution.value),
                                           proved(added_ratio(solution))));
    }
    if (solution.given) {
        text += field("Given", given_summary(*solution.given, solution.value));
    }
    if (solution.target) {
        text += field("Target", target_summary(solution));
    }
    if (reach.has_outcomes()) {
        const Outcomes& outcomes = reach.evaluation.outcomes;
        const std::string runs = counted(outcomes.values.size(), "simulated campaign");
        const std::string origin =
            solution.target ? fmt::format("{} of {} reach the target",
                                          share_reaching(outcomes, solution.target->value), runs)
                            : "from " + runs;
        const Message for_more = arguments.has_runs ? "" : "; " + mention("runs") + " gives more";
        text += field("Outcomes", outcome_summary(outcomes)) +
                field("", session.spelled(origin + for_more));
    }
    return text;
}

std::string solve_text(const Session& session, const Graph& graph, const Solution& solution,
                       const Reach& reach, const Run& run) {
    const Arguments& arguments = session.arguments;
    const std::string early = early_end(solution.stopped_by);
    const std::string ending = solution.stopped_by == StoppedBy::converged ? "converged"
                               : early.empty() ? "stopped at its sample count"
                                               : early + ", with the best plan so far";
    return heading_text(arguments, graph) + "\n" + spending_text(session, solution, reach) + "\n" +
           groups_text(arguments, reach) + value_text(session, solution, reach) +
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
    session.note_ending(solution.stopped_by);

    const double solved = session.seconds();
    const Reach reach = reach_of(session, strategy, solution);
    seconds.evaluate += reach.has_outcomes() ? session.seconds() - solved : 0;

    std::optional<Network> network;
    std::optional<Rivals> rivals;
    if (arguments.wants_charts()) {
        const double start = session.seconds();
        network = picture_of(session, strategy, solution.plan, reach);
        rivals = rivals_of(session, strategy, solution, reach);
        seconds.report = session.seconds() - start;
    }
    const Graph& graph = strategy.graph();
    const auto run = [&] { return session.account(seconds); };
    session.publish(
        {[&](std::ostream& out) { out << solve_text(session, graph, solution, reach, run()); },
         [&](std::ostream& out) { write_solve_json(out, arguments, graph, solution, reach, run); },
         [&](std::ostream& out) { write_plan(solution.plan, out); },
         [&] { return solve_report(arguments, graph, solution, reach, network, rivals, run()); }});
}

} // namespace actimax::app
