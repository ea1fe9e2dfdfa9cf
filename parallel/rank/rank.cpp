// Every node's spread: each thread takes whole runs, and counts all nodes' cascades in each.

#include "core/math/rounding.hpp"
#include "core/rank/census.hpp"
#include "core/sampling/list_ranges.hpp"
#include "parallel/rank/symmetry.hpp"
#include "parallel/runtime/watched_loops.hpp"

#include <actimax/rank.hpp>

#include <fmt/format.h>

#include <deque>
#include <numeric>

namespace actimax {
namespace {

/// Of a symmetric graph, each once.
Array<Edge> list_edges(Run& run, const GraphData& graph) {
    const auto lower_tails = [&](NodeId head) {
        const auto tails = graph.tails.slice(graph.in_offsets[head], graph.in_offsets[head + 1]);
        return std::span(tails.begin(), std::ranges::lower_bound(tails, head));
    };
    WatchedLoops loops(run);
    Array<ArcId> starts(run.memory, graph.node_count + std::size_t{1});
    for_lists(graph.in_offsets, loops,
              [&](NodeId head) { starts[head + 1] = lower_tails(head).size(); });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Array<Edge> edges(run.memory, starts[graph.node_count]);
    for_lists(graph.in_offsets, loops, [&](NodeId head) {
        std::ranges::transform(lower_tails(head), edges.data() + starts[head],
                               [head](NodeId tail) { return Edge{tail, head}; });
    });
    return edges;
}

/// Chooses the way to count, and holds what the threads' censuses share.
class Counting {
public:
    Counting(Run& run, const GraphData& graph, const RankOptions& options)
        : run_(run), graph_(graph), edges_(run.memory) {
        // No cascade lasts as many rounds as there are nodes.
        if (options.rounds && *options.rounds + std::uint64_t{1} < graph.node_count) {
            rounds_ = options.rounds;
        }
        if (!rounds_ && options.model == Model::ic && !graph.weighted_cascade &&
            graph.probabilities.uniform() && is_symmetric(run, graph)) {
            edges_ = list_edges(run, graph);
        } else {
            in_arcs_ = make_live_arcs(graph, options.model, WatchedLoops(run).loops(), run.memory);
        }
    }

    [[nodiscard]] std::unique_ptr<Census> make_census() const {
        const NodeId nodes = graph_.node_count;
        const Check check = [&run = run_] { run.check(); };
        if (!in_arcs_) {
            return make_cluster_census(nodes, edges_, graph_.probabilities.constant, run_.memory,
                                       check);
        }
        return rounds_ ? make_deadline_census(nodes, *in_arcs_, *rounds_, run_.memory, check)
                       : make_component_census(nodes, *in_arcs_, run_.memory, check);
    }

private:
    Run& run_;
    const GraphData& graph_;
    std::optional<std::uint32_t> rounds_;
    Array<Edge> edges_;
    std::unique_ptr<LiveArcs> in_arcs_;
};

/// The sums of one thread's runs.
struct Lane {
    SpreadSums sums;
    std::uint64_t runs = 0;
};

/// Leaves half of the memory for the live arcs.
std::uint64_t lane_count(const Run& run, NodeId nodes, std::uint64_t runs) {
    const std::uint64_t room = run.memory.limit() - std::min(run.memory.limit(), run.memory.used());
    return std::clamp<std::uint64_t>(room / 2 / (census_bytes_a_node * nodes), 1,
                                     std::min<std::uint64_t>(run.workers.count(), runs));
}

void simulate(Run& run, const GraphData& graph, const RankOptions& options,
              std::deque<Lane>& lanes) {
    const Counting counting(run, graph, options);
    for (auto left = lane_count(run, graph.node_count, options.runs); left > 0; --left) {
        lanes.push_back({SpreadSums(run.memory, graph.node_count)});
    }
    // Evaluations take the stream of index 0.
    const std::uint64_t stream = stream_key(options.seed, Purpose::simulation, 1);
    std::atomic<std::uint64_t> next = 0;
    run.workers.for_each(lanes.size(), [&](std::size_t index) {
        Lane& lane = lanes[index];
        const std::unique_ptr<Census> census = counting.make_census();
        for (std::uint64_t number = next++; number < options.runs; number = next++) {
            run.check();
            run.monitor.report("simulating", number, options.runs);
            census->add_run(Luck(stream, number), lane.sums);
            ++lane.runs;
        }
    });
}

std::vector<NodeSpread> largest_first(Run& run, const std::deque<Lane>& lanes, std::uint64_t runs) {
    std::vector<NodeSpread> nodes(lanes.front().sums.size());
    run.workers.for_ranges(nodes.size(), node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            SpreadSum sum{};
            for (const Lane& lane : lanes) {
                sum.add(lane.sums[node]);
            }
            nodes[node] = {node, tidy(sum.mean(runs)), tidy(sum.standard_error(runs))};
        }
    });
    std::ranges::sort(nodes, {},
                      [](const NodeSpread& row) { return std::pair(-row.spread, row.node); });
    return nodes;
}

} // namespace

Ranking rank(const Graph& graph, const RankOptions& options, const Control& control) {
    if (options.runs == 0 || options.runs > SpreadSum::most_runs) {
        throw InputError(fmt::format("{} runs are not possible; give ", options.runs) +
                         mention("runs") +
                         fmt::format(" a number from 1 to {}", SpreadSum::most_runs));
    }
    const GraphData& data = graph.data();
    Run run(control, data.bytes());
    run.foresee(0, table_bytes(data) + static_cast<double>(census_bytes_a_node * data.node_count));
    std::deque<Lane> lanes;
    const std::optional<StoppedBy> limit =
        run.within_limits([&] { simulate(run, data, options, lanes); });

    Ranking ranking;
    for (const Lane& lane : lanes) {
        ranking.runs += lane.runs;
    }
    if (limit && ranking.runs == 0) {
        run.fail(*limit);
    }
    // One lane may have run out of memory before its first run, and left them all to the others.
    ranking.stopped_by = ranking.runs == options.runs ? StoppedBy::converged : *limit;
    // The result takes less than a census has just given back.
    ranking.nodes = largest_first(run, lanes, ranking.runs);
    return ranking;
}

} // namespace actimax
