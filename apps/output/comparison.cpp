#include "output/comparison.hpp"

#include "output/numbers.hpp"
#include "output/reach.hpp"

#include <algorithm>
#include <cmath>

namespace actimax::app {
namespace {

using Rows = std::span<const ComparisonRow>;

template <typename Measure> double mean_of(Rows rows, Measure measure) {
    double sum = 0;
    for (const ComparisonRow& row : rows) {
        sum += measure(row);
    }
    return sum / static_cast<double>(rows.size());
}

Proof weakest_proof(Rows rows) {
    Proof proof{mean_of(rows, [](const ComparisonRow& row) { return row.proof->lower_bound; }),
                mean_of(rows, [](const ComparisonRow& row) { return row.proof->upper_bound; }),
                rows.front().proof->guarantee};
    Guarantee& weakest = proof.guarantee;
    for (const ComparisonRow& row : rows) {
        const Guarantee& its = row.proof->guarantee;
        weakest.ratio = std::min(weakest.ratio, its.ratio);
        weakest.optimum_at_most = std::max(weakest.optimum_at_most, its.optimum_at_most);
    }
    return proof;
}

RowSummary summary_of(Rows rows, bool is_repeated) {
    const ComparisonRow& first = rows.front();
    const auto value = [](const ComparisonRow& row) { return row.value.estimate; };
    RowSummary summary{first.budget, first.algorithm, rows.size(), first.value};
    if (is_repeated) {
        const auto [lowest, highest] = std::ranges::minmax_element(rows, {}, value);
        summary.value = {mean_of(rows, value), value(*lowest), value(*highest)};
    }
    if (const auto count = static_cast<double>(rows.size()); count > 1) {
        const double variance = mean_of(rows, [&](const ComparisonRow& row) {
            return std::pow(value(row) - summary.value.estimate, 2);
        });
        summary.deviation = std::sqrt(variance * count / (count - 1));
    }
    if (first.seconds) {
        summary.seconds = mean_of(rows, [](const ComparisonRow& row) { return *row.seconds; });
    }
    if (first.proof) {
        summary.proof = weakest_proof(rows);
    }
    return summary;
}

} // namespace

std::vector<RowSummary> Comparison::summaries() const {
    std::vector<RowSummary> all;
    for (auto first = rows.begin(); first != rows.end();) {
        const auto last = std::find_if(first, rows.end(), [&](const ComparisonRow& row) {
            return row.budget != first->budget || row.algorithm != first->algorithm;
        });
        all.push_back(summary_of({first, last}, is_repeated));
        first = last;
    }
    return all;
}

Table Comparison::table() const {
    Table table{{"budget", "algorithm", is_repeated ? "mean" : "value",
                 is_repeated ? "spread" : "interval", "added", "deviation", "seeds", "lower bound",
                 "upper bound", "proved", "time"},
                2};
    for (const auto& [budget, algorithm, seeds, value, deviation, seconds, proof] : summaries()) {
        table.rows.push_back(
            {exact(budget), algorithm, figure(value.estimate), range(value),
             already ? figure(added_to(*already, value).estimate) : "",
             deviation ? figure(*deviation) : "", is_repeated ? grouped(seeds) : "",
             proof ? figure(proof->lower_bound) : "", proof ? figure(proof->upper_bound) : "",
             proof ? proved(proof->guarantee.ratio) : "", seconds ? duration(*seconds) : ""});
    }
    table.drop_empty_columns();
    return table;
}

std::string Comparison::csv(const Arguments& arguments, const Graph& graph) const {
    Table table{{"budget", "algorithm", "value", "low", "high", "lower_bound", "upper_bound",
                 "ratio", "optimum_at_most", "seconds", "objective", "probability", "graph",
                 "model", "seed", "standard_error"}};
    for (const ComparisonRow& row : rows) {
        const Proof proof = row.proof.value_or(Proof{});
        const auto if_proved = [&](double number) { return row.proof ? exact(number) : ""; };
        table.rows.push_back(
            {exact(row.budget), text_cell(row.algorithm), exact(row.value.estimate),
             exact(row.value.low), exact(row.value.high), if_proved(proof.lower_bound),
             if_proved(proof.upper_bound), if_proved(proof.guarantee.ratio),
             if_proved(proof.guarantee.optimum_at_most), row.seconds ? exact(*row.seconds) : "",
             word(arguments.solve.objective), text_cell(arguments.load.probability),
             text_cell(graph.info().source), word(arguments.solve.model), std::to_string(row.seed),
             exact(row.value.standard_error)});
    }
    return table.csv();
}

} // namespace actimax::app
