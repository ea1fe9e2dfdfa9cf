#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

namespace actimax::app {
namespace {

/// Makes each algorithm's plan, and scores them all in the same way.
class Contest {
public:
    Contest(const Strategy& strategy, Session& session)
        : strategy_(strategy), session_(session), options_(session.arguments.solve) {
        seconds_.load = session.seconds();
    }

    /// A limit ends the sweep with the rows that are complete.
    Comparison run() {
        try {
            for (const double budget : session_.arguments.budgets) {
                add_budget(budget);
            }
        } catch (const LimitError& error) {
            if (comparison_.rows.empty()) {
                throw;
            }
            comparison_.stopped_by = session_.stop_reason().value_or(StoppedBy::memory);
            session_.console.notice("the later rows are missing: " + error.message());
        }
        comparison_.run = session_.account(seconds_);
        return comparison_;
    }

private:
    void add_budget(double budget) {
        options_.budget = budget;
        add_solver(Method::certified);
        if (session_.arguments.solve.method == Method::sandwich) {
            add_sandwich();
        }
        add_row("influence", solved("influence", Method::certified, Objective::influence).plan);
        options_.objective = session_.arguments.solve.objective;
        add_row("degree", baseline_plan(strategy_, Baseline::degree, options_, session_.control()));
        add_row("random", baseline_plan(strategy_, Baseline::random, options_, session_.control()));
    }

    /// It refuses costs, which the others can still be compared under.
    void add_sandwich() {
        try {
            add_solver(Method::sandwich);
        } catch (const InputError& refusal) {
            if (options_.campaign.costs.empty()) {
                throw;
            }
            session_.console.notice("the sandwich is left out: " + refusal.message());
        }
    }

    void add_solver(Method method) {
        const Answer answer = solved(word(method), method, session_.arguments.solve.objective);
        add_row(word(method), answer.plan, answer.proof);
    }

    /// All that is kept of a solution while its plan is scored.
    struct Answer {
        Plan plan;
        Proof proof;
    };

    Answer solved(const std::string& algorithm, Method method, Objective objective) {
        options_.method = method;
        options_.objective = objective;
        session_.console.set_task(task(algorithm));
        Solution solution = solve(strategy_, options_, session_.control());
        seconds_.add(solution.seconds);
        comparison_.step = solution.step;
        comparison_.delta = solution.delta;
        session_.console.notices(messages_of(solution.notices, solution.notice_options));
        note_limit(algorithm, solution.stopped_by);
        const Candidate& chosen = solution.candidates.at(solution.chosen);
        return {std::move(solution.plan),
                {chosen.lower_bound, chosen.upper_bound, solution.guarantee, solution.stopped_by}};
    }

    void add_row(const std::string& algorithm, const Plan& plan,
                 const std::optional<Proof>& proof = {}) {
        session_.console.set_task(task(algorithm));
        const Evaluation score =
            evaluate(strategy_, plan, session_.arguments.evaluate, session_.control());
        seconds_.evaluate += score.seconds;
        if (!early_end(score.stopped_by).empty()) {
            throw LimitError(
                fmt::format("{} while scoring {}", early_end(score.stopped_by), task(algorithm)));
        }
        comparison_.rows.push_back({options_.budget, algorithm, score.value, proof});
    }

    void note_limit(const std::string& algorithm, StoppedBy stopped_by) {
        if (!early_end(stopped_by).empty()) {
            comparison_.stopped_by = stopped_by;
            session_.console.notice(task(algorithm) + " was " + early_end(stopped_by));
        }
    }

    [[nodiscard]] std::string task(const std::string& algorithm) const {
        return fmt::format("{} at budget {}", algorithm, options_.budget);
    }

    const Strategy& strategy_;
    Session& session_;
    SolveOptions options_; ///< Of the call in hand. One copy serves, since a campaign may be large.
    Seconds seconds_;
    Comparison comparison_;
};

std::string comparison_csv(const Comparison& comparison) {
    Table table{{"budget", "algorithm", "value", "low", "high", "lower_bound", "upper_bound",
                 "ratio", "optimum_at_most"}};
    for (const auto& [budget, algorithm, value, proof] : comparison.rows) {
        Table::Row row{exact(budget), algorithm, exact(value.estimate), exact(value.low),
                       exact(value.high)};
        if (proof) {
            row.insert(row.end(),
                       {exact(proof->lower_bound), exact(proof->upper_bound),
                        exact(proof->guarantee.ratio), exact(proof->guarantee.optimum_at_most)});
        }
        row.resize(table.header.size());
        table.rows.push_back(std::move(row));
    }
    return table.csv();
}

std::string comparison_text(const Arguments& arguments, const Graph& graph,
                            const Comparison& comparison) {
    const std::string early = early_end(comparison.stopped_by);
    return heading_text(arguments, graph) + "\n" + comparison_table(comparison).text() + "\n" +
           field("Value",
                 fmt::format("expected {}, from {}; intervals are approximate", unit_of(arguments),
                             counted(arguments.evaluate.runs, "simulated cascade"))) +
           field("Proved", fmt::format("the least share of the best plan, with {} confidence each",
                                       confidence(comparison.delta))) +
           field("Time", run_summary(comparison.run) + (early.empty() ? "" : "; " + early));
}

} // namespace

void run_compare(Session& session) {
    const Arguments& arguments = session.arguments;
    session.expect_output(Format::csv);
    const Strategy strategy = load_problem(session);
    const Comparison comparison = Contest(strategy, session).run();
    const Graph& graph = strategy.graph();
    session.publish({comparison_text(arguments, graph, comparison),
                     compare_json(arguments, graph, comparison), comparison_csv(comparison),
                     compare_report(arguments, graph, comparison)});
}

} // namespace actimax::app
