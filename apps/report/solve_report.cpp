#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/network_figure.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace actimax::app {
namespace {

void add_costs(Table& table, const Plan& plan, std::span<const ActionCost> costs) {
    std::unordered_map<std::string_view, std::size_t> rows;
    table.header.insert(table.header.end(), {"cost of a unit", "spent"});
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        rows[plan[row].action] = row;
        table.rows[row].insert(table.rows[row].end(), {"1", exact(plan[row].amount)});
    }
    for (const auto& [action, cost] : costs) {
        if (const auto row = rows.find(action); row != rows.end()) {
            table.rows[row->second][2] = exact(cost);
            table.rows[row->second][3] = fmt::format("{:.10g}", cost * plan[row->second].amount);
        }
    }
}

Page::Figure allocation_figure(const Plan& plan, std::span<const ActionCost> costs) {
    constexpr std::size_t most_bars = 25;
    constexpr std::size_t most_rows = 5000;
    BarChart chart{"Who gets how much",
                   plan.size() > most_bars ? fmt::format("The largest {} of {} amounts", most_bars,
                                                         grouped(plan.size()))
                                           : counted(plan.size(), "action"),
                   costs.empty() ? "amount (budget units)" : "amount"};
    for (const Allocation& allocation : std::span(plan).first(std::min(most_bars, plan.size()))) {
        chart.bars.push_back({allocation.action, allocation.amount, exact(allocation.amount)});
    }
    Table table = plan_table(plan, most_rows);
    if (!costs.empty()) {
        add_costs(table, plan, costs);
    }
    return {
        chart.svg(),
        plan.size() > most_rows
            ? fmt::format("The table has the first {}; --output writes all.", grouped(most_rows))
            : "The table has the whole plan. Actions that it leaves out get nothing.",
        table};
}

/// What the last step within half of the spending has gained, against the whole plan.
std::string halfway_summary(std::span<const PlanStep> steps, double start) {
    const auto after =
        std::ranges::upper_bound(steps, steps.back().spent / 2, {}, &PlanStep::spent);
    const double gain = steps.back().value - start;
    if (after == steps.begin() || gain <= 0) {
        return "The plan's steps, in the order in which they were chosen";
    }
    const PlanStep& half = *std::prev(after);
    return fmt::format("The first {:g} of the {:g} spent buys {} of the gain", half.spent,
                       steps.back().spent, percent((half.value - start) / gain));
}

Page::Figure curve_figure(const Solution& solution, const Arguments& arguments) {
    const std::vector<PlanStep>& steps = solution.steps;
    const double start = solution.given.value_or(Interval{}).estimate;
    LineChart chart{"Value against budget spent",
                    halfway_summary(steps, start),
                    "spent (budget units)",
                    value_label(arguments),
                    {{"with the plan", 0, {{0, start}}}}};
    if (solution.given) {
        chart.series.push_back(
            {"given alone", std::nullopt, {{0, start}, {steps.back().spent, start}}});
    }
    Table table{{"step", "action", "spent", "value"}, 2};
    for (const std::size_t place : spaced_places(steps.size())) {
        const auto& [action, spent, value] = steps[place];
        chart.series[0].points.push_back({spent, value});
        table.rows.push_back(
            {grouped(place + 1), action, fmt::format("{:.10g}", spent), figure(value)});
    }
    return {
        chart.svg(),
        std::string(table.rows.size() < steps.size()
                        ? "The table has some of the steps, and --json all. "
                        : "Spend in the table's order. ") +
            "The values are estimates, and only the last has a proved "
            "interval. Solving for a smaller budget may do a little better than stopping early.",
        table};
}

Page::Figure bounds_figure(const Solution& solution, const Arguments& arguments) {
    const Candidate& chosen = solution.candidates.at(solution.chosen);
    const Interval& value = solution.value;
    const double ceiling = solution.guarantee.optimum_at_most;
    const BarChart chart{
        "The plan, its bounds and the best possible",
        "Proved: at least " + proved(solution.guarantee.ratio) + " of the best plan",
        value_label(arguments),
        {{"lower bound", chosen.lower_bound, figure(chosen.lower_bound), 5},
         {"this plan", value.estimate, figure(value.estimate), 0, {{value.low, value.high}}},
         {"upper bound", chosen.upper_bound, figure(chosen.upper_bound), 5},
         {"ceiling on any plan", ceiling, figure(ceiling, Round::up), 3}}};
    Table table{{"quantity", "value", "interval"}};
    for (const Bar& bar : chart.bars) {
        table.rows.push_back({bar.label, bar.text, bar.interval ? range(value) : ""});
    }
    return {chart.svg(),
            "The bounds are estimates of two submodular functions at this plan. The ceiling holds "
            "for every plan within the budget, and the ratio is the low end of the plan's "
            "interval over that ceiling.",
            table};
}

Page::Figure time_figure(const Run& run) {
    BarChart chart{"Where the time went", run_summary(run), "wall-clock time (seconds)"};
    Table table{{"phase", "time", "share"}};
    std::vector<Phase> parts(phases.begin(), phases.end());
    parts.push_back({"report", &Seconds::report});
    for (const auto& [name, phase] : parts) {
        const double seconds = run.seconds.*phase;
        chart.bars.push_back({name, seconds, duration(seconds), 2});
        table.rows.push_back({name, duration(seconds), percent(seconds / run.seconds.total)});
    }
    return {chart.svg(), "The report's part is the simulation for its picture of the network.",
            table};
}

} // namespace

std::string solve_report(const Arguments& arguments, const Graph& graph, const Solution& solution,
                         const std::optional<Network>& network, const Run& run) {
    const Campaign& campaign = arguments.solve.campaign;
    Page page{
        "A plan for a budget of " + exact(arguments.solve.budget),
        heading_lines(arguments, graph, solution.stopped_by),
        {{figure(solution.value.estimate),
          fmt::format("expected {}, {}", unit_of(arguments), range(solution.value))},
         {"≥ " + proved(solution.guarantee.ratio),
          fmt::format("of the best plan, with {} confidence", confidence(solution.delta))},
         {grouped(solution.plan.size()),
          fmt::format("funded actions; {} spent in steps of {}", solution.spent, solution.step)},
         {duration(run.seconds.total), fmt::format("{} method, {}", word(arguments.solve.method),
                                                   counted(solution.samples_drawn, "sample"))}}};
    if (solution.given) {
        page.lines.push_back("the given plan is worth " +
                             given_summary(*solution.given, solution.value));
    }
    page.lines.insert(page.lines.end(), solution.notices.begin(), solution.notices.end());
    if (!network) {
        page.lines.emplace_back("A limit left no room for the picture of the network.");
    } else if (!network->vertices.empty()) {
        page.figures.push_back(network_figure(*network, graph));
    }
    page.figures.push_back(allocation_figure(solution.plan, campaign.costs));
    if (!solution.steps.empty()) {
        page.figures.push_back(curve_figure(solution, arguments));
    }
    page.figures.push_back(bounds_figure(solution, arguments));
    page.figures.push_back(time_figure(run));
    return page.markup();
}

} // namespace actimax::app
