#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

/// An algorithm keeps its style from one report to the next.
constexpr std::array<std::string_view, 5> algorithms{"certified", "sandwich", "influence", "degree",
                                                     "random"};

Point value_point(const ComparisonRow& row) {
    return {row.budget, row.value.estimate, row.value.low, row.value.high};
}

Page::Figure algorithms_figure(LineChart chart, const Comparison& comparison, std::uint64_t runs) {
    chart.title = "The solver against the baselines";
    for (std::size_t style = 0; style < algorithms.size(); ++style) {
        Series series{std::string(algorithms.at(style)), style};
        for (const ComparisonRow& row : comparison.rows) {
            if (row.algorithm == series.name) {
                series.points.push_back(value_point(row));
            }
        }
        if (!series.points.empty()) {
            chart.series.push_back(std::move(series));
        }
    }
    return {chart.svg(),
            fmt::format("Each plan is scored by {}; bands are approximate intervals. The baselines "
                        "maximise the spread (influence), fill the actions of highest out-degree "
                        "(degree), or take random steps (random).",
                        counted(runs, "simulated cascade")),
            comparison_table(comparison)};
}

Page::Figure bounds_figure(LineChart chart, std::span<const ComparisonRow> rows) {
    chart.title = fmt::format("The {} plan between its bounds", rows.front().algorithm);
    chart.series = {{"plan", 0}, {"upper bound", 1}, {"lower bound", 2}, {"ceiling"}};
    Table table{{"budget", "lower bound", "plan", "upper bound", "ceiling", "proved"}};
    for (const ComparisonRow& row : rows) {
        const auto& [lower, upper, guarantee, stopped_by] = *row.proof;
        chart.series[0].points.push_back(value_point(row));
        chart.series[1].points.push_back({row.budget, upper});
        chart.series[2].points.push_back({row.budget, lower});
        chart.series[3].points.push_back({row.budget, guarantee.optimum_at_most});
        table.rows.push_back({exact(row.budget), figure(lower), figure(row.value.estimate),
                              figure(upper), figure(guarantee.optimum_at_most, Round::up),
                              proved(guarantee.ratio)});
    }
    return {chart.svg(),
            "The bounds are estimates of two submodular functions at the plan. No plan within "
            "the budget is worth more than the ceiling.",
            table};
}

std::vector<ComparisonRow> rows_of(const Comparison& comparison, std::string_view algorithm) {
    std::vector<ComparisonRow> rows = comparison.rows;
    std::erase_if(rows, [&](const ComparisonRow& row) { return row.algorithm != algorithm; });
    return rows;
}

/// The default solver at the largest budget that it reached.
std::vector<Page::Tile> headline(const Comparison& comparison, const Arguments& arguments) {
    const ComparisonRow solver = rows_of(comparison, algorithms.front()).back();
    std::vector<Page::Tile> tiles{
        {figure(solver.value.estimate),
         fmt::format("expected {} at a budget of {}", unit_of(arguments), solver.budget)},
        {"≥ " + proved(solver.proof->guarantee.ratio),
         fmt::format("of the best plan, with {} confidence", confidence(comparison.delta))}};
    for (const ComparisonRow& row : comparison.rows) {
        if (row.budget == solver.budget && row.value.estimate > 0 &&
            (row.algorithm == "influence" || row.algorithm == "degree")) {
            tiles.push_back(
                {fmt::format("{:+.1f}%", 100 * (solver.value.estimate / row.value.estimate - 1)),
                 fmt::format("against the {} baseline", row.algorithm)});
        }
    }
    return tiles;
}

} // namespace

std::string compare_report(const Arguments& arguments, const Graph& graph,
                           const Comparison& comparison) {
    const std::string& source = graph.info().source;
    const LineChart frame{.subtitle = source.substr(source.rfind('/') + 1) + ", " +
                                      model_name(arguments.solve.model),
                          .x_label = "budget (budget units)",
                          .y_label = value_label(arguments)};
    Page page{"Algorithms compared",
              heading_lines(arguments, graph, comparison.stopped_by),
              headline(comparison, arguments),
              {algorithms_figure(frame, comparison, arguments.evaluate.runs)}};
    for (const std::string_view solver : words_for(Method{})) {
        if (const std::vector<ComparisonRow> rows = rows_of(comparison, solver); !rows.empty()) {
            page.figures.push_back(bounds_figure(frame, rows));
        }
    }
    return page.markup();
}

} // namespace actimax::app
