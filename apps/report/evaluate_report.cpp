#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/plan_figures.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax::app {
namespace {

/// The first round by which a running total has come `share` of the way from `start` to its end.
std::uint32_t round_of(std::span<const RoundTotal> rounds, double RoundTotal::* total, double start,
                       double share) {
    const double wanted =
        std::min(rounds.back().*total, std::lerp(start, rounds.back().*total, share));
    return std::ranges::lower_bound(rounds, wanted, {}, total)->round;
}

/// `start` is what the active nodes count for, which no round has won.
Page::Figure rounds_figure(const std::string& name, LineChart chart,
                           std::span<const RoundTotal> rounds, double RoundTotal::* total,
                           double start) {
    chart.subtitle =
        fmt::format("Half of the gain is in by round {}, and nine tenths by round {}.",
                    round_of(rounds, total, start, 0.5), round_of(rounds, total, start, 0.9));
    chart.x_label = "round";
    chart.series = {{"so far", 0}, {"in the round", 1}};
    Table table{{"round", "in the round", "so far"}, 0};
    for (const std::size_t round : spaced_places(rounds.size())) {
        const double so_far = rounds[round].*total;
        const double gain = std::max(0.0, so_far - (round > 0 ? rounds[round - 1].*total : start));
        chart.series[0].points.push_back({static_cast<double>(round), so_far});
        chart.series[1].points.push_back({static_cast<double>(round), gain});
        table.rows.push_back({grouped(round), figure(gain), figure(so_far)});
    }
    return {chart.draw(name), "Means over the simulated campaigns. The seeds are round 0.", table};
}

} // namespace

Report evaluate_report(const Arguments& arguments, const Graph& graph, const Plan& plan,
                       const Reach& reach, const std::optional<Network>& network) {
    const Evaluation& evaluation = reach.evaluation;
    Page page = opening_page(
        arguments, graph,
        {plan, evaluation.spent, evaluation.value, evaluation.total, evaluation.already}, reach,
        evaluation.stopped_by);
    page.title = "What a plan is worth";
    page.origin = seeds_of(arguments);
    add_notices(page, evaluation.notices);
    if (evaluation.spent > 0) {
        page.figures.push_back(funding_figure(arguments, plan, reach.names, {}));
    }
    add_network(page, network, arguments, graph);
    if (evaluation.by_round.size() > 1) {
        page.figures.push_back(rounds_figure(
            "reach-by-round", {.title = "Reach by round", .y_label = "expected spread (nodes)"},
            evaluation.by_round, &RoundTotal::spread,
            static_cast<double>(arguments.solve.campaign.active.size())));
        if (!counts_nodes(arguments)) {
            page.figures.push_back(rounds_figure(
                "value-by-round", {.title = "Value by round", .y_label = value_label(arguments)},
                evaluation.by_round, &RoundTotal::value, evaluation.already));
        }
    }
    page.closing.push_back(fmt::format(
        "{}; the intervals are {}, at {}", counted(evaluation.runs, "run"),
        arguments.evaluate.gamma ? "proved" : "approximate", confidence(evaluation.delta)));
    return page.report();
}

} // namespace actimax::app
