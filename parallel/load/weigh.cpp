#include "core/support/random.hpp"
#include "parallel/load/digest.hpp"
#include "parallel/load/stages.hpp"

#include <fmt/format.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>

namespace actimax {
namespace {

using Rule = Weighting::Rule;

[[noreturn]] void fail_overflow(std::string_view what) {
    throw Fault(fmt::format("the {} add up to more than a number can hold; scale them down", what));
}

/// One value an arc: `fill` gets each head with the range of its in-arcs.
template <typename Fill>
Buffer<double> for_each_head(const Network& network, Loading& loading, Fill fill) {
    Buffer<double> values = loading.memory.allocate<double>(network.tails.size());
    loading.for_ranges(network.node_count(), load_grain / 16, [&](Range range) {
        for (std::size_t head = range.first; head < range.last; ++head) {
            fill(head, network.in_offsets[head], network.in_offsets[head + 1], values.data());
        }
    });
    return values;
}

ArcValues trivalency(const Network& network, std::uint64_t seed, Loading& loading) {
    static_assert(load_grain % ArcValues::codes_a_byte == 0, "pieces must not share a byte");
    const ArcId arcs = network.tails.size();
    ArcValues values{
        .codes = loading.memory.allocate<std::uint8_t>(piece_count(arcs, ArcValues::codes_a_byte)),
        .levels = {0.1, 0.01, 0.001}};
    std::atomic<unsigned> drawn = 0; // A bit for each level.
    loading.for_ranges(arcs, load_grain, [&](Range range) {
        const ArcId* offsets = network.in_offsets.data();
        unsigned seen = 0;
        std::size_t head = std::ranges::upper_bound(network.in_offsets, range.first) - offsets - 1;
        for (ArcId arc = range.first; arc < range.last; ++head) {
            const std::uint64_t key = stream_key(seed, Purpose::trivalency, head);
            for (const ArcId last = std::min(offsets[head + 1], range.last); arc < last; ++arc) {
                const std::uint64_t code =
                    scale_bits(mix(key + golden_gamma * network.tails[arc]), 3);
                values.codes[arc / ArcValues::codes_a_byte] |= static_cast<std::uint8_t>(
                    code << arc % ArcValues::codes_a_byte * ArcValues::code_bits);
                seen |= 1U << code;
            }
        }
        drawn |= seen;
    });
    if (std::has_single_bit(drawn.load())) {
        values.constant = values.level(0);
        loading.memory.release(values.codes);
    }
    return values;
}

Buffer<double> shares(const Network& network, const Buffer<double>& amounts, Loading& loading) {
    return for_each_head(network, loading, [&](std::size_t, ArcId first, ArcId last, double* all) {
        const double total = std::accumulate(amounts.data() + first, amounts.data() + last, 0.0);
        if (!std::isfinite(total)) {
            fail_overflow("shares into one node");
        }
        for (ArcId arc = first; arc < last; ++arc) {
            all[arc] = total > 0 ? amounts[arc] / total : 0;
        }
    });
}

ArcValues values_of(Buffer<double> each, MemoryBudget& budget) {
    const double first = each[0];
    if (std::ranges::all_of(each, [&](double value) { return value == first; })) {
        budget.release(each);
        return {.constant = first};
    }
    return {.each = std::move(each)};
}

/// `shared` says that the column's sums are needed again, as strengths.
void take_probabilities(Column& column, bool shared, GraphData& graph, Loading& loading) {
    Buffer<double> sums;
    if (shared) {
        sums = loading.memory.allocate<double>(column.sums.size());
        std::ranges::copy(column.sums, sums.begin());
    } else {
        sums = std::move(column.sums);
    }
    if (column.tries.empty() || std::ranges::equal(column.tries, sums)) {
        graph.probabilities = values_of(std::move(sums), loading.memory);
    } else {
        graph.probabilities = values_of(std::move(column.tries), loading.memory);
        graph.lt_weights = std::move(sums);
    }
}

/// The pieces and their order are fixed, so the rounding is too.
double total_of(const ArcValues& values, ArcId arcs, Loading& loading) {
    if (values.uniform()) {
        return values.constant * static_cast<double>(arcs);
    }
    std::vector<double> sums(piece_count(arcs, load_grain));
    loading.for_ranges(arcs, load_grain, [&](Range range) {
        const std::span<const double> piece = values.each.slice(range.first, range.last);
        sums[range.piece] = std::accumulate(piece.begin(), piece.end(), 0.0);
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// The digest that the values would have if they were stored in full.
std::uint64_t digest_levels(const ArcValues& values, ArcId arcs, Loading& loading) {
    constexpr std::size_t grain = digest_block / sizeof(double);
    std::vector<std::uint64_t> hashes(piece_count(arcs, grain));
    loading.for_ranges(arcs, grain, [&](Range range) {
        std::vector<double> block(range.last - range.first);
        for (ArcId arc = range.first; arc < range.last; ++arc) {
            block[arc - range.first] = values.level(arc);
        }
        hashes[range.piece] = hash_bytes(std::as_bytes(std::span(block)));
    });
    return hash_words(hashes);
}

std::string fingerprint(std::uint64_t shape, const GraphData& graph, ArcId arcs, Loading& loading) {
    const auto digest_of = [&](const ArcValues& values) {
        if (!values.codes.empty()) {
            return digest_levels(values, arcs, loading);
        }
        return values.uniform() ? std::bit_cast<std::uint64_t>(values.constant)
                                : digest(values.each, loading);
    };
    const std::array<std::uint64_t, 5> parts{
        shape, graph.weighted_cascade ? 1U : 0U, digest_of(graph.probabilities),
        digest(graph.lt_weights, loading), digest_of(graph.strengths)};
    return fmt::format("{:016x}", hash_words(parts));
}

void describe(const Network& network, const ColumnChoice& choice, Direction direction,
              GraphInfo& info) {
    info.undirected = network.mirrored == Mirrored::all;
    info.self_loops_dropped = network.self_loops_dropped;
    info.repeats_merged = network.repeats_merged;
    info.notices = network.notices;
    std::vector<std::string> unused;
    for (std::size_t column = 0; column < network.columns.size(); ++column) {
        info.columns.push_back(network.columns[column].title());
        if (!choice.uses(column)) {
            unused.push_back(info.columns.back());
        }
    }
    if (!unused.empty() && !network.columns_saved) {
        const bool one = unused.size() == 1;
        info.notices.push_back(fmt::format(
            "{0} {1} {2} left unused; to use {3}, pass --activity column:{4}, or --probability "
            "column:{4} or share:{4}",
            one ? "column" : "columns", list_of(unused), one ? "was" : "were", one ? "it" : "one",
            one ? unused[0] : "C"));
    }
    if (!network.reciprocal && direction == Direction::from_file) {
        info.notices.push_back(
            fmt::format("no arc has a reverse; if the edges run both ways, {} --undirected",
                        info.format == "binary" ? "convert the source again with" : "pass"));
    }
}

} // namespace

Graph weigh(Network network, const Weighting& weighting, const LoadOptions& options, GraphInfo info,
            Loading& loading) {
    const ColumnChoice choice(weighting, network.columns);
    if (const std::optional<Fault> fault = choice.first_fault(network.columns)) {
        throw Fault(fmt::format("on line {} of its source, {}", fault->line(), fault->what()));
    }
    auto graph = std::make_shared<GraphData>();
    graph->weighted_cascade = weighting.rule == Rule::weighted_cascade;
    if (weighting.rule == Rule::constant) {
        graph->probabilities.constant = weighting.probability;
    } else if (weighting.rule == Rule::trivalency) {
        graph->probabilities = trivalency(network, options.seed, loading);
    } else if (weighting.rule == Rule::share) {
        const Buffer<double>& amounts = network.columns[*choice.probability].sums;
        graph->probabilities = values_of(shares(network, amounts, loading), loading.memory);
    } else if (weighting.rule == Rule::column) {
        take_probabilities(network.columns[*choice.probability],
                           choice.probability == choice.strength, *graph, loading);
    }
    graph->strengths =
        choice.strength
            ? values_of(std::move(network.columns[*choice.strength].sums), loading.memory)
            : ArcValues{.constant = weighting.strength};
    graph->total_activity = total_of(graph->strengths, network.tails.size(), loading);
    if (!std::isfinite(graph->total_activity)) {
        fail_overflow("strengths");
    }
    if (graph->total_activity == 0) {
        throw Fault("every arc has strength 0, so there is no activity to gain; choose another "
                    "--activity");
    }
    describe(network, choice, options.direction, info);
    info.fingerprint =
        fingerprint(shape_digest(network, loading), *graph, network.tails.size(), loading);
    graph->info = std::move(info);
    graph->node_count = network.node_count();
    graph->in_offsets = std::move(network.in_offsets);
    graph->tails = std::move(network.tails);
    graph->labels = std::move(network.labels);
    return Graph(std::move(graph));
}

} // namespace actimax
