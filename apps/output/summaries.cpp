#include "output/summaries.hpp"

#include "output/numbers.hpp"
#include "request/campaign.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace actimax::app {
namespace {

constexpr std::size_t rows_on_a_screen = 25;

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
    if (!campaign.active.empty()) {
        parts.push_back(counted(campaign.active.size(), "node") + " already active");
    }
    if (!campaign.excluded.empty()) {
        parts.push_back(counted(campaign.excluded.size(), "action") + " ruled out");
    }
    if (const std::size_t required = funded_count(campaign.included); required > 0) {
        parts.push_back(counted(required, "action") + " required");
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

std::string spreading_summary(const Arguments& arguments) {
    if (!arguments.probabilities.empty()) {
        return fmt::format("{}, probability {}", model_name(arguments.solve.model),
                           fmt::join(arguments.probabilities, " or "));
    }
    const std::string& probability = arguments.load.probability;
    return fmt::format("{}, probability {}", model_name(arguments.solve.model),
                       probability == "wc" ? "1/in-degree" : probability);
}

std::string seeds_of(const Arguments& arguments) {
    const std::uint64_t first = arguments.solve.seed;
    return arguments.seed_count == 1
               ? fmt::format("seed {}", first)
               : fmt::format("seeds {} to {}", first, first + arguments.seed_count - 1);
}

std::string solver_origin(const Arguments& arguments) {
    const std::optional<std::uint64_t> samples = arguments.solve.samples;
    return fmt::format("{}, ε {}{}", seeds_of(arguments), arguments.solve.epsilon,
                       samples ? ", pools of " + counted(*samples, "sample") : "");
}

std::string problem_summary(const Arguments& arguments) {
    return fmt::format("{}, strength {}, strategy {}", spreading_summary(arguments),
                       arguments.load.activity, arguments.strategy);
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

std::string added_summary(double already, const Interval& value) {
    const Interval added = added_to(already, value);
    return fmt::format("{} ({}) beyond the {} of those already active", figure(added.estimate),
                       range(added), figure(already));
}

std::string proof_summary(const Solution& solution) {
    return fmt::format("at least {} of the best plan{}, which is worth at most {} ({} confidence)",
                       proved(solution.guarantee.ratio),
                       solution.target && solution.target->reached ? " for this money" : "",
                       figure(solution.guarantee.optimum_at_most, Round::up),
                       confidence(solution.delta));
}

std::string run_summary(const Run& run) {
    const std::string memory =
        run.is_hosted ? fmt::format("{} at the peak (the whole process: {})",
                                    byte_size(run.call_peak_bytes), byte_size(run.peak_bytes))
                      : byte_size(run.peak_bytes) + " at the peak";
    return fmt::format("{} on {}, {}", duration(run.seconds.total), counted(run.threads, "thread"),
                       memory);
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

std::string plan_text(const Plan& plan, const Reach& reach, std::span<const double> contributions,
                      const std::string& for_the_rest) {
    std::string text =
        plan.empty() ? "" : plan_table(plan, reach.names, contributions, rows_on_a_screen).text();
    if (plan.size() > rows_on_a_screen) {
        const auto rest = std::span(plan).subspan(rows_on_a_screen);
        text += fmt::format("  and {} more, with at most {} each; {}\n", grouped(rest.size()),
                            std::ranges::max(rest, {}, &Allocation::amount).amount, for_the_rest);
    }
    return text;
}

std::string groups_text(const Arguments& arguments, const Reach& reach) {
    const std::vector<GroupReach>& groups = reach.groups;
    if (groups.empty()) {
        return "";
    }
    std::string text = field("Groups", "how many of each are expected to end active") +
                       group_table(groups, arguments.group_by, rows_on_a_screen).text();
    if (groups.size() > rows_on_a_screen) {
        text += fmt::format("  and {} more that are no larger; the JSON has them all\n",
                            grouped(groups.size() - rows_on_a_screen));
    }
    return text + "\n";
}

std::string work_of(const Scaling& scaling) {
    return scaling.only_draws ? "drawing" : "solve";
}

Table scaling_table(const Scaling& scaling) {
    Table table{{"threads", work_of(scaling), "spread", "samples/s", "speed-up", "efficiency",
                 "entries/s", "by Amdahl", "serial"}};
    for (const ScalingRow& row : scaling.rows) {
        Table::Row& cells = table.rows.emplace_back(timing_cells(scaling, row, &Seconds::solve));
        cells.insert(
            cells.end(),
            {scaling.only_draws ? figure(scaling.entry_throughput(row, &Seconds::solve)) : "",
             fmt::format("{:.2f}", scaling.predicted_speedup(row.threads)),
             percent(row.serial_share, 1)});
    }
    table.drop_empty_columns();
    return table;
}

Table phase_table(const Scaling& scaling) {
    Table table{{"phase", "threads", "median", "spread", "samples/s", "speed-up", "efficiency"}, 2};
    for (const auto& [name, phase] : scaling.shown_phases()) {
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
