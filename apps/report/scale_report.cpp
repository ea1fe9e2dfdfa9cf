#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"
#include "report/reports.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

using Measure = double (Scaling::*)(const ScalingRow&, double Seconds::*) const;

/// The whole solve, then each of its phases that ran.
std::vector<Series> by_phase(const Scaling& scaling, Measure measure) {
    std::vector<Phase> shown{{"whole solve", &Seconds::solve}};
    shown.insert(shown.end(), phases.begin() + 1, phases.end());
    std::vector<Series> all;
    for (std::size_t style = 0; style < shown.size(); ++style) {
        Series series{shown[style].name, style};
        for (const ScalingRow& row : scaling.rows) {
            if (const double value = (scaling.*measure)(row, shown[style].seconds); value > 0) {
                series.points.push_back({static_cast<double>(row.threads), value});
            }
        }
        if (!series.points.empty()) {
            all.push_back(std::move(series));
        }
    }
    return all;
}

Page::Figure speedup_figure(const Scaling& scaling) {
    const double base = scaling.rows.front().threads;
    LineChart chart{"Speed-up against the ideal",
                    "Medians, against " + counted(scaling.rows.front().threads, "thread"),
                    "threads", "speed-up (times)", by_phase(scaling, &Scaling::speedup)};
    Series& ideal = chart.series.emplace_back(Series{"ideal"});
    const double cores = scaling.cores;
    for (const ScalingRow& row : scaling.rows) {
        const double threads = row.threads;
        if (threads > cores && !ideal.points.empty() && ideal.points.back().x < cores) {
            ideal.points.push_back({cores, cores / base});
        }
        ideal.points.push_back({threads, std::min(threads, cores) / std::min(base, cores)});
    }
    return {chart.svg(),
            fmt::format("The ideal levels off at this machine's {}. Serial is the share of the "
                        "solve that no number of threads would shorten.",
                        counted(scaling.cores, "core")),
            scaling_table(scaling)};
}

Page::Figure throughput_figure(const Scaling& scaling) {
    const LineChart chart{"Throughput by phase",
                          counted(scaling.solution.samples_drawn, "sample") + " in each solve",
                          "threads",
                          "samples a second (logarithmic)",
                          by_phase(scaling, &Scaling::throughput),
                          true};
    return {chart.svg(),
            "A phase's throughput is all of the solve's samples over that phase's time, so the "
            "lowest phase is the one that costs most.",
            phase_table(scaling)};
}

} // namespace

std::string scale_report(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    const ScalingRow& best = *std::ranges::min_element(
        scaling.rows, {}, [](const ScalingRow& row) { return row.median.solve; });
    const Page page{
        "Scaling with threads",
        heading_lines(arguments, graph, scaling.stopped_by),
        {{fmt::format("{:.2f}×", scaling.speedup(best, &Seconds::solve)),
          "the best speed-up, on " + counted(best.threads, "thread")},
         {figure(scaling.throughput(best, &Seconds::solve)), "samples a second, at best"},
         {percent(scaling.rows.front().serial_share, 1), "of the solve is serial"},
         {scaling.identical ? "identical" : "different", "answers from run to run"}},
        {speedup_figure(scaling), throughput_figure(scaling)}};
    return page.markup();
}

} // namespace actimax::app
