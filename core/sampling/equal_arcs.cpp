// Live arcs where all of a node's arcs share a probability: a count from a table by degree, then
// one multiplication for each pick.

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/poisson.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace actimax {
namespace {

struct ArcList {
    ArcId first;
    std::uint64_t degree;
};

using FrontierArcs = std::array<ArcList, max_frontier>;

/// What the two models share.
class EqualArcs : public LiveArcs {
public:
    EqualArcs(Adjacency lists, std::optional<double> probability)
        : offsets(lists.offsets.data()), neighbours(lists.neighbours.data()), common(probability) {}

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        const auto [first, degree] = arcs_of(node);
        if (only_certain ? chance(degree) >= 1 : chance(degree) > 0) {
            for (const NodeId neighbour : std::span(neighbours + first, degree)) {
                visit(neighbour);
            }
        }
    }

protected:
    [[nodiscard]] ArcList arcs_of(NodeId node) const {
        return {offsets[node], offsets[node + 1] - offsets[node]};
    }

    [[nodiscard]] double chance(std::uint64_t degree) const {
        return common ? *common : 1 / static_cast<double>(degree);
    }

    void find_lists(Frontier frontier, FrontierArcs& lists) const {
        std::ranges::transform(frontier, lists.begin(),
                               [&](const Waiting& waiting) { return arcs_of(waiting.node); });
    }

    /// The last stage: each draft's place is an arc.
    void read_neighbours(Picks& picks) const {
        const Picks::Draft* drafts = picks.drafts.data();
        Pick* found = picks.found.data();
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const NodeId node = neighbours[drafts[pick].place];
            found[pick].node = node;
            __builtin_prefetch(offsets + node);
        }
    }

    const ArcId* offsets;
    const NodeId* neighbours;
    std::optional<double> common;
};

NodeId largest_degree(std::span<const ArcId> offsets, Loops& loops) {
    std::vector<ArcId> largest(piece_count(offsets.size() - 1, node_grain));
    loops.for_ranges(offsets.size() - 1, node_grain, [&](Range range) {
        ArcId degree = 0;
        for (std::size_t node = range.first; node < range.last; ++node) {
            degree = std::max(degree, offsets[node + 1] - offsets[node]);
        }
        largest[range.piece] = degree;
    });
    return static_cast<NodeId>(std::ranges::max(largest));
}

class EqualIcArcs final : public EqualArcs {
public:
    EqualIcArcs(Adjacency lists, std::optional<double> probability, Loops& loops,
                MemoryBudget& budget)
        : EqualArcs(lists, probability),
          untabled_(std::min(largest_degree(lists.offsets, loops) + 1, max_tabled)),
          common_rate_(arc_rate(probability.value_or(0))), laws_(budget, untabled_ + 1) {
        loops.for_ranges(untabled_, 1024, [&](Range range) {
            for (std::size_t degree = range.first; degree < range.last; ++degree) {
                laws_[degree] = law(degree);
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        FrontierArcs lists;
        find_lists(frontier, lists);
        if (common > coin_probability) {
            toss_coins(frontier, lists, picks);
        } else {
            count_picks(frontier, lists, picks);
            place_picks(frontier, lists, picks);
        }
        read_neighbours(picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        if (!common) {
            return LiveArcs::find_costs(nodes, costs);
        }
        const auto share = static_cast<std::uint64_t>(*common * 0x1p32);
        for (const Pick pick : nodes) {
            *costs++ =
                std::max(1U, static_cast<std::uint32_t>(arcs_of(pick.node).degree * share >> 32U));
        }
    }

private:
    /// A table of this many degrees takes 1 MiB, and few nodes have more arcs.
    static constexpr NodeId max_tabled = NodeId{1} << 14U;

    [[nodiscard]] double rate(std::uint64_t degree) const {
        return static_cast<double>(degree) * (common ? common_rate_ : arc_rate(chance(degree)));
    }

    [[nodiscard]] Thresholds law(std::uint64_t degree) const {
        Thresholds thresholds = poisson_thresholds(degree > 1 ? rate(degree) : 0);
        if (degree == 1) {
            thresholds[0] = threshold(1 - chance(1));
        }
        return thresholds;
    }

    void count_picks(Frontier frontier, const FrontierArcs& lists, Picks& picks) const {
        picks.drafts.ensure(frontier.size() * few_picks);
        Picks::Draft* drafts = picks.drafts.data();
        const Thresholds* laws = laws_.data();
        const std::uint64_t untabled = untabled_;
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const Thresholds& above = laws[std::min(lists[place].degree, untabled)];
            const std::uint64_t bits = frontier[place].luck.of_arcs(frontier[place].node);
            const std::uint64_t draw = bits >> 1U;
            if (draw >= above[3]) [[unlikely]] {
                const std::uint64_t count =
                    count_many(above, bits, [&] { return rate(lists[place].degree); });
                picks.drafts.ensure(size + count + frontier.size() * few_picks);
                drafts = picks.drafts.data();
                write_drafts(drafts + size, count, bits, place);
                size += count;
                continue;
            }
            // Write more than is needed, and keep what is: a loop here would be mispredicted.
            write_drafts(drafts + size, few_picks - 1, bits, place);
            size += std::size_t{draw >= above[0]} + (draw >= above[1]) + (draw >= above[2]);
        }
        picks.size = size;
        picks.found.ensure(size);
    }

    void place_picks(Frontier frontier, const FrontierArcs& lists, Picks& picks) const {
        Pick* found = picks.found.data();
        const NodeId* nodes = neighbours;
        for (Picks::Draft& draft : std::span(picks.drafts.data(), picks.size)) {
            const ArcList list = lists[draft.place];
            found++->tag = frontier[draft.place].tag;
            draft.place = list.first + scale_bits(mix(draft.bits), list.degree);
            __builtin_prefetch(nodes + draft.place);
        }
    }

    void toss_coins(Frontier frontier, const FrontierArcs& lists, Picks& picks) const {
        const std::uint64_t live = threshold(*common);
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const auto [first, degree] = lists[place];
            picks.drafts.ensure(size + degree);
            picks.found.ensure(size + degree);
            Random coins(frontier[place].luck.of_arcs(frontier[place].node));
            for (ArcId arc = first; arc < first + degree; ++arc) {
                picks.found[size].tag = frontier[place].tag;
                picks.drafts[size].place = arc;
                size += (coins.bits() >> 1U) < live ? 1 : 0;
            }
        }
        picks.size = size;
    }

    NodeId untabled_; ///< This degree's law is all zeros, which sends it down the general path.
    double common_rate_;
    Array<Thresholds> laws_;
};

class EqualLtArcs final : public EqualArcs {
public:
    using EqualArcs::EqualArcs;

    void draw(Frontier frontier, Picks& picks) const override {
        FrontierArcs lists;
        find_lists(frontier, lists);
        picks.drafts.ensure(frontier.size());
        picks.found.ensure(frontier.size());
        const bool always_one = !common;
        Picks::Draft* drafts = picks.drafts.data();
        Pick* found = picks.found.data();
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const auto [first, degree] = lists[place];
            const std::uint64_t bits = frontier[place].luck.of_arcs(frontier[place].node);
            const std::uint64_t chosen =
                always_one ? scale_bits(bits, degree) : choose(bits, degree);
            found[size].tag = frontier[place].tag;
            drafts[size].place = first + chosen;
            __builtin_prefetch(neighbours + first + chosen);
            size += chosen < degree ? 1 : 0;
        }
        picks.size = size;
        read_neighbours(picks);
    }

private:
    /// Each arc owns a stretch of [0, 1) as long as its weight; `degree` stands for the rest.
    [[nodiscard]] std::uint64_t choose(std::uint64_t bits, std::uint64_t degree) const {
        const auto arcs = static_cast<double>(degree);
        const double weight = std::min(*common, 1 / arcs);
        const double unit = unit_interval(bits);
        return unit < weight * arcs ? static_cast<std::uint64_t>(unit / weight) : degree;
    }
};

} // namespace

std::unique_ptr<LiveArcs> make_equal_arcs(Adjacency lists, std::optional<double> probability,
                                          Model model, Loops& loops, MemoryBudget& budget) {
    if (model == Model::lt) {
        return std::make_unique<EqualLtArcs>(lists, probability);
    }
    return std::make_unique<EqualIcArcs>(lists, probability, loops, budget);
}

} // namespace actimax
