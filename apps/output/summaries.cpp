#include "output/summaries.hpp"

#include "output/numbers.hpp"
#include "request/campaign.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace actimax::app {
namespace {

std::string threads_cell(const Scaling& scaling, const ScalingRow& row) {
    return std::to_string(row.threads) + (scaling.is_oversubscribed(row) ? " oversubscribed" : "");
}

/// Threads, median, spread, samples a second, speed-up and efficiency.
Table::Row timing_cells(const Scaling& scaling, const ScalingRow& row, double Seconds::* phase) {
    const bool loads = phase == &Seconds::load || phase == &Seconds::total;
    return {threads_cell(scaling, row),
            duration(row.median.*phase),
            duration(row.fastest.*phase) + " to " + duration(row.slowest.*phase),
            loads ? "" : figure(scaling.throughput(row, phase)),
            fmt::format("{:.2f}", scaling.speedup(row, phase)),
            percent(scaling.efficiency(row, phase))};
}

/// Empty for a plain campaign.
std::string campaign_summary(const Campaign& campaign) {
    std::vector<std::string> parts;
    if (campaign.audience) {
        parts.push_back("an audience of " + counted(member_count(*campaign.audience), "node"));
    }
    if (!campaign.costs.empty()) {
        parts.push_back("costs for " + counted(campaign.costs.size(), "action"));
    }
    if (campaign.given) {
        parts.push_back(counted(funded_count(*campaign.given), "action") + " already funded");
    }
    if (campaign.rounds) {
        parts.push_back("a deadline of " + counted(*campaign.rounds, "round"));
    }
    return fmt::to_string(fmt::join(parts, ", "));
}

} // namespace

std::string graph_summary(const Graph& graph) {
    return fmt::format("{}: {}, {}", graph.info().source, counted(graph.node_count(), "node"),
                       counted(graph.arc_count(), "arc"));
}

std::string model_name(Model model) {
    switch (model) {
    case Model::ic:
        return "independent cascade";
    case Model::lt:
        return "linear threshold";
    }
    return {};
}

std::string problem_summary(const Arguments& arguments) {
    const std::string& probability = arguments.load.probability;
    return fmt::format("{}, probability {}, strength {}, strategy {}",
                       model_name(arguments.solve.model),
                       probability == "wc" ? "1/in-degree" : probability, arguments.load.activity,
                       arguments.strategy);
}

std::string heading_text(const Arguments& arguments, const Graph& graph) {
    const std::string campaign = campaign_summary(arguments.solve.campaign);
    return field("Graph", graph_summary(graph)) + field("Problem", problem_summary(arguments)) +
           (campaign.empty() ? "" : field("Campaign", campaign));
}

std::vector<std::string> heading_lines(const Arguments& arguments, const Graph& graph,
                                       StoppedBy stopped_by) {
    return {graph_summary(graph), problem_summary(arguments),
            campaign_summary(arguments.solve.campaign), early_end(stopped_by)};
}

bool counts_nodes(const Arguments& arguments) {
    return arguments.solve.objective == Objective::influence && !arguments.solve.campaign.audience;
}

std::string value_label(const Arguments& arguments) {
    if (arguments.solve.campaign.audience) {
        return "expected " + unit_of(arguments);
    }
    return counts_nodes(arguments) ? "expected spread (nodes)" : "expected activity (arc strength)";
}

std::string unit_of(const Arguments& arguments) {
    const bool activity = arguments.solve.objective == Objective::activity;
    if (arguments.solve.campaign.audience) {
        return activity ? "activity in the audience" : "audience weight reached";
    }
    return activity ? "activity" : "active nodes";
}

std::string given_summary(const Interval& given, const Interval& together) {
    return fmt::format("{} alone ({}); the new plan adds about {}", figure(given.estimate),
                       range(given), figure(std::max(0.0, together.estimate - given.estimate)));
}

std::string proof_summary(const Solution& solution) {
    return fmt::format("at least {} of the best plan, which is worth at most {} ({} confidence)",
                       proved(solution.guarantee.ratio),
                       figure(solution.guarantee.optimum_at_most, Round::up),
                       confidence(solution.delta));
}

std::string run_summary(const Run& run) {
    return fmt::format("{} on {}, {} at the peak", duration(run.seconds.total),
                       counted(run.threads, "thread"), byte_size(run.peak_bytes));
}

std::string phase_summary(const Seconds& seconds) {
    std::string text;
    for (const auto& [name, phase] : phases) {
        if (seconds.*phase > 0) {
            text +=
                fmt::format("{}{} {}", text.empty() ? "" : ", ", name, duration(seconds.*phase));
        }
    }
    return text + (seconds.report > 0 ? ", report " + duration(seconds.report) : "");
}

std::string early_end(StoppedBy stopped_by) {
    switch (stopped_by) {
    case StoppedBy::memory:
        return "stopped by the memory limit";
    case StoppedBy::time:
        return "stopped by the time limit";
    case StoppedBy::interrupt:
        return "interrupted";
    default:
        return "";
    }
}

Table plan_table(const Plan& plan, std::size_t most) {
    Table table{{"action", "amount"}};
    for (const Allocation& allocation : std::span(plan).first(std::min(most, plan.size()))) {
        table.rows.push_back({allocation.action, exact(allocation.amount)});
    }
    return table;
}

Table comparison_table(const Comparison& comparison) {
    Table table{
        {"budget", "algorithm", "value", "interval", "lower bound", "upper bound", "proved"}, 2};
    for (const ComparisonRow& row : comparison.rows) {
        const std::optional<Proof>& proof = row.proof;
        table.rows.push_back({exact(row.budget), row.algorithm, figure(row.value.estimate),
                              range(row.value), proof ? figure(proof->lower_bound) : "",
                              proof ? figure(proof->upper_bound) : "",
                              proof ? proved(proof->guarantee.ratio) : ""});
    }
    return table;
}

Table scaling_table(const Scaling& scaling) {
    Table table{{"threads", "solve", "spread", "samples/s", "speed-up", "efficiency", "serial"}};
    for (const ScalingRow& row : scaling.rows) {
        table.rows.push_back(timing_cells(scaling, row, &Seconds::solve));
        table.rows.back().push_back(percent(row.serial_share, 1));
    }
    return table;
}

Table phase_table(const Scaling& scaling) {
    Table table{{"phase", "threads", "median", "spread", "samples/s", "speed-up", "efficiency"}, 2};
    for (const auto& [name, phase] : phases_and_sums) {
        for (const ScalingRow& row : scaling.rows) {
            if (row.median.*phase > 0) {
                Table::Row& cells = table.rows.emplace_back(timing_cells(scaling, row, phase));
                cells.insert(cells.begin(), name);
            }
        }
    }
    return table;
}

} // namespace actimax::app
