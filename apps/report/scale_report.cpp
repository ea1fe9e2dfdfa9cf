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
    std::vector<Phase> shown{{scaling.only_draws ? "drawing" : "whole solve", &Seconds::solve}};
    if (!scaling.only_draws) {
        shown.insert(shown.end(), phases.begin() + 1, phases.end());
    }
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
    Series amdahl{"Amdahl's law", phases.size() + 1, ideal.points};
    for (Point& point : amdahl.points) {
        point = {point.x, scaling.predicted_speedup(point.x)};
    }
    chart.series.insert(chart.series.begin() + 1, std::move(amdahl));
    return {chart.draw("speed-up"),
            fmt::format("The ideal levels off at this machine's {}. Serial is the share of the "
                        "processor time that no number of threads would shorten, and Amdahl's law "
                        "predicts the whole {}'s speed-up from that of the first row.",
                        counted(scaling.cores, "core"), work_of(scaling)),
            scaling_table(scaling)};
}

Page::Figure throughput_figure(const Scaling& scaling) {
    const LineChart chart{"Throughput by phase",
                          counted(scaling.solution.samples_drawn, "sample") + " in each run",
                          "threads",
                          "samples a second (logarithmic)",
                          by_phase(scaling, &Scaling::throughput),
                          true};
    return {chart.draw("throughput"),
            "A phase's throughput is all of a run's samples over that phase's time, so the "
            "lowest phase is the one that costs most.",
            phase_table(scaling)};
}

} // namespace

Report scale_report(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    const ScalingRow& best = *std::ranges::min_element(
        scaling.rows, {}, [](const ScalingRow& row) { return row.median.solve; });
    Page page{"Scaling with threads",
              solver_origin(arguments),
              heading_lines(arguments, graph, scaling.stopped_by),
              {{fmt::format("{:.2f}×", scaling.speedup(best, &Seconds::solve)),
                "the best speed-up, on " + counted(best.threads, "thread")},
               {figure(scaling.throughput(best, &Seconds::solve)), "samples a second, at best"},
               {percent(scaling.rows.front().serial_share, 1),
                "of the " + work_of(scaling) + " is serial"},
               {scaling.identical ? "identical" : "different", "answers from run to run"}},
              {speedup_figure(scaling), throughput_figure(scaling)}};
    if (scaling.rows.size() == 1) { // A line of one point says nothing that its table does not.
        for (Page::Figure& figure : page.figures) {
            figure.drawing = {figure.drawing.title, figure.drawing.subtitle};
        }
    }
    page.lines.insert(page.lines.end(), scaling.warnings.begin(), scaling.warnings.end());
    return page.report();
}

} // namespace actimax::app
