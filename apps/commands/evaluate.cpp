#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "commands/picture.hpp"
#include "commands/reach.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/error.hpp>
#include <actimax/tables.hpp>

#include <fmt/format.h>

#include <exception>

namespace actimax::app {
namespace {

std::string estimate_text(const Estimate& value, const std::string& unit) {
    return fmt::format("{} expected {} ({}; standard error {})", figure(value.estimate), unit,
                       range(value), figure(value.standard_error));
}

std::string evaluation_text(const Session& session, const Reach& reach) {
    const Evaluation& evaluation = reach.evaluation;
    const Arguments& arguments = session.arguments;
    const EvaluateOptions& options = arguments.evaluate;
    const std::string early = early_end(evaluation.stopped_by);
    const std::string level = confidence(evaluation.delta);
    return field("Value", estimate_text(evaluation.value, unit_of(arguments))) +
           (options.campaign.active.empty()
                ? ""
                : field("Added", added_summary(evaluation.already, evaluation.value))) +
           (!counts_nodes(arguments)
                ? field("Spread", estimate_text(evaluation.spread, "active nodes"))
                : "") +
           (reach.has_outcomes() ? field("Outcomes", outcome_summary(evaluation.outcomes)) : "") +
           field("Runs", grouped(evaluation.runs) + (early.empty() ? "" : "; " + early)) +
           field("Intervals", options.gamma
                                  ? "of the mean; proved, with " + level + " confidence"
                                  : session.spelled("of the mean; approximate, at " + level + "; " +
                                                    mention("gamma") + " gives proved ones"));
}

} // namespace

void run_evaluate(Session& session) {
    const Arguments& arguments = session.arguments;
    session.expect_output(Format::csv);
    const bool host_has_plan = session.host != nullptr && session.host->plan;
    if (!host_has_plan) {
        require_file(session, "plan", arguments.plan, remedy_for_missing_plan(session));
    }
    const Strategy strategy = load_problem(session);
    const Plan plan = host_has_plan ? std::move(*session.host->plan)
                                    : read_plan(session, arguments.plan, strategy);
    Seconds seconds{.load = session.seconds()};
    std::exception_ptr lack_of_nodes;
    Reach reach = reach_of(session, strategy, plan, lack_of_nodes);
    const Evaluation& evaluation = reach.evaluation;
    seconds.evaluate = session.seconds() - seconds.load;
    session.console.notices(messages_of(evaluation.notices));
    session.note_ending(evaluation.stopped_by);

    std::optional<Network> network;
    if (arguments.wants_charts()) {
        network = picture_of(session, strategy, plan, reach);
        seconds.report = session.seconds() - seconds.load - seconds.evaluate;
    }
    const Graph& graph = strategy.graph();
    const auto run = [&] { return session.account(seconds); };
    Outputs outputs{
        [&](std::ostream& out) {
            out << heading_text(arguments, graph)
                << field("Plan", fmt::format("{:.10g} spent on {}", evaluation.spent,
                                             counted(plan.size(), "action")))
                << (reach.names.empty() ? "" : plan_text(plan, reach, {}, "the plan has them all"))
                << '\n'
                << groups_text(arguments, reach) << evaluation_text(session, reach)
                << field("Time", run_summary(run()));
        },
        [&](std::ostream& out) { write_evaluate_json(out, arguments, graph, reach, run); },
        [&](std::ostream& out) { write_nodes(evaluation.nodes, graph, out); },
        [&] { return evaluate_report(arguments, graph, plan, reach, network); }};
    if (lack_of_nodes) {
        session.console.notice("the memory was enough for the value, but not for " +
                               mention("nodes") + ", which is not written");
        outputs.table.reset();
    }
    session.publish(outputs);
    if (lack_of_nodes) {
        std::rethrow_exception(lack_of_nodes);
    }
    if (session.host != nullptr) {
        session.host->results.nodes = std::move(reach.evaluation.nodes);
    }
}

} // namespace actimax::app
