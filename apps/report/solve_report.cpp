#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

Page::Figure allocation_figure(const Plan& plan) {
    constexpr std::size_t most_bars = 25;
    constexpr std::size_t most_rows = 5000;
    BarChart chart{"Who gets how much",
                   plan.size() > most_bars ? fmt::format("The largest {} of {} amounts", most_bars,
                                                         grouped(plan.size()))
                                           : counted(plan.size(), "action"),
                   "amount (budget units)"};
    for (const Allocation& allocation : std::span(plan).first(std::min(most_bars, plan.size()))) {
        chart.bars.push_back({allocation.action, allocation.amount, exact(allocation.amount)});
    }
    return {
        chart.svg(),
        plan.size() > most_rows
            ? fmt::format("The table has the first {}; --output writes all.", grouped(most_rows))
            : "The table has the whole plan. Actions that it leaves out get nothing.",
        plan_table(plan, most_rows)};
}

Page::Figure curve_figure(std::span<const CurvePoint> curve, Objective objective) {
    Series series{"first steps", 0, {{0, 0}}};
    Table table{{"spent", "value", "interval"}, 0};
    for (const auto& [spent, value] : curve) {
        series.points.push_back({spent, value.estimate, value.low, value.high});
        table.rows.push_back({fmt::format("{:g}", spent), figure(value.estimate), range(value)});
    }
    const LineChart chart{"Value against budget spent",
                          "The plan's steps, in the order in which they were chosen",
                          "spent (budget units)",
                          value_label(objective),
                          {series}};
    return {chart.svg(),
            "Each point is a separate forward simulation, and the band is its approximate "
            "interval. Solving for a smaller budget may do a little better than stopping early.",
            table};
}

Page::Figure bounds_figure(const Solution& solution, Objective objective) {
    const Candidate& chosen = solution.candidates.at(solution.chosen);
    const Interval& value = solution.value;
    const double ceiling = solution.guarantee.optimum_at_most;
    const BarChart chart{
        "The plan, its bounds and the best possible",
        "Proved: at least " + proved(solution.guarantee.ratio) + " of the best plan",
        value_label(objective),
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
    for (const auto& [name, phase] : phases) {
        const double seconds = run.seconds.*phase;
        chart.bars.push_back({name, seconds, duration(seconds), 2});
        table.rows.push_back({name, duration(seconds), percent(seconds / run.seconds.total)});
    }
    return {chart.svg(), "The simulations for this page are not counted.", table};
}

} // namespace

std::string solve_report(const Arguments& arguments, const Graph& graph, const Solution& solution,
                         std::span<const CurvePoint> curve, const Run& run) {
    const Objective objective = arguments.solve.objective;
    Page page{
        "A plan for a budget of " + exact(arguments.solve.budget),
        {graph_summary(graph), problem_summary(arguments), early_end(solution.stopped_by),
         curve.empty() ? "A limit left no room to chart value against budget spent." : ""},
        {{figure(solution.value.estimate),
          fmt::format("expected {}, {}", unit_of(arguments), range(solution.value))},
         {"≥ " + proved(solution.guarantee.ratio),
          fmt::format("of the best plan, with {} confidence", confidence(solution.delta))},
         {grouped(solution.plan.size()),
          fmt::format("funded actions; {} spent in steps of {}", solution.spent, solution.step)},
         {duration(run.seconds.total), fmt::format("{} method, {}", word(arguments.solve.method),
                                                   counted(solution.samples_drawn, "sample"))}},
        {allocation_figure(solution.plan), bounds_figure(solution, objective), time_figure(run)}};
    if (!curve.empty()) {
        page.figures.insert(page.figures.begin() + 1, curve_figure(curve, objective));
    }
    return page.markup();
}

} // namespace actimax::app
