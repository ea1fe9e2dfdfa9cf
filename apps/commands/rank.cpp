#include "commands/commands.hpp"
#include "commands/inputs.hpp"
#include "output/json.hpp"
#include "output/numbers.hpp"
#include "output/summaries.hpp"

#include <actimax/rank.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace actimax::app {
namespace {

std::string ranking_text(const Session& session, const Graph& graph, const Ranking& ranking,
                         const Run& run) {
    constexpr std::size_t most_rows = 25;
    const Arguments& arguments = session.arguments;
    const std::size_t shown = std::min(most_rows, ranking.nodes.size());
    Table table{{"node", "spread", "standard error"}};
    for (const auto& [node, spread, error] : std::span(ranking.nodes).first(shown)) {
        table.rows.push_back({graph.label(node), figure(spread), figure(error)});
    }
    const std::string rest =
        fmt::format("  and {} more; {}\n", grouped(ranking.nodes.size() - shown),
                    arguments.output.empty() ? session.phrases().for_the_whole_ranking
                                             : "the output file has them all");
    const std::optional<std::uint32_t> rounds = arguments.solve.campaign.rounds;
    const std::string early = early_end(ranking.stopped_by);
    return field("Graph", graph_summary(graph)) +
           field("Problem", spreading_summary(arguments) +
                                (rounds ? ", a deadline of " + counted(*rounds, "round") : "")) +
           "\n" + table.text() + (shown < ranking.nodes.size() ? rest : "") + "\n" +
           field("Spread", "expected active nodes, with the node as the only seed") +
           field("Runs", grouped(ranking.runs) + (early.empty() ? "" : "; " + early)) +
           field("Time", run_summary(run));
}

} // namespace

void run_rank(Session& session) {
    const Arguments& arguments = session.arguments;
    session.expect_output(Format::csv);
    const Graph graph = load_problem(session).graph();
    Seconds seconds{.load = session.seconds()};
    const Ranking ranking = rank(graph,
                                 {arguments.solve.model, arguments.rank_runs, arguments.solve.seed,
                                  arguments.solve.campaign.rounds},
                                 session.control());
    seconds.evaluate = session.seconds() - seconds.load;
    session.note_ending(ranking.stopped_by);
    if (ranking.runs == 1) {
        session.console.notice("a single run gives no standard error, so it is shown as 0");
    }
    const auto run = [&] { return session.account(seconds); };
    session.publish(
        {[&](std::ostream& out) { out << ranking_text(session, graph, ranking, run()); },
         [&](std::ostream& out) { write_rank_json(out, arguments, graph, ranking, run); },
         [&](std::ostream& out) { write_ranking(ranking.nodes, graph, out); }});
}

} // namespace actimax::app
