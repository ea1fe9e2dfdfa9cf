#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

using Rows = std::vector<RowSummary>;

Rows rows_of(Rows rows, std::string_view algorithm) {
    std::erase_if(rows, [&](const RowSummary& row) { return row.algorithm != algorithm; });
    return rows;
}

Point value_point(const RowSummary& row) {
    return {row.budget, row.value.estimate, row.value.low, row.value.high};
}

Page::Figure algorithms_figure(LineChart chart, const Comparison& comparison, const Rows& rows,
                               std::uint64_t runs) {
    chart.title = "The solver against the baselines";
    // An algorithm keeps its style from one report to the next. The user's plans come after them.
    const std::vector<std::string_view> known = algorithm_names();
    std::size_t next_style = known.size();
    for (const std::string& name : comparison.algorithms) {
        const auto place = std::ranges::find(known, name);
        Series series{name, place != known.end() ? place - known.begin() : next_style++};
        std::ranges::transform(rows_of(rows, name), std::back_inserter(series.points), value_point);
        if (!series.points.empty()) {
            chart.series.push_back(std::move(series));
        }
    }
    chart.always_names = true;
    return {
        chart.draw("algorithms"),
        fmt::format("Each plan is scored by {}. {}, where they are longer than a marker. A line "
                    "that another would hide is drawn as a band around it.",
                    counted(runs, "simulated cascade"),
                    comparison.is_repeated ? "Bars run from the lowest seed to the highest"
                                           : "Bars are approximate intervals"),
        comparison.table()};
}

Page::Figure bounds_figure(LineChart chart, const Rows& rows, Objective objective) {
    const std::string& solver = rows.front().algorithm;
    chart.title = fmt::format("The {} plan between its bounds", solver);
    chart.series = {{"plan", 0}, {"upper bound", 1}, {"lower bound", 2}, {"ceiling"}};
    Table table{{"budget", "lower bound", "plan", "upper bound", "ceiling", "proved"}};
    for (const RowSummary& row : rows) {
        const auto& [lower, upper, guarantee, stopped_by] = *row.proof;
        chart.series[0].points.push_back(value_point(row));
        chart.series[1].points.push_back({row.budget, upper});
        chart.series[2].points.push_back({row.budget, lower});
        chart.series[3].points.push_back({row.budget, guarantee.optimum_at_most});
        table.rows.push_back({exact(row.budget), figure(lower), figure(row.value.estimate),
                              figure(upper), figure(guarantee.optimum_at_most, Round::up),
                              proved(guarantee.ratio)});
    }
    if (objective == Objective::influence) { // Both of its bounds are the value itself.
        chart.title = fmt::format("The {} plan under its ceiling", solver);
        chart.series = {chart.series.front(), chart.series.back()};
        for (Table::Row& row : table.rows) {
            row[1] = row[3] = "";
        }
        table.drop_empty_columns();
        return {chart.draw(solver + "-bounds"),
                "No plan within the budget is worth more than the ceiling.", table};
    }
    return {chart.draw(solver + "-bounds"),
            "The bounds are estimates of two submodular functions at the plan. No plan within "
            "the budget is worth more than the ceiling.",
            table};
}

/// The default solver at the largest budget that it reached, against the strongest simple baseline.
std::vector<Page::Tile> headline(const Rows& rows, double delta, const Arguments& arguments) {
    const Rows solved = rows_of(rows, word(Method::certified));
    if (solved.empty()) {
        return {};
    }
    const RowSummary& solver = solved.back();
    std::vector<Page::Tile> tiles{
        {figure(solver.value.estimate),
         fmt::format("expected {} at a budget of {}", unit_of(arguments), solver.budget)},
        {"≥ " + proved(solver.proof->guarantee.ratio),
         fmt::format("of the best plan, with {} confidence", confidence(delta))}};
    const auto add_lead = [&](std::string_view over, auto is_rival) {
        const auto worth = [&](const RowSummary& row) {
            return row.budget == solver.budget && is_rival(row.algorithm) ? row.value.estimate : 0;
        };
        if (const RowSummary& best = *std::ranges::max_element(rows, {}, worth); worth(best) > 0) {
            tiles.push_back(
                {fmt::format("{:+.1f}%", 100 * (solver.value.estimate / worth(best) - 1)),
                 fmt::format("against {}, {}", over, best.algorithm)});
        }
    };
    add_lead("the plan for the spread",
             [](const std::string& name) { return name == word(Objective::influence); });
    add_lead("the strongest simple baseline",
             [](const std::string& name) { return named<Baseline>(name).has_value(); });
    return tiles;
}

} // namespace

Report compare_report(const Arguments& arguments, const Graph& graph,
                      const Comparison& comparison) {
    const std::string& source = graph.info().source;
    const Rows rows = comparison.summaries();
    const LineChart frame{
        .subtitle =
            source.substr(source.rfind('/') + 1) + ", " + model_name(arguments.solve.model) +
            (comparison.is_repeated ? "; means of " + counted(arguments.seed_count, "seed") : ""),
        .x_label = "budget (budget units)",
        .y_label = value_label(arguments)};
    Page page{"Algorithms compared",
              solver_origin(arguments),
              heading_lines(arguments, graph, comparison.stopped_by),
              headline(rows, comparison.delta, arguments),
              {algorithms_figure(frame, comparison, rows, arguments.evaluate.runs)}};
    for (const std::string_view solver : words_for(Method{})) {
        if (const Rows its = rows_of(rows, solver); !its.empty()) {
            page.figures.push_back(bounds_figure(frame, its, arguments.solve.objective));
        }
    }
    return page.report();
}

} // namespace actimax::app
