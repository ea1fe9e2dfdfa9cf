#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/plan_figures.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace actimax::app {
namespace {

/// What the last step within half of the spending has gained, against the whole plan.
std::string halfway_summary(std::span<const PlanStep> steps, double start) {
    const auto after =
        std::ranges::upper_bound(steps, steps.back().spent / 2, {}, &PlanStep::spent);
    const double gain = steps.back().value - start;
    if (after == steps.begin() || gain <= 0) {
        return "The plan's steps, in the order in which they were chosen.";
    }
    const PlanStep& half = *std::prev(after);
    return fmt::format("The first {:g} of the {:g} spent buys {} of the gain.", half.spent,
                       steps.back().spent, percent((half.value - start) / gain));
}

Page::Figure curve_figure(const Solution& solution, std::span<const std::string> names,
                          const Arguments& arguments) {
    const std::vector<PlanStep>& steps = solution.steps;
    const double start = solution.given ? solution.given->estimate : solution.already;
    LineChart chart{"Value against budget spent",
                    halfway_summary(steps, start),
                    "spent (budget units)",
                    value_label(arguments),
                    {{"with the plan", 0, {{0, start}}}}};
    if (start > 0) {
        chart.series.push_back({solution.given ? "given alone" : "already active",
                                std::nullopt,
                                {{0, start}, {steps.back().spent, start}}});
    }
    std::unordered_map<std::string_view, std::string_view> name_of;
    for (std::size_t place = 0; place < names.size(); ++place) {
        name_of[solution.plan[place].action] = names[place];
    }
    Table table{{"step", "action", "name", "spent", "value"}, 3};
    for (const std::size_t place : spaced_places(steps.size())) {
        const auto& [action, spent, value] = steps[place];
        chart.series[0].points.push_back({spent, value});
        table.rows.push_back({grouped(place + 1), action, std::string(name_of[action]),
                              fmt::format("{:.10g}", spent), figure(value)});
    }
    table.drop_empty_columns();
    return {
        chart.draw("value-by-budget"),
        std::string(arguments.solve.campaign.included.empty()
                        ? ""
                        : "What the plan had to include is paid first, and is in no step. ") +
            (table.rows.size() < steps.size() ? "The table has some of the steps, and --json all. "
                                              : "Spend in the table's order. ") +
            "The values are estimates, and only the last has a proved "
            "interval. Solving for a smaller budget may do a little better than stopping early.",
        table};
}

Page::Figure bounds_figure(const Solution& solution, const Arguments& arguments) {
    const Candidate& chosen = solution.candidates.at(solution.chosen);
    const Interval& value = solution.value;
    const double ceiling = solution.guarantee.optimum_at_most;
    BarChart chart{
        "How close it is to the best plan",
        "It is proved to be worth " + proof_summary(solution) + ".",
        value_label(arguments),
        {{"lower bound", chosen.lower_bound, figure(chosen.lower_bound), 6},
         {"this plan", value.estimate, figure(value.estimate), 0, {{value.low, value.high}}},
         {"upper bound", chosen.upper_bound, figure(chosen.upper_bound), 6},
         {"ceiling on any plan", ceiling, figure(ceiling, Round::up), 3}}};
    const std::string added =
        arguments.solve.campaign.active.empty()
            ? ""
            : fmt::format("Of what the best plan adds to those already active, this one adds at "
                          "least {}. ",
                          proved(added_ratio(solution)));
    // Influence is submodular, so both of its bounds are the value itself.
    if (arguments.solve.objective == Objective::influence || solution.plan.empty()) {
        return {{chart.title, chart.subtitle}, added};
    }
    Table table{{"quantity", "value", "interval"}};
    for (const Bar& bar : chart.bars) {
        table.rows.push_back({bar.label, bar.text, bar.interval ? range(value) : ""});
    }
    return {chart.draw("bounds"),
            added +
                "The bounds are estimates of two submodular functions at this plan. The ceiling "
                "holds for every plan within the budget, and the proved share is the low end "
                "of the plan's interval over that ceiling.",
            table};
}

Page::Figure time_figure(const Solution& solution, const Arguments& arguments, const Run& run) {
    BarChart chart{"Where the time went",
                   fmt::format("{}; the {} method drew {}.", run_summary(run),
                               word(arguments.solve.method),
                               counted(solution.samples_drawn, "sample")),
                   "wall-clock time (seconds)"};
    Table table{{"phase", "time", "share"}};
    std::vector<Phase> parts(phases.begin(), phases.end());
    parts.push_back({"report", &Seconds::report});
    for (const auto& [name, phase] : parts) {
        const double seconds = run.seconds.*phase;
        chart.bars.push_back({name, seconds, duration(seconds), 2});
        table.rows.push_back({name, duration(seconds), percent(seconds / run.seconds.total)});
    }
    return {chart.draw("time"),
            "The report's part is its picture and the plans of the simple rules.", table};
}

} // namespace

Report solve_report(const Arguments& arguments, const Graph& graph, const Solution& solution,
                    const Reach& reach, const std::optional<Network>& network,
                    const std::optional<Rivals>& rivals, const Run& run) {
    const Plan& plan = solution.plan;
    Page page = opening_page(
        arguments, graph,
        {plan, solution.spent, solution.value, solution.total, solution.already, solution.target},
        reach, solution.stopped_by);
    page.title = solution.target ? "A plan for a target of " + figure(solution.target->value)
                                 : "A plan for a budget of " + exact(arguments.solve.budget);
    page.origin = solver_origin(arguments);
    if (solution.target && solution.target->reached && solution.target->budget_at_least > 0) {
        page.lines.push_back(fmt::format("No plan that spends less than {} can meet the target.",
                                         least_budget(*solution.target)));
    }
    if (solution.given) {
        page.lines.push_back("The earlier plan is worth " +
                             given_summary(*solution.given, solution.value) + ".");
    }
    add_notices(page, solution.notices);
    if (!plan.empty()) {
        page.figures.push_back(
            funding_figure(arguments, plan, reach.names, solution.contributions));
    }
    if (rivals) {
        page.figures.push_back(lead_figure(*rivals, solution, arguments));
    } else if (!plan.empty()) {
        page.lines.emplace_back("A limit left no room for the lead over simple rules.");
    }
    add_network(page, network, arguments, graph);
    if (solution.steps.size() > 1) {
        page.figures.push_back(curve_figure(solution, reach.names, arguments));
    }
    page.figures.push_back(bounds_figure(solution, arguments));
    page.figures.push_back(time_figure(solution, arguments, run));
    return page.report();
}

} // namespace actimax::app
