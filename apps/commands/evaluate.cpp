#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/tables.hpp>

#include <fmt/format.h>

#include <sstream>

namespace actimax::app {
namespace {

std::string estimate_text(const Estimate& value, const std::string& unit) {
    return fmt::format("{} expected {} ({}; standard error {})", figure(value.estimate), unit,
                       range(value), figure(value.standard_error));
}

std::string evaluation_text(const Session& session, const Evaluation& evaluation) {
    const Arguments& arguments = session.arguments;
    const EvaluateOptions& options = arguments.evaluate;
    const std::string early = early_end(evaluation.stopped_by);
    const std::string level = confidence(evaluation.delta);
    return field("Value", estimate_text(evaluation.value, unit_of(arguments))) +
           (!counts_nodes(arguments)
                ? field("Spread", estimate_text(evaluation.spread, "active nodes"))
                : "") +
           field("Runs", grouped(evaluation.runs) + (early.empty() ? "" : "; " + early)) +
           field("Intervals", options.gamma
                                  ? "proved, with " + level + " confidence"
                                  : session.spelled("approximate, at " + level + "; " +
                                                    mention("gamma") + " gives proved ones"));
}

} // namespace

void run_evaluate(Session& session) {
    const Arguments& arguments = session.arguments;
    const bool host_has_plan = session.host != nullptr && session.host->plan;
    if (!host_has_plan) {
        require_file(session, "plan", arguments.plan, remedy_for_missing_plan(session));
    }
    const Strategy strategy = load_problem(session);
    std::vector<std::string> doubts;
    const Plan plan = host_has_plan ? *session.host->plan
                                    : load_plan_with_notices(arguments.plan, strategy, doubts,
                                                             {.encoding = arguments.load.encoding});
    session.console.notices(messages_of(doubts));
    const double load_seconds = session.seconds();
    EvaluateOptions options = arguments.evaluate;
    options.nodes |= !arguments.report.empty();
    const Evaluation evaluation = evaluate(strategy, plan, options, session.control());
    const Run run = session.account({.load = load_seconds, .evaluate = evaluation.seconds});
    session.console.notices(messages_of(evaluation.notices));

    const Graph& graph = strategy.graph();
    Results results{heading_text(arguments, graph) +
                        field("Plan", fmt::format("{:.10g} spent on {}", evaluation.spent,
                                                  counted(plan.size(), "action"))) +
                        "\n" + evaluation_text(session, evaluation) +
                        field("Time", run_summary(run)),
                    evaluate_json(arguments, graph, evaluation, run)};
    if (!arguments.output.empty()) {
        std::ostringstream nodes;
        write_nodes(evaluation.nodes, graph, nodes);
        results.table = std::move(nodes).str();
    }
    results.nodes = evaluation.nodes;
    if (!arguments.report.empty()) {
        results.page = evaluate_report(arguments, strategy, plan, evaluation);
    }
    session.publish(results);
}

} // namespace actimax::app
