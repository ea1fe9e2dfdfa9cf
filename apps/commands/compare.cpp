#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "commands/scenarios.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/reports.hpp"

#include <actimax/error.hpp>
#include <actimax/study.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace actimax::app {
namespace {

/// Makes each algorithm's plans, and scores them all in the same way.
class Contest {
public:
    /// `own_plans` has one for each of the arguments' `plans`.
    Contest(const Strategy& strategy, std::vector<Plan> own_plans, Session& session)
        : strategy_(strategy), own_plans_(std::move(own_plans)), session_(session),
          arguments_(session.arguments), options_(arguments_.solve),
          scoring_(session.arguments.evaluate) {
        seconds_.load = session.seconds();
        comparison_.is_repeated = arguments_.seed_count > 1;
        comparison_.step = options_.step.value_or(strategy.default_step());
    }

    /// A limit ends the sweep with the rows that are complete.
    Comparison run() {
        const std::vector<std::string> algorithms = arguments_.chosen_algorithms();
        try {
            for (unsigned repeat = 0; repeat < arguments_.seed_count; ++repeat) {
                options_.seed = scoring_.seed = arguments_.solve.seed + repeat;
                add_own_plans();
                for (const std::string& algorithm : algorithms) {
                    add_algorithm(algorithm);
                }
            }
        } catch (const LimitError& error) {
            if (comparison_.rows.empty()) {
                throw;
            }
            comparison_.stopped_by = session_.stop_reason().value_or(StoppedBy::memory);
            session_.console.notice("some rows are missing: " + error.message());
        }
        put_in_order(algorithms);
        comparison_.run = session_.account(seconds_);
        return std::move(comparison_);
    }

private:
    void add_own_plans() {
        for (std::size_t index = 0; index < own_plans_.size(); ++index) {
            const std::string& name = arguments_.plans[index].name;
            session_.console.set_task(name);
            ComparisonRow row{.algorithm = name, .plan = own_plans_[index]};
            try {
                row.budget = score(row, 0);
            } catch (const InputError& error) {
                throw InputError(mention("plan") + " " + name + ": " + error.message());
            }
            if (std::ranges::any_of(comparison_.rows, [&](const ComparisonRow& other) {
                    return std::tie(other.algorithm, other.budget, other.seed) ==
                           std::tie(name, row.budget, row.seed);
                })) {
                throw InputError(mention("plan") +
                                 fmt::format(" has two plans named '{}' that both spend {}; give "
                                             "each its own name",
                                             name, row.budget));
            }
            comparison_.rows.push_back(std::move(row));
        }
    }

    void add_algorithm(const std::string& algorithm) {
        options_.objective = arguments_.solve.objective;
        options_.method = Method::certified;
        if (const std::optional<Baseline> baseline = named<Baseline>(algorithm)) {
            add_baseline(*baseline);
        } else if (algorithm == word(Method::sandwich)) {
            add_sandwich();
        } else if (algorithm == word(Objective::influence)) {
            options_.objective = Objective::influence;
            add_solver(algorithm, false);
        } else {
            add_solver(algorithm, true);
        }
    }

    void add_baseline(Baseline baseline) {
        for (const double budget : arguments_.budgets) {
            options_.budget = budget;
            session_.console.set_task(task(word(baseline), budget));
            const double start = session_.seconds();
            Plan plan = baseline_plan(strategy_, baseline, options_, session_.control());
            add_row({budget, word(baseline), std::move(plan), session_.seconds() - start});
        }
    }

    /// It refuses costs, which the others can still be compared under.
    void add_sandwich() {
        options_.method = Method::sandwich;
        try {
            add_solver(word(Method::sandwich), true);
        } catch (const InputError& refusal) {
            if (options_.campaign.costs.empty() || arguments_.chosen_algorithms().size() == 1) {
                throw;
            }
            session_.console.notice("the sandwich is left out: " + refusal.message());
        }
    }

    /// A proof is shown only if it is of the objective that is scored.
    void add_solver(const std::string& algorithm, bool shows_proof) {
        const auto add = [&](double budget, Solution solution, std::uint64_t kept) {
            seconds_.add(solution.seconds);
            session_.console.notices(messages_of(solution.notices, solution.notice_options));
            if (const std::string early = early_end(solution.stopped_by); !early.empty()) {
                comparison_.stopped_by = solution.stopped_by;
                session_.console.notice(task(algorithm, budget) + " was " + early);
            }
            ComparisonRow row{budget, algorithm, std::move(solution.plan), solution.seconds.total};
            if (const Candidate& chosen = solution.candidates.at(solution.chosen); shows_proof) {
                row.proof = {chosen.lower_bound, chosen.upper_bound, solution.guarantee,
                             solution.stopped_by};
            }
            solution = {};
            add_row(std::move(row), kept);
        };
        session_.console.set_task(algorithm);
        solve_budgets(strategy_, arguments_.budgets, options_, session_.control(), add);
    }

    void add_row(ComparisonRow row, std::uint64_t kept = 0) {
        score(row, kept);
        comparison_.rows.push_back(std::move(row));
    }

    /// Gives a row its seed and its value, and returns what its plan spends.
    double score(ComparisonRow& row, std::uint64_t kept) {
        const Evaluation found = evaluate(strategy_, row.plan, scoring_, session_.control(kept));
        seconds_.evaluate += found.seconds;
        if (const std::string early = early_end(found.stopped_by); !early.empty()) {
            throw LimitError(fmt::format("{} while scoring a plan of {}", early, row.algorithm));
        }
        comparison_.delta = found.delta;
        if (!scoring_.campaign.active.empty()) {
            comparison_.already = found.already;
        }
        row.seed = scoring_.seed;
        row.value = found.value;
        return found.spent;
    }

    void put_in_order(std::vector<std::string> names) {
        for (const NamedPlan& own : arguments_.plans) {
            if (std::ranges::count(names, own.name) == 0) {
                names.push_back(own.name);
            }
        }
        std::ranges::stable_sort(comparison_.rows, {}, [&](const ComparisonRow& row) {
            return std::pair(row.budget, std::ranges::find(names, row.algorithm));
        });
        comparison_.algorithms = std::move(names);
    }

    static std::string task(const std::string& algorithm, double budget) {
        return fmt::format("{} at budget {}", algorithm, budget);
    }

    const Strategy& strategy_;
    std::vector<Plan> own_plans_;
    Session& session_;
    const Arguments& arguments_;
    SolveOptions options_; ///< Of the call in hand. One copy serves, since a campaign may be large.
    EvaluateOptions& scoring_;
    Seconds seconds_;
    Comparison comparison_;
};

void check_own_plans(const Session& session) {
    for (const NamedPlan& own : session.arguments.plans) {
        if (std::ranges::count(algorithm_names(), own.name) > 0) {
            throw InputError(mention("plan") + fmt::format(" cannot be named '{}', as one of the "
                                                           "algorithms is; choose another name",
                                                           own.name));
        }
        if (!own.held) {
            require_file(session, "plan", own.path, remedy_for_missing_plan(session));
        }
    }
}

/// A plan of the user's is scored as it is, and so may have an advantage over the other rows.
/// Says whether it obeys.
bool check_obedience(Session& session, const std::string& name, const Plan& plan) {
    const Campaign& campaign = session.arguments.solve.campaign;
    std::map<std::string_view, double> amounts;
    for (const auto& [action, amount] : plan) {
        amounts[action] = amount;
    }
    const auto funded = std::ranges::find_if(
        campaign.excluded, [&](const std::string& action) { return amounts[action] > 0; });
    if (funded != campaign.excluded.end()) {
        session.console.notice(fmt::format("{}: the plan funds '{}', which ", name, *funded) +
                               mention("exclude") + " rules out; it is scored as it is");
    }
    const auto lacking = std::ranges::find_if(campaign.included, [&](const Allocation& required) {
        return amounts[required.action] < required.amount;
    });
    if (lacking != campaign.included.end()) {
        session.console.notice(
            fmt::format("{}: the plan gives '{}' less than ", name, lacking->action) +
            mention("include") + " requires; it is scored as it is");
    }
    return funded == campaign.excluded.end() && lacking == campaign.included.end();
}

std::vector<Plan> load_own_plans(Session& session, const Strategy& strategy) {
    std::vector<Plan> plans;
    plans.reserve(session.arguments.plans.size());
    for (NamedPlan& own : session.arguments.plans) {
        plans.push_back(own.held ? std::move(*own.held)
                                 : read_plan(session, own.path, strategy, own.name + ": "));
        own.obeys = check_obedience(session, own.name, plans.back());
    }
    return plans;
}

std::string comparison_text(const Arguments& arguments, const Graph& graph,
                            const Comparison& comparison) {
    const std::string early = early_end(comparison.stopped_by);
    const bool has_proof = std::ranges::any_of(
        comparison.rows, [](const ComparisonRow& row) { return row.proof.has_value(); });
    return heading_text(arguments, graph) + "\n" + comparison.table().text() + "\n" +
           field("Value",
                 fmt::format("expected {}, from {}; {}", unit_of(arguments),
                             counted(arguments.evaluate.runs, "simulated cascade"),
                             comparison.is_repeated ? "the spread is over " + seeds_of(arguments)
                                                    : "intervals are approximate")) +
           (has_proof
                ? field("Proved",
                        fmt::format("the least share of the best plan, with {} confidence each",
                                    confidence(comparison.delta)))
                : "") +
           field("Time", run_summary(comparison.run) + (early.empty() ? "" : "; " + early));
}

} // namespace

void run_compare(Session& session) {
    const Arguments& arguments = session.arguments;
    session.expect_output(Format::csv);
    check_own_plans(session);
    if (!arguments.probabilities.empty()) {
        prepare_scenarios(session);
    }
    const Strategy strategy = load_problem(session);
    if (!arguments.probabilities.empty()) {
        run_scenarios(session, strategy, load_own_plans(session, strategy));
        return;
    }
    const Comparison comparison =
        Contest(strategy, load_own_plans(session, strategy), session).run();
    const Graph& graph = strategy.graph();
    session.publish(
        {comparison_text(arguments, graph, comparison),
         [&](std::ostream& out) { write_compare_json(out, arguments, graph, comparison); },
         comparison.csv(arguments, graph),
         [&] { return compare_report(arguments, graph, comparison); }});
}

} // namespace actimax::app
