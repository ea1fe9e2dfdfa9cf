// Live arcs under IC and trivalency, as the sum of two Poisson processes. One picks among all of a
// node's arcs at the middle rate, and drops most of the lowest level's. The other gives the
// arcs of the highest level, which have lists of their own, the rest of their rate.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/sampling/urns.hpp"

#include <numeric>

namespace actimax {
namespace {

constexpr auto levels = Probabilities::trivalency;
constexpr unsigned highest = 0;
constexpr unsigned lowest = 2;

/// For picks from a list, at one rate for each of its arcs.
CountLaws laws_at(double rate, const GraphData& graph, Loops& loops, MemoryBudget& budget) {
    const auto law = [rate](std::uint64_t length) {
        return CountLaws::Law{rate * static_cast<double>(length)};
    };
    return {tabled_degrees(graph.arc_count() / 4), law, loops, budget};
}

class LevelArcs final : public LiveArcs {
public:
    LevelArcs(const GraphData& graph, Loops& loops, MemoryBudget& budget)
        : graph_(graph), high_offsets_(budget, std::size_t{graph.node_count} + 1),
          high_tails_(budget),
          of_high_(laws_at(arc_rate(levels[highest]) - arc_rate(levels[1]), graph, loops, budget)),
          of_all_(laws_at(arc_rate(levels[1]), graph, loops, budget)) {
        for_lists(graph.in_offsets, loops, [&](NodeId node) {
            std::uint32_t count = 0;
            for (ArcId arc = graph.in_offsets[node]; arc < graph.in_offsets[node + 1]; ++arc) {
                count += graph.probabilities.level(arc) == highest ? 1 : 0;
            }
            high_offsets_[node + 1] = count;
        });
        std::partial_sum(high_offsets_.begin(), high_offsets_.end(), high_offsets_.begin());
        high_tails_.reset(high_offsets_[graph.node_count]);
        for_lists(graph.in_offsets, loops, [&](NodeId node) {
            ArcId arc = graph.in_offsets[node];
            for (std::uint32_t next = high_offsets_[node]; next < high_offsets_[node + 1]; ++arc) {
                high_tails_[next] = graph.tails[arc];
                next += graph.probabilities.level(arc) == highest ? 1 : 0;
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        picks.size = 0;
        draw_from(frontier, graph_.in_offsets.data(), of_all_, 0, picks, [&](Drawn drawn) {
            fetch_early(graph_.probabilities.address(position_of(drawn)));
        });
        drop_lowest(frontier, picks);
        const std::size_t among_all = picks.size;
        draw_from(frontier, high_offsets_.data(), of_high_, second_process, picks,
                  [&](Drawn drawn) { fetch_early(&high_tails_[position_of(drawn)]); });

        picks.found.ensure(picks.size);
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const NodeId* tails = pick < among_all ? graph_.tails.data() : high_tails_.data();
            const NodeId node = tails[position_of(picks.drawn[pick])];
            picks.found[pick] = {node, frontier[place_of(picks.drawn[pick])].tag};
            fetch_early(&graph_.in_offsets[node]);
            fetch_early(&high_offsets_[node]);
        }
    }

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* bulks) const override {
        constexpr auto share =
            static_cast<std::uint64_t>((levels[0] + levels[1] + levels[2]) / 3 * 0x1p32);
        for (const Pick pick : nodes) {
            *bulks++ = std::max(
                1U, static_cast<std::uint32_t>(graph_.in_degree(pick.node) * share >> 32U));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        ArcChances(graph_, Model::ic)
            .list({graph_.in_offsets, graph_.tails}, node, only_certain, visit);
    }

private:
    /// Moves a key beyond the subjects of all the draws that `Luck` makes.
    static constexpr std::uint64_t second_process = (std::uint64_t{1} << 40U) * golden_gamma;

    template <typename Offset, typename Fetch>
    static void draw_from(Frontier frontier, const Offset* offsets, const CountLaws& laws,
                          std::uint64_t key_shift, Picks& picks, Fetch fetch) {
        const auto length_of = [&](NodeId node) { return offsets[node + 1] - offsets[node]; };
        const auto urn_of = [&](std::size_t place) {
            const auto [luck, node, tag] = frontier[place];
            return Urn{luck.key_of_arcs(node) + key_shift, laws.rough(length_of(node)),
                       offsets[node], length_of(node)};
        };
        const auto count_of = [&](std::size_t place, std::uint64_t bits) {
            return laws.count(length_of(frontier[place].node), bits);
        };
        draw_from_urns(frontier.size(), picks, urn_of, count_of, fetch);
    }

    void drop_lowest(Frontier frontier, Picks& picks) const {
        const std::uint64_t lowest_kept = threshold(levels[lowest] / levels[1]);
        std::size_t size = 0;
        for (const Drawn drawn : picks.drawn.slice(0, picks.size)) {
            const ArcId arc = position_of(drawn);
            const bool is_lowest = graph_.probabilities.level(arc) == lowest;
            const bool fails = coin_of(frontier[place_of(drawn)], arc) >> 1U >= lowest_kept;
            fetch_early(&graph_.tails[arc]);
            picks.drawn[size] = drawn;
            size += 1 - (std::size_t{is_lowest} & std::size_t{fails});
        }
        picks.size = size;
    }

    const GraphData& graph_;
    Array<std::uint32_t> high_offsets_;
    Array<NodeId> high_tails_;
    CountLaws of_high_;
    CountLaws of_all_;
};

} // namespace

std::unique_ptr<LiveArcs> make_level_arcs(const GraphData& graph, Loops& loops,
                                          MemoryBudget& budget) {
    return std::make_unique<LevelArcs>(graph, loops, budget);
}

} // namespace actimax
