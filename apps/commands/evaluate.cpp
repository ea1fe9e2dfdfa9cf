#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "commands/picture.hpp"
#include "commands/recorded.hpp"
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

Plan read_plan(Session& session, const Strategy& strategy) {
    std::vector<std::string> doubts;
    Recorded recorded;
    TableReading reading = table_reading(session);
    reading.recorded = &recorded;
    Plan plan = load_plan_with_notices(session.arguments.plan, strategy, doubts, reading);
    session.console.notices(messages_of(doubts));
    session.console.notices(differences(recorded, session.arguments, strategy.graph()));
    return plan;
}

struct Score {
    Evaluation evaluation;
    bool has_nodes = false;
    std::exception_ptr lack_of_nodes{}; ///< Why there is no table for --nodes.
};

/// Counting by node takes memory that the value does not need, and must not be what loses it.
Score score(Session& session, const Strategy& strategy, const Plan& plan) {
    EvaluateOptions& options = session.arguments.evaluate;
    const bool wants_table = options.nodes;
    options.nodes |= !session.arguments.report.empty();
    Score found{.has_nodes = options.nodes};
    try {
        found.evaluation = evaluate(strategy, plan, options, session.control());
        if (wants_table || !options.nodes || options.gamma ||
            found.evaluation.stopped_by != StoppedBy::memory) {
            return found;
        }
    } catch (const LimitError&) {
        if (!options.nodes || session.stop_reason() || (wants_table && session.host != nullptr)) {
            throw;
        }
        found.lack_of_nodes = wants_table ? std::current_exception() : nullptr;
    }
    options.nodes = found.has_nodes = false;
    found.evaluation.nodes = std::vector<NodeReach>();
    try {
        found.evaluation = evaluate(strategy, plan, options, session.control());
    } catch (const LimitError&) {
        if (found.evaluation.runs == 0) {
            throw;
        }
    }
    return found;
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
    const Plan plan = host_has_plan ? std::move(*session.host->plan) : read_plan(session, strategy);
    Seconds seconds{.load = session.seconds()};
    Score found = score(session, strategy, plan);
    const Evaluation& evaluation = found.evaluation;
    seconds.evaluate = session.seconds() - seconds.load;
    session.console.notices(messages_of(evaluation.notices));

    std::optional<Network> network;
    if (!arguments.report.empty()) {
        network = picture_of(session, strategy, plan, evaluation, found.has_nodes);
        seconds.report = session.seconds() - seconds.load - seconds.evaluate;
    }
    const Graph& graph = strategy.graph();
    const auto run = [&] { return session.account(seconds); };
    Outputs outputs{
        [&](std::ostream& out) {
            out << heading_text(arguments, graph)
                << field("Plan", fmt::format("{:.10g} spent on {}", evaluation.spent,
                                             counted(plan.size(), "action")))
                << '\n'
                << evaluation_text(session, evaluation) << field("Time", run_summary(run()));
        },
        [&](std::ostream& out) { write_evaluate_json(out, arguments, graph, evaluation, run); },
        [&](std::ostream& out) { write_nodes(evaluation.nodes, graph, out); },
        [&](std::ostream& out) {
            out << evaluate_report(arguments, graph, plan, evaluation, network);
        }};
    if (found.lack_of_nodes) {
        session.console.notice("the memory was enough for the value, but not for " +
                               mention("nodes") + ", which is not written");
        outputs.table.reset();
    }
    session.publish(outputs);
    if (found.lack_of_nodes) {
        std::rethrow_exception(found.lack_of_nodes);
    }
    if (session.host != nullptr) {
        session.host->results.nodes = std::move(found.evaluation.nodes);
    }
}

} // namespace actimax::app
