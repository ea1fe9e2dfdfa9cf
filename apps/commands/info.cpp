#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

std::string threshold_text(std::optional<double> threshold) {
    if (!threshold) {
        return "none, since no arc leads on to another";
    }
    return *threshold > 1 ? figure(*threshold) + ", which no probability reaches"
                          : "epidemic from a probability of about " + figure(*threshold);
}

std::string degrees_text(const Degrees& degrees) {
    return field("Degrees",
                 fmt::format("mean {}, at most {} in and {} out", figure(degrees.mean),
                             grouped(degrees.largest_in), grouped(degrees.largest_out))) +
           field("Threshold", threshold_text(degrees.epidemic_threshold));
}

std::string info_text(const Graph& graph, const std::optional<Degrees>& degrees,
                      const LoadOptions& options, const Run& run) {
    const GraphInfo& info = graph.info();
    std::string columns;
    for (const std::string& column : info.columns) {
        columns += (columns.empty() ? "" : ", ") + column;
    }
    const double degree = static_cast<double>(graph.arc_count()) / graph.node_count();
    return field("Source", info.source) +
           field("Format",
                 info.format + (info.compression.empty() ? "" : ", " + info.compression)) +
           field("Direction",
                 std::string(info.undirected ? "undirected: each edge is two arcs" : "directed") +
                     (options.reverse ? ", reversed" : "")) +
           field("Nodes", grouped(graph.node_count())) +
           field("Arcs", fmt::format("{} ({:.1f} a node)", grouped(graph.arc_count()), degree)) +
           (degrees ? degrees_text(*degrees) : "") +
           field("Cleaned",
                 fmt::format("{} dropped, {} merged", counted(info.self_loops_dropped, "self-loop"),
                             counted(info.repeats_merged, "repeat"))) +
           field("Columns", columns.empty() ? "none beside the two ends" : columns) +
           field("Weights",
                 fmt::format("probability {}, strength {}; total activity {}", options.probability,
                             options.activity, figure(graph.total_activity()))) +
           field("Identity", "fingerprint " + info.fingerprint) + field("Time", run_summary(run));
}

} // namespace

void run_info(Session& session) {
    const GraphSource source = GraphSource::find(session);
    const Graph graph = source.load(session, session.control());
    const std::optional<Degrees> degrees = degrees_within_limits(session, graph);
    const Run run = session.account({.load = session.seconds()});
    session.publish({info_text(graph, degrees, source.options, run),
                     info_json(summary_of(graph), degrees, run)});
}

} // namespace actimax::app
