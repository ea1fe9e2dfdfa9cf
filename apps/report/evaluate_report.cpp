#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/network_figure.hpp"
#include "report/reports.hpp"
#include "request/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

/// The first round by which a running total has come to `share` of its end.
std::uint32_t round_of(std::span<const RoundTotal> rounds, double RoundTotal::* total,
                       double share) {
    return std::ranges::lower_bound(rounds, share * rounds.back().*total, {}, total)->round;
}

Page::Figure rounds_figure(LineChart chart, std::span<const RoundTotal> rounds,
                           double RoundTotal::* total) {
    chart.subtitle = fmt::format("Half is in by round {}, and nine tenths by round {}",
                                 round_of(rounds, total, 0.5), round_of(rounds, total, 0.9));
    chart.x_label = "round";
    chart.series = {{"so far", 0}, {"in the round", 1}};
    Table table{{"round", "in the round", "so far"}, 0};
    for (const std::size_t round : spaced_places(rounds.size())) {
        const double so_far = rounds[round].*total;
        const double gain = so_far - (round > 0 ? rounds[round - 1].*total : 0);
        chart.series[0].points.push_back({static_cast<double>(round), so_far});
        chart.series[1].points.push_back({static_cast<double>(round), gain});
        table.rows.push_back({grouped(round), figure(gain), figure(so_far)});
    }
    return {chart.svg(), "Means over the simulated cascades. The seeds are round 0.", table};
}

} // namespace

std::string evaluate_report(const Arguments& arguments, const Graph& graph, const Plan& plan,
                            const Evaluation& evaluation, const std::optional<Network>& network) {
    const EvaluateOptions& options = arguments.evaluate;
    Page page{"What a plan is worth",
              heading_lines(arguments, graph, evaluation.stopped_by),
              {{figure(evaluation.value.estimate),
                fmt::format("expected {}, {}", unit_of(arguments), range(evaluation.value))},
               {grouped(funded_count(plan)),
                fmt::format("funded actions; {:.10g} spent", evaluation.spent)},
               {grouped(evaluation.runs), fmt::format("runs; the intervals are {}, at {}",
                                                      options.gamma ? "proved" : "approximate",
                                                      confidence(evaluation.delta))}}};
    if (!counts_nodes(arguments)) {
        page.tiles.insert(page.tiles.begin() + 1,
                          {figure(evaluation.spread.estimate),
                           "expected active nodes, " + range(evaluation.spread)});
    }
    page.lines.insert(page.lines.end(), evaluation.notices.begin(), evaluation.notices.end());
    if (evaluation.by_round.empty()) {
        page.lines.emplace_back("A limit left no room for the charts.");
        return page.markup();
    }
    if (!network) {
        page.lines.emplace_back("A limit left no room for the picture of the network.");
    } else if (!network->vertices.empty()) {
        page.figures.push_back(network_figure(*network, graph));
    }
    page.figures.push_back(
        rounds_figure({.title = "Reach by round", .y_label = "expected spread (nodes)"},
                      evaluation.by_round, &RoundTotal::spread));
    if (!counts_nodes(arguments)) {
        page.figures.push_back(
            rounds_figure({.title = "Value by round", .y_label = value_label(arguments)},
                          evaluation.by_round, &RoundTotal::value));
    }
    return page.markup();
}

} // namespace actimax::app
