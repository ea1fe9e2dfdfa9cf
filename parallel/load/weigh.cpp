#include "core/support/notices.hpp"
#include "core/support/random.hpp"
#include "parallel/load/arc_numbers.hpp"
#include "parallel/load/digest.hpp"
#include "parallel/load/outlook.hpp"
#include "parallel/load/stages.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace actimax {
namespace {

using Rule = Weighting::Rule;

[[noreturn]] void fail_overflow(std::string_view what) {
    throw Fault(fmt::format("the {} add up to more than a number can hold; scale them down", what));
}

ArcNumbers column_numbers(const ArcArray<double>& column, Loading& loading) {
    return survey(
        column.size(), [&](ArcId first, std::span<double> into) { column.copy(first, into); },
        loading);
}

/// Also notes each arc's level in `levels`, unless that is empty.
ArcNumbers trivalency(const Network& network, std::uint64_t seed, Buffer<std::uint8_t>& levels,
                      Loading& loading) {
    const auto fill = [&network, &levels, seed](ArcId first, std::span<double> into) {
        constexpr unsigned in_byte = Probabilities::levels_in_byte;
        std::vector<NodeId> room;
        const ArcId last = first + into.size();
        const NodeId* tails = network.tails.slice(first, last, room).data();
        std::vector<std::uint8_t> drawn(into.size() + in_byte);
        for_each_list(network.in_offsets, first, last, [&](NodeId head, ArcId from, ArcId to) {
            const std::uint64_t key = stream_key(seed, Purpose::trivalency, head);
            for (ArcId arc = from - first; arc < to - first; ++arc) {
                const std::uint64_t level = scale_bits(mix(key + golden_gamma * tails[arc]), 3);
                drawn[arc] = static_cast<std::uint8_t>(level);
                into[arc] = Probabilities::trivalency[level];
            }
        });
        for (ArcId arc = 0; !levels.empty() && arc < into.size(); arc += in_byte) {
            unsigned packed = 0;
            for (unsigned i = 0; i < in_byte; ++i) {
                packed |= unsigned{drawn[arc + i]} << (i * Probabilities::level_bits);
            }
            levels[(first + arc) / in_byte] = static_cast<std::uint8_t>(packed);
        }
    };
    return survey(network.tails.size(), fill, loading);
}

ArcNumbers shares(const Network& network, const ArcArray<double>& amounts, Loading& loading) {
    const Buffer<ArcId>& offsets = network.in_offsets;
    const auto totals = std::make_shared<Array<double>>(loading.memory, network.node_count());
    PerThread<std::vector<double>> rooms(loading.workers);
    loading.for_ranges(network.node_count(), load_grain / 16, [&](Range heads) {
        for (ArcId first = offsets[heads.first]; first < offsets[heads.last]; first += load_grain) {
            loading.check();
            const ArcId last = std::min(first + load_grain, offsets[heads.last]);
            const double* piece = amounts.slice(first, last, rooms.local()).data();
            for_each_list(offsets, first, last, [&](NodeId head, ArcId from, ArcId to) {
                double& total = (*totals)[head];
                total = std::accumulate(piece + (from - first), piece + (to - first), total);
                if (!std::isfinite(total)) {
                    fail_overflow("shares into one node");
                }
            });
        }
    });
    const auto fill = [&offsets, &amounts, totals](ArcId first, std::span<double> into) {
        amounts.copy(first, into);
        for_each_list(offsets, first, first + into.size(), [&](NodeId head, ArcId from, ArcId to) {
            const double total = (*totals)[head];
            for (double& share : into.subspan(from - first, to - from)) {
                share = total > 0 ? share / total : 0;
            }
        });
    };
    return survey(amounts.size(), fill, loading);
}

void describe(const Network& network, const ColumnChoice& choice, Direction direction,
              GraphInfo& info) {
    info.undirected = network.mirrored == Mirrored::all;
    info.self_loops_dropped = network.self_loops_dropped;
    info.repeats_merged = network.repeats_merged;
    for (const Message& notice : network.notices) {
        add_notice(info, notice);
    }
    std::vector<std::string> unused;
    for (std::size_t column = 0; column < network.columns.size(); ++column) {
        info.columns.push_back(network.columns[column].title());
        if (!choice.uses(column)) {
            unused.push_back(info.columns.back());
        }
    }
    if (!unused.empty() && !network.columns_saved) {
        const bool one = unused.size() == 1;
        const std::string name = one ? unused[0] : "C";
        add_notice(info,
                   fmt::format("{} {} {} left unused; to use {}, pass ", one ? "column" : "columns",
                               list_of(unused), one ? "was" : "were", one ? "it" : "one") +
                       mention("activity", "column:" + name) + ", or " +
                       mention("probability", "column:" + name) + " or share:" + name);
    }
    if (!network.reciprocal && direction == Direction::from_file) {
        add_notice(info,
                   fmt::format("no arc has a reverse; if the edges run both ways, {} ",
                               info.format == "binary" ? "convert the source again with" : "pass") +
                       mention("undirected"));
    }
}

/// A network's probabilities and strengths, surveyed but not yet held.
struct Weights {
    Weights(const Network& network, const Weighting& weighting, const LoadOptions& options,
            GraphInfo& info, Loading& loading) {
        const ColumnChoice choice(weighting, network.columns);
        if (const std::optional<Fault> fault = choice.first_fault(network.columns)) {
            throw Fault(fmt::format("on line {} of its source, ", fault->line()) + fault->cause());
        }
        const ArcId arcs = network.tails.size();
        probabilities =
            constant_numbers(arcs, weighting.rule == Rule::constant ? weighting.probability : 1);
        std::uint64_t lt_digest = hash_words({});
        if (weighting.rule == Rule::trivalency) {
            levels = loading.memory.allocate<std::uint8_t>(
                loading.keeps_graph ? piece_count(arcs, Probabilities::levels_in_byte) : 0);
            probabilities = trivalency(network, options.seed, levels, loading);
        } else if (weighting.rule == Rule::share) {
            probabilities = shares(network, network.columns[*choice.probability].sums, loading);
        } else if (weighting.rule == Rule::column) {
            const Column& column = network.columns[*choice.probability];
            probabilities =
                column_numbers(column.tries.empty() ? column.sums : column.tries, loading);
            if (!column.tries.empty()) {
                const std::uint64_t sums = digest(column.sums, loading);
                lt_weights = sums != digest(column.tries, loading) ? &column.sums : nullptr;
                lt_digest = lt_weights != nullptr ? sums : lt_digest;
            }
        }
        strengths = choice.strength
                        ? column_numbers(network.columns[*choice.strength].sums, loading)
                        : constant_numbers(arcs, weighting.strength);
        if (!std::isfinite(strengths.total)) {
            fail_overflow("strengths");
        }
        if (strengths.total == 0) {
            throw Fault(
                "every arc has strength 0, so there is no activity to gain; choose another " +
                mention("activity"));
        }
        describe(network, choice, options.direction, info);
        if (const std::optional<Message> notice = loading.memory.notice()) {
            add_notice(info, *notice);
        }
        const std::array<std::uint64_t, 5> parts{shape_digest(network, loading),
                                                 weighting.rule == Rule::weighted_cascade ? 1U : 0U,
                                                 probabilities.digest, lt_digest, strengths.digest};
        info.fingerprint = fmt::format("{:016x}", hash_words(parts));
    }

    ArcNumbers probabilities;
    Buffer<std::uint8_t> levels;                  ///< The same, under trivalency.
    const ArcArray<double>* lt_weights = nullptr; ///< If they are not the same.
    ArcNumbers strengths;
};

template <typename T> Buffer<T> hold(const ArcArray<T>& array, Loading& loading) {
    Buffer<T> held = loading.memory.allocate<T>(array.size());
    copy_in_parallel(array, 0, held, loading);
    return held;
}

std::shared_ptr<GraphData> weighed(Network network, const Weighting& weighting,
                                   const LoadOptions& options, GraphInfo info, Loading& loading) {
    const auto arcs = static_cast<double>(network.tails.size());
    const double nodes = network.node_count();
    const double totals = weighting.rule == Rule::share ? nodes * sizeof(double) : 0;
    foresee(loading, weighting, nodes, arcs,
            static_cast<double>(loading.memory.firm() - network.tails.held.bytes()) + totals +
                arcs * bytes_an_arc(weighting, network.repeats_merged > 0));
    if (network.tails.held.empty()) {
        network.tails = ArcArray(hold(network.tails, loading));
    }
    Weights weights(network, weighting, options, info, loading);
    auto graph = std::make_shared<GraphData>();
    graph->weighted_cascade = weighting.rule == Rule::weighted_cascade;
    graph->probabilities = weighting.rule == Rule::trivalency && weights.probabilities.fill
                               ? Probabilities{.levels = std::move(weights.levels)}
                               : hold_probabilities(weights.probabilities, loading);
    if (weights.lt_weights != nullptr) {
        graph->lt_weights = hold(*weights.lt_weights, loading);
    }
    graph->strengths = {.constant = weights.strengths.constant,
                        .each = hold_doubles(weights.strengths, loading)};
    graph->total_activity = weights.strengths.total;
    graph->info = std::move(info);
    graph->node_count = network.node_count();
    graph->in_offsets = std::move(network.in_offsets);
    graph->tails = std::move(network.tails.held);
    graph->labels = std::move(network.labels);
    return graph;
}

} // namespace

Graph weigh(Network network, const Weighting& weighting, const LoadOptions& options, GraphInfo info,
            Loading& loading) {
    return Graph(weighed(std::move(network), weighting, options, std::move(info), loading));
}

Graph weigh_again(Network network, const Weighting& weighting, std::uint64_t seed,
                  const GraphInfo& info, Loading& loading) {
    auto graph = weighed(std::move(network), weighting, {.seed = seed}, {}, loading);
    std::string fingerprint = std::move(graph->info.fingerprint);
    graph->info = info;
    graph->info.fingerprint = std::move(fingerprint);
    return Graph(std::move(graph));
}

GraphSummary summarize(Network network, const Weighting& weighting, const LoadOptions& options,
                       GraphInfo info, Loading& loading) {
    const Weights weights(network, weighting, options, info, loading);
    return {.nodes = network.node_count(),
            .arcs = network.tails.size(),
            .total_activity = weights.strengths.total,
            .info = std::move(info)};
}

} // namespace actimax
