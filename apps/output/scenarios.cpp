#include "output/scenarios.hpp"

#include "output/numbers.hpp"

#include <fmt/format.h>

namespace actimax::app {

std::optional<double> Scenarios::share_of_own(const ScenarioPlan& plan, std::size_t under) const {
    const auto own = std::ranges::find(plans, probabilities[under], &ScenarioPlan::planned_for);
    if (own == plans.end() || !own->values[under] || !plan.values[under]) {
        return std::nullopt;
    }
    const double possible = own->values[under]->estimate - starts[under];
    return possible > 0 ? std::max(0.0, plan.values[under]->estimate - starts[under]) / possible
                        : 1;
}

std::optional<double> Scenarios::worst_share(const ScenarioPlan& plan) const {
    // An empty optional is less than any number.
    std::optional<double> worst = share_of_own(plan, 0);
    for (std::size_t under = 1; under < probabilities.size(); ++under) {
        worst = std::min(worst, share_of_own(plan, under));
    }
    return worst;
}

bool Scenarios::is_eligible(const ScenarioPlan& plan) const {
    return plan.guarantee || (plan.obeys && plan.spent <= budget);
}

const ScenarioPlan* Scenarios::safest() const {
    const ScenarioPlan* found = nullptr;
    for (const ScenarioPlan& plan : plans) {
        if (!worst_share(plan)) {
            return nullptr;
        }
        if (is_eligible(plan) && (found == nullptr || worst_share(plan) > worst_share(*found))) {
            found = &plan;
        }
    }
    return found;
}

std::string Scenarios::verdict() const {
    const ScenarioPlan* plan = safest();
    return plan == nullptr
               ? ""
               : fmt::format("the plan {} {}, which at its worst keeps {} of what the plan for the "
                             "true probability wins",
                             plan->guarantee ? "for" : "named", plan->planned_for,
                             percent(worst_share(*plan).value(), 1));
}

Table Scenarios::table() const {
    Table table{{"planned for", "spent"}};
    for (const std::string& probability : probabilities) {
        table.header.push_back("under " + probability);
    }
    table.header.insert(table.header.end(), {"worst", "proved"});
    for (const ScenarioPlan& plan : plans) {
        Table::Row row{plan.planned_for, fmt::format("{:.10g}", plan.spent)};
        for (std::size_t under = 0; under < probabilities.size(); ++under) {
            const std::optional<Estimate>& value = plan.values[under];
            const std::optional<double> share = share_of_own(plan, under);
            row.push_back((value ? figure(value->estimate) : "") +
                          (share ? fmt::format(" {:>6}", "(" + percent(*share) + ")") : ""));
        }
        const std::optional<double> worst = worst_share(plan);
        row.insert(row.end(), {worst ? percent(*worst, 1) : "",
                               plan.guarantee ? proved(plan.guarantee->ratio) : ""});
        table.rows.push_back(std::move(row));
    }
    return table;
}

std::string Scenarios::csv(const Arguments& arguments, const Graph& graph) const {
    Table table{{"planned_for", "scored_under", "value", "share_of_own", "low", "high",
                 "without_plan", "objective", "graph", "model", "seed", "standard_error"}};
    for (const ScenarioPlan& plan : plans) {
        for (std::size_t under = 0; under < probabilities.size(); ++under) {
            if (const std::optional<Estimate>& value = plan.values[under]) {
                const std::optional<double> share = share_of_own(plan, under);
                table.rows.push_back(
                    {text_cell(plan.planned_for), text_cell(probabilities[under]),
                     exact(value->estimate), share ? exact(*share) : "", exact(value->low),
                     exact(value->high), exact(starts[under]), word(arguments.solve.objective),
                     text_cell(graph.info().source), word(arguments.solve.model),
                     std::to_string(arguments.solve.seed), exact(value->standard_error)});
            }
        }
    }
    return table.csv();
}

} // namespace actimax::app
