// Live in-arcs where all arcs into a node share a probability: a count from a table by in-degree,
// then one multiplication for each pick.

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/poisson.hpp"
#include "core/sampling/random_fill.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace actimax {
namespace {

/// Random bits at or above the i-th threshold mean more than i picks. All are 63-bit numbers,
/// so that certainty has a threshold too.
using Thresholds = std::array<std::uint64_t, 2 * few_picks>;

std::uint64_t threshold(double chance) {
    return static_cast<std::uint64_t>(std::min(chance, 1.0) * 0x1p63);
}

struct InArcs {
    ArcId first;
    std::uint64_t degree;
};

using FrontierArcs = std::array<InArcs, max_frontier>;
using FrontierBits = std::array<std::uint64_t, max_frontier + random_padding>;

void find_in_arcs(const GraphData& graph, Frontier frontier, FrontierArcs& lists) {
    const ArcId* offsets = graph.in_offsets.data();
    for (std::size_t head = 0; head < frontier.keys.size(); ++head) {
        const NodeId node = frontier.keys[head] & frontier.node_mask;
        lists[head] = {offsets[node], offsets[node + 1] - offsets[node]};
    }
}

void read_tails(const GraphData& graph, Picks& picks) {
    const NodeId* tails = graph.tails.data();
    const ArcId* offsets = graph.in_offsets.data();
    const ArcId* arcs = picks.arcs.data();
    NodeId* out = picks.tails.data();
    for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
        const NodeId tail = tails[arcs[pick]];
        out[pick] = tail;
        __builtin_prefetch(offsets + tail);
    }
}

NodeId largest_in_degree(const GraphData& graph, Loops& loops) {
    std::vector<NodeId> largest(piece_count(graph.node_count, node_grain));
    loops.for_ranges(graph.node_count, node_grain, [&](Range range) {
        NodeId degree = 0;
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            degree = std::max(degree, graph.in_degree(node));
        }
        largest[range.piece] = degree;
    });
    return std::ranges::max(largest);
}

class EqualIcArcs final : public LiveArcs {
public:
    EqualIcArcs(const GraphData& graph, Loops& loops, MemoryBudget& budget)
        : graph_(graph), untabled_(std::min(largest_in_degree(graph, loops) + 1, max_tabled)),
          laws_(budget, untabled_ + 1) {
        loops.for_ranges(untabled_, 1024, [&](Range range) {
            for (std::size_t degree = range.first; degree < range.last; ++degree) {
                laws_[degree] = law(degree);
            }
        });
    }

    void draw(Frontier frontier, Random& random, Picks& picks) const override {
        FrontierArcs lists;
        find_in_arcs(graph_, frontier, lists);
        if (!graph_.weighted_cascade && graph_.probabilities.constant > coin_probability) {
            toss_coins({lists.data(), frontier.keys.size()}, random, picks);
        } else {
            count_picks({lists.data(), frontier.keys.size()}, random, picks);
            place_picks(lists, random, picks);
        }
        read_tails(graph_, picks);
    }

private:
    static constexpr NodeId max_tabled = NodeId{1} << 14U;

    [[nodiscard]] double rate(std::uint64_t degree) const {
        const auto arcs = static_cast<double>(degree);
        return arcs * arc_rate(graph_.weighted_cascade ? 1 / arcs : graph_.probabilities.constant);
    }

    [[nodiscard]] Thresholds law(std::uint64_t degree) const {
        Thresholds thresholds{};
        thresholds.fill(threshold(1));
        if (degree == 1) {
            thresholds[0] =
                threshold(graph_.weighted_cascade ? 0 : 1 - graph_.probabilities.constant);
        } else if (degree > 1) {
            const double total = std::min(rate(degree), 2 * largest_single_rate);
            std::ranges::transform(poisson_cdf<2 * few_picks>(total, chance_of_no_pick(total)),
                                   thresholds.begin(), threshold);
        }
        return thresholds;
    }

    /// For a draw that is known to mean `few_picks` or more.
    std::uint64_t count_many(const Thresholds& above, std::uint64_t bits, std::uint64_t degree,
                             Random& random) const {
        const std::uint64_t draw = bits >> 1U;
        if (draw >= above.back()) {
            return poisson_count(rate(degree), unit_interval(bits), random);
        }
        return few_picks + (draw >= above[4]) + (draw >= above[5]) + (draw >= above[6]);
    }

    void count_picks(std::span<const InArcs> lists, Random& random, Picks& picks) const {
        FrontierBits bits;
        fill_random(random, lists.size(), bits.data());
        picks.ensure(lists.size() * few_picks);
        std::uint32_t* heads = picks.heads.data();
        const Thresholds* laws = laws_.data();
        const std::uint64_t untabled = untabled_;
        std::size_t size = 0;
        for (std::uint32_t head = 0; head < lists.size(); ++head) {
            const Thresholds& above = laws[std::min(lists[head].degree, untabled)];
            const std::uint64_t draw = bits[head] >> 1U;
            if (draw >= above[3]) [[unlikely]] {
                const std::uint64_t count =
                    count_many(above, bits[head], lists[head].degree, random);
                picks.ensure(size + count + lists.size() * few_picks);
                heads = picks.heads.data();
                std::fill_n(heads + size, count, head);
                size += count;
                continue;
            }
            // Write more than is needed, and keep what is: a loop here would be mispredicted.
            std::fill_n(heads + size, few_picks, head);
            size += std::size_t{draw >= above[0]} + (draw >= above[1]) + (draw >= above[2]);
        }
        picks.size = size;
    }

    void place_picks(const FrontierArcs& lists, Random& random, Picks& picks) const {
        fill_random(random, picks.size, picks.arcs.data());
        const std::uint32_t* heads = picks.heads.data();
        const NodeId* tails = graph_.tails.data();
        ArcId* arcs = picks.arcs.data();
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const InArcs list = lists[heads[pick]];
            arcs[pick] = list.first + scale_bits(arcs[pick], list.degree);
            __builtin_prefetch(tails + arcs[pick]);
        }
    }

    void toss_coins(std::span<const InArcs> lists, Random& random, Picks& picks) const {
        const std::uint64_t live = threshold(graph_.probabilities.constant);
        std::size_t size = 0;
        for (std::uint32_t head = 0; head < lists.size(); ++head) {
            const auto [first, degree] = lists[head];
            picks.ensure(size + degree);
            for (ArcId arc = first; arc < first + degree; ++arc) {
                picks.heads[size] = head;
                picks.arcs[size] = arc;
                size += (random.bits() >> 1U) < live ? 1 : 0;
            }
        }
        picks.size = size;
    }

    const GraphData& graph_;
    NodeId untabled_; ///< This degree's law is all zeros, which sends it down the general path.
    Array<Thresholds> laws_;
};

class EqualLtArcs final : public LiveArcs {
public:
    explicit EqualLtArcs(const GraphData& graph) : graph_(graph) {}

    void draw(Frontier frontier, Random& random, Picks& picks) const override {
        FrontierArcs lists;
        find_in_arcs(graph_, frontier, lists);
        FrontierBits bits;
        fill_random(random, frontier.keys.size(), bits.data());
        picks.ensure(frontier.keys.size());
        const bool always_one = graph_.weighted_cascade;
        const NodeId* tails = graph_.tails.data();
        std::uint32_t* heads = picks.heads.data();
        ArcId* arcs = picks.arcs.data();
        std::size_t size = 0;
        for (std::uint32_t head = 0; head < frontier.keys.size(); ++head) {
            const auto [first, degree] = lists[head];
            const std::uint64_t chosen =
                always_one ? scale_bits(bits[head], degree) : choose(bits[head], degree);
            heads[size] = head;
            arcs[size] = first + chosen;
            __builtin_prefetch(tails + first + chosen);
            size += chosen < degree ? 1 : 0;
        }
        picks.size = size;
        read_tails(graph_, picks);
    }

private:
    /// Each arc owns a stretch of [0, 1) as long as its weight; `degree` stands for the rest.
    [[nodiscard]] std::uint64_t choose(std::uint64_t bits, std::uint64_t degree) const {
        const auto arcs = static_cast<double>(degree);
        const double weight = std::min(graph_.probabilities.constant, 1 / arcs);
        const double unit = unit_interval(bits);
        return unit < weight * arcs ? static_cast<std::uint64_t>(unit / weight) : degree;
    }

    const GraphData& graph_;
};

} // namespace

std::unique_ptr<LiveArcs> make_equal_arcs(const GraphData& graph, Model model, Loops& loops,
                                          MemoryBudget& budget) {
    if (model == Model::lt) {
        return std::make_unique<EqualLtArcs>(graph);
    }
    return std::make_unique<EqualIcArcs>(graph, loops, budget);
}

} // namespace actimax
