#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/plan_figures.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

std::string probability_name(const std::string& probability) {
    return probability == "wc" ? "1/in-degree" : probability;
}

std::string short_name(const ScenarioPlan& plan) {
    return plan.guarantee ? "for " + probability_name(plan.planned_for) : plan.planned_for;
}

std::string safest_sentence(const Scenarios& scenarios) {
    const ScenarioPlan* safest = scenarios.safest();
    if (safest == nullptr) {
        return "A limit left too little to say which plan is the safest.";
    }
    return fmt::format(
        "The safest way to spend {} is the plan {}: at its worst it keeps {} of what "
        "the plan for the true probability wins.",
        scenarios.budget, short_name(*safest), percent(scenarios.worst_share(*safest).value()));
}

Page::Figure worst_case_figure(const Scenarios& scenarios) {
    BarChart chart{"What each plan keeps at worst",
                   "Its lowest share of what the plan for the true probability adds.", "% kept"};
    for (const ScenarioPlan& plan : scenarios.plans) {
        if (const std::optional<double> share = scenarios.worst_share(plan)) {
            chart.bars.push_back({short_name(plan), 100 * *share, percent(*share),
                                  &plan == scenarios.safest() ? std::optional(0) : std::nullopt});
        }
    }
    return {chart.draw("worst-case"),
            "The table has a row for each plan, and a column for each probability that it is "
            "scored under. A plan's proof holds only under the probability that it was made for.",
            scenarios.table()};
}

Page::Figure scenario_figure(const Scenarios& scenarios, std::size_t under,
                             const Arguments& arguments) {
    BarChart chart{"If the probability is " + probability_name(scenarios.probabilities[under]), "",
                   value_label(arguments)};
    Table table{{"plan", "value", "interval"}};
    for (const ScenarioPlan& plan : scenarios.plans) {
        if (under < plan.values.size() && plan.values[under]) {
            const Estimate& value = *plan.values[under];
            chart.bars.push_back({short_name(plan),
                                  value.estimate,
                                  figure(value.estimate),
                                  &plan == scenarios.safest() ? std::optional(0) : std::nullopt,
                                  {{value.low, value.high}}});
            table.rows.push_back({short_name(plan), figure(value.estimate), range(value)});
        }
    }
    return {chart.draw(fmt::format("scenario-{}", under + 1)),
            fmt::format("Each plan is scored by {}. The intervals are approximate.",
                        counted(arguments.evaluate.runs, "simulated campaign")),
            table};
}

} // namespace

Report scenarios_report(const Arguments& arguments, const Graph& graph,
                        const Scenarios& scenarios) {
    Page page{.title = "Plans under several probabilities",
              .origin = solver_origin(arguments),
              .figures = {worst_case_figure(scenarios)},
              .opening = safest_sentence(scenarios),
              .closing = heading_lines(arguments, graph, scenarios.stopped_by)};
    for (std::size_t under = 0; under < scenarios.probabilities.size(); ++under) {
        if (Page::Figure made = scenario_figure(scenarios, under, arguments);
            !made.table.rows.empty()) {
            page.figures.push_back(std::move(made));
        }
    }
    if (const ScenarioPlan* safest = scenarios.safest();
        safest != nullptr && !safest->plan.empty()) {
        page.figures.push_back(funding_figure(arguments, safest->plan, {}, {}));
        page.figures.back().drawing.title += " by the safest plan";
    }
    page.closing.push_back(run_summary(scenarios.run));
    return page.report();
}

} // namespace actimax::app
