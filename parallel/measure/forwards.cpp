#include "parallel/measure/forwards.hpp"

#include "core/math/rounding.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/runtime/watched_loops.hpp"

namespace actimax {
namespace {

/// One pass of the sort below serves the default of 2000 runs.
constexpr unsigned digit_bits = 11;

/// So many runs place a percentile within a twentieth of a point, and take only a few MiB.
constexpr std::uint64_t most_outcomes = std::uint64_t{1} << 20U;

/// The nodes that were ever active, likeliest first, by a stable radix sort on the runs missed.
Array<NodeId> likeliest_first(Run& run, std::span<const NodeTally> tallies, std::uint64_t runs) {
    constexpr std::size_t digits = std::size_t{1} << digit_bits;
    Array<NodeId> order(run.memory);
    for (unsigned shift = 0; shift < static_cast<unsigned>(std::bit_width(runs));
         shift += digit_bits) {
        const std::size_t count = shift == 0 ? tallies.size() : order.size();
        const auto list = [&](Range range, auto emit) {
            for (auto place = static_cast<NodeId>(range.first); place < range.last; ++place) {
                const NodeId node = shift == 0 ? place : order[place];
                if (tallies[node].runs > 0) {
                    emit((runs - tallies[node].runs) >> shift & (digits - 1), node);
                }
            }
        };
        order = sort_into_buckets<NodeId>(run, digits, count, count, list).items;
    }
    return order;
}

} // namespace

Forwards::Forwards(Run& run, const Scope& scope, std::span<const Seed> seeds,
                   const EvaluateOptions& options)
    : run_(run), seeds_(seeds),
      tallies_(run.memory, options.nodes && !options.gamma ? scope.graph().node_count : 0),
      most_kept_(options.gamma ? 0 : std::min(options.runs, most_outcomes)),
      // Those of the runs, of this stage's result and of the last one's.
      kept_(run.memory, 3 * most_kept_ * sizeof(double)),
      simulator_(run, scope,
                 {options.model, options.objective,
                  stream_key(options.seed, Purpose::simulation, 0), !options.gamma}),
      range_(simulator_.range(seeds)),
      simulated_{{range_.least.value}, {range_.least.spread}, tallies_} {
    simulated_.value.most_kept = most_kept_;
    simulated_.value.kept.reserve(most_kept_);
}

std::vector<double> Forwards::outcomes() const {
    std::vector<double> values = simulated_.value.kept;
    std::ranges::sort(values);
    for (double& value : values) {
        value *= simulator_.unit();
    }
    return values;
}

Series Forwards::value() const {
    return {simulated_.value.draws, range_.least.value, range_.most.value, simulator_.unit()};
}

Series Forwards::spread() const {
    return {simulated_.spread.draws, range_.least.spread, range_.most.spread, 1};
}

std::vector<RoundTotal> Forwards::by_round() const {
    const std::vector<double>& spreads = simulated_.spread.by_round;
    const std::vector<double>& values = simulated_.value.by_round;
    const auto count = static_cast<double>(runs());
    // The sums by round are rounded in another order than those by run.
    const Outcome last{value().estimate(), spread().estimate()};
    std::vector<RoundTotal> totals;
    Outcome sum;
    for (std::uint32_t round = 0; round + std::size_t{1} < spreads.size(); ++round) {
        sum = {sum.value + values[round], sum.spread + spreads[round]};
        totals.push_back({round, std::min(last.spread, tidy(sum.spread / count)),
                          std::min(last.value, tidy(simulator_.unit() * (sum.value / count)))});
    }
    totals.push_back({static_cast<std::uint32_t>(totals.size()), last.spread, last.value});
    return totals;
}

std::vector<NodeReach> Forwards::nodes() const {
    const Array<NodeId> order = likeliest_first(run_, tallies_, runs());
    // The caller may still hold those of an earlier stage.
    run_.memory.expect(2 * static_cast<double>(order.size() * sizeof(NodeReach)));
    std::vector<NodeReach> nodes;
    nodes.reserve(order.size());
    while (nodes.size() < order.size()) {
        run_.check();
        nodes.resize(std::min(order.size(), nodes.size() + node_grain));
    }
    WatchedLoops(run_).for_ranges(order.size(), node_grain, [&](Range range) {
        for (std::size_t place = range.first; place < range.last; ++place) {
            const NodeId node = order[place];
            const auto seed = std::ranges::lower_bound(seeds_, node, {}, &Seed::node);
            const auto active = static_cast<double>(tallies_[node].runs);
            nodes[place] = {node,
                            seed != seeds_.end() && seed->node == node ? tidy(seed->chance) : 0,
                            tidy(active / static_cast<double>(runs())),
                            tidy(static_cast<double>(tallies_[node].rounds) / active)};
        }
    });
    return nodes;
}

} // namespace actimax
