#include "commands/scenarios.hpp"

#include "commands/holdings.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

namespace actimax::app {
namespace {

bool needs_column(const std::string& probability) {
    return probability.starts_with("column:") || probability.starts_with("share:");
}

/// Holds one scenario's graph at a time, beside the one that was loaded.
class ScenarioMaker {
public:
    ScenarioMaker(Session& session, const Strategy& loaded, std::vector<Plan> own_plans)
        : session_(session), arguments_(session.arguments), loaded_(loaded),
          found_{.probabilities = arguments_.probabilities,
                 .starts = std::vector<double>(arguments_.probabilities.size()),
                 .budget = arguments_.solve.budget,
                 .step = arguments_.solve.step.value_or(loaded.default_step())} {
        seconds_.load = session.seconds();
        for (std::size_t index = 0; index < own_plans.size(); ++index) {
            add(found_.plans.end(), {.planned_for = arguments_.plans[index].name,
                                     .plan = std::move(own_plans[index]),
                                     .obeys = arguments_.plans[index].obeys});
        }
    }

    /// A limit ends the work with the plans and the values that are complete.
    Scenarios run() {
        const std::size_t count = found_.probabilities.size();
        try {
            // A plan can be scored under the earlier probabilities only in a second pass.
            for (std::size_t turn = 0; turn < 2 * count - 1; ++turn) {
                visit(turn % count);
            }
        } catch (const LimitError& error) {
            if (solved_ == 0) {
                throw;
            }
            found_.stopped_by = session_.stop_reason().value_or(StoppedBy::memory);
            session_.console.notice("some values are missing: " + error.message());
        }
        for (const ScenarioPlan& plan : found_.plans) {
            if (!found_.is_eligible(plan)) {
                session_.console.notice(fmt::format(
                    "{}: the plan cannot be the safest, since it {}", plan.planned_for,
                    plan.obeys ? "spends more than the budget" : "breaks the campaign's rules"));
            }
        }
        found_.run = session_.account(seconds_);
        return std::move(found_);
    }

private:
    void add(std::vector<ScenarioPlan>::iterator place, ScenarioPlan plan) {
        plan.values.resize(found_.probabilities.size());
        found_.plans.insert(place, std::move(plan));
    }

    void visit(std::size_t under) {
        const std::string& probability = found_.probabilities[under];
        session_.console.set_task("probability " + probability);
        try {
            const double start = session_.seconds();
            const Strategy strategy = strategy_under(probability);
            seconds_.load += session_.seconds() - start;
            kept_ = &strategy.data() == &loaded_.data()
                        ? 0
                        : bytes_of(loaded_.graph(), arguments_.load);
            if (under == solved_) {
                if (const Campaign& campaign = arguments_.evaluate.campaign;
                    campaign.given || !campaign.active.empty()) {
                    found_.starts[under] =
                        score(strategy, {}, "the campaign without a plan").value.estimate;
                }
                make_plan(strategy, probability);
            }
            for (ScenarioPlan& plan : found_.plans) {
                if (!plan.values[under]) {
                    const Evaluation scored =
                        score(strategy, plan.plan, "the plan " + plan.planned_for);
                    plan.spent = scored.spent;
                    plan.values[under] = scored.value;
                }
            }
        } catch (const InputError& error) {
            throw InputError(mention("probabilities") + " " + probability + ": " + error.message());
        }
    }

    Strategy strategy_under(const std::string& probability) {
        // A host's graph may have drawn its trivalency with another seed.
        if (probability == arguments_.load.probability &&
            (session_.host == nullptr || probability != "trivalency")) {
            return loaded_;
        }
        if (!needs_column(probability)) {
            return with_probability(loaded_, probability, arguments_.load.seed, session_.control());
        }
        GraphSource source = GraphSource::find(session_);
        source.options.probability = probability;
        const Control control = session_.control(bytes_of(loaded_.graph(), arguments_.load));
        return ProblemSource(session_).strategy_over(source.load(session_, control));
    }

    void make_plan(const Strategy& strategy, const std::string& probability) {
        Solution solution = solve(strategy, arguments_.solve, session_.control(kept_));
        seconds_.add(solution.seconds);
        for (const Message& notice : messages_of(solution.notices, solution.notice_options)) {
            session_.console.notice("under " + probability + ": " + notice);
        }
        if (const std::string early = early_end(solution.stopped_by); !early.empty()) {
            found_.stopped_by = solution.stopped_by;
            session_.console.notice("the solve for " + probability + " was " + early);
        }
        found_.delta = solution.delta;
        add(found_.plans.begin() + static_cast<std::ptrdiff_t>(solved_++),
            {probability, std::move(solution.plan), solution.guarantee, solution.spent});
    }

    Evaluation score(const Strategy& strategy, const Plan& plan, const std::string& name) {
        Evaluation scored = evaluate(strategy, plan, arguments_.evaluate, session_.control(kept_));
        seconds_.evaluate += scored.seconds;
        if (const std::string early = early_end(scored.stopped_by); !early.empty()) {
            throw LimitError(fmt::format("{} while scoring {}", early, name));
        }
        return scored;
    }

    Session& session_;
    const Arguments& arguments_;
    const Strategy& loaded_;
    Scenarios found_;
    std::size_t solved_ = 0;
    std::uint64_t kept_ = 0; ///< The loaded graph, while another is in use.
    Seconds seconds_;
};

std::string scenarios_text(const Arguments& arguments, const Graph& graph,
                           const Scenarios& scenarios) {
    const std::string early = early_end(scenarios.stopped_by);
    const std::string verdict = scenarios.verdict();
    return heading_text(arguments, graph) + "\n" + scenarios.table().text() + "\n" +
           (verdict.empty() ? "" : field("Safest", verdict)) +
           field("Value",
                 fmt::format("expected {}, from {}; in brackets, the share of what the plan "
                             "for that probability adds",
                             unit_of(arguments),
                             counted(arguments.evaluate.runs, "simulated cascade"))) +
           field("Proved", fmt::format("the least share of the best plan, under its own "
                                       "probability only, with {} confidence each",
                                       confidence(scenarios.delta))) +
           field("Time", run_summary(scenarios.run) + (early.empty() ? "" : "; " + early));
}

void refuse_rivals(const Session& session) {
    const Arguments& arguments = session.arguments;
    if (arguments.has_budget && arguments.budgets.size() > 1) {
        throw InputError(mention("probabilities") + " compares plans at one budget; give " +
                         mention("budgets") + " one number");
    }
    for (const auto& [option, is_given] :
         {std::pair("algorithms", !arguments.algorithms.empty()),
          {"repeats", arguments.seed_count > 1},
          {"probability", session.host == nullptr && arguments.load.probability != "wc"}}) {
        if (is_given) {
            throw InputError("give either " + mention("probabilities") + " or " + mention(option) +
                             ", not both");
        }
    }
    for (const NamedPlan& own : arguments.plans) {
        if (std::ranges::count(arguments.probabilities, own.name) > 0 ||
            std::ranges::count(arguments.plans, own.name, &NamedPlan::name) > 1) {
            throw InputError(mention("plan") + fmt::format(" cannot be named '{}', as another row "
                                                           "is; choose another name",
                                                           own.name));
        }
    }
}

} // namespace

void prepare_scenarios(Session& session) {
    refuse_rivals(session);
    Arguments& arguments = session.arguments;
    arguments.budgets.resize(1);
    const std::vector<std::string>& rules = arguments.probabilities;
    if (session.host == nullptr) {
        // The other rules can be had from any graph, but a column only from its file.
        const auto column = std::ranges::find_if(rules, needs_column);
        arguments.load.probability = column != rules.end() ? *column : rules.front();
    }
    for (const std::string& rule : rules) {
        if (!needs_column(rule) || rule == arguments.load.probability) {
            continue;
        }
        if (session.host != nullptr) {
            throw InputError(mention("probabilities") + " cannot have " + rule +
                             ", since a graph in memory keeps only the column that it was made "
                             "with; make it with " +
                             mention("probability", rule));
        }
        if (!GraphSource::find(session).can_reload() ||
            (arguments.has_strategy_file() && !GraphSource{arguments.strategy}.can_reload())) {
            throw InputError(mention("probabilities") +
                             " reads the graph and the strategy again for " + rule +
                             ", and cannot from a pipe; give files, or only one column");
        }
    }
}

void run_scenarios(Session& session, const Strategy& strategy, std::vector<Plan> own_plans) {
    const Arguments& arguments = session.arguments;
    const Scenarios scenarios = ScenarioMaker(session, strategy, std::move(own_plans)).run();
    const Graph& graph = strategy.graph();
    session.publish(
        {scenarios_text(arguments, graph, scenarios),
         [&](std::ostream& out) { write_scenarios_json(out, arguments, graph, scenarios); },
         scenarios.csv(arguments, graph),
         [&] { return scenarios_report(arguments, graph, scenarios); }});
}

} // namespace actimax::app
