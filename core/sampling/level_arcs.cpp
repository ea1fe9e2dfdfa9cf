// Live arcs under IC and trivalency, as the sum of two Poisson processes. One picks among all of a
// node's arcs at the middle rate, and drops most picks of the lowest level. The other gives the
// arcs of the highest level, which have lists of their own, the rest of their rate.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/sampling/poisson.hpp"

#include <numeric>

namespace actimax {
namespace {

constexpr auto levels = Probabilities::trivalency;
constexpr unsigned highest = 0;
constexpr unsigned lowest = 2;

/// A table of this many lengths takes 256 KiB, and few lists are longer.
constexpr std::uint64_t max_tabled = 4096;

/// The number of picks from a list, at one rate for each of its arcs.
class Counts {
public:
    Counts(double rate, MemoryBudget& budget) : rate_(rate), laws_(budget, max_tabled + 1) {
        // The last law stays all zeros, which sends a long list down the general path.
        for (std::uint64_t length = 0; length < max_tabled; ++length) {
            laws_[length] = poisson_thresholds(rate * static_cast<double>(length));
        }
    }

    /// Appends drafts, and keeps room for `spare` more.
    void draft(std::uint64_t length, std::uint64_t bits, std::size_t place, std::size_t spare,
               Picks& picks) const {
        const Thresholds& above = laws_[std::min(length, max_tabled)];
        const std::uint64_t draw = bits >> 1U;
        if (draw >= above[3]) [[unlikely]] {
            const std::uint64_t count =
                count_many(above, bits, [&] { return rate_ * static_cast<double>(length); });
            picks.drafts.ensure(picks.size + count + spare);
            write_drafts(picks.drafts.data() + picks.size, count, bits, place);
            picks.size += count;
            return;
        }
        write_drafts(picks.drafts.data() + picks.size, few_picks - 1, bits, place);
        picks.size += std::size_t{draw >= above[0]} + (draw >= above[1]) + (draw >= above[2]);
    }

private:
    double rate_;
    Array<Thresholds> laws_;
};

class LevelArcs final : public LiveArcs {
public:
    LevelArcs(const GraphData& graph, Loops& loops, MemoryBudget& budget)
        : graph_(graph), high_offsets_(budget, std::size_t{graph.node_count} + 1),
          high_tails_(budget), of_high_(arc_rate(levels[highest]) - arc_rate(levels[1]), budget),
          of_all_(arc_rate(levels[1]), budget) {
        for_lists(graph.in_offsets, loops, [&](NodeId node) {
            std::uint32_t count = 0;
            for (ArcId arc = graph.in_offsets[node]; arc < graph.in_offsets[node + 1]; ++arc) {
                count += level(arc) == highest ? 1 : 0;
            }
            high_offsets_[node + 1] = count;
        });
        std::partial_sum(high_offsets_.begin(), high_offsets_.end(), high_offsets_.begin());
        high_tails_.reset(high_offsets_[graph.node_count]);
        for_lists(graph.in_offsets, loops, [&](NodeId node) {
            ArcId arc = graph.in_offsets[node];
            for (std::uint32_t next = high_offsets_[node]; next < high_offsets_[node + 1]; ++arc) {
                high_tails_[next] = graph.tails[arc];
                next += level(arc) == highest ? 1 : 0;
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        Lists lists;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const NodeId node = frontier[place].node;
            lists[2 * place] = {high_offsets_[node], high_offsets_[node + 1] - high_offsets_[node]};
            lists[2 * place + 1] = {graph_.in_offsets[node], graph_.in_degree(node)};
        }
        const std::size_t spare = 2 * frontier.size() * few_picks;
        picks.drafts.ensure(spare);
        picks.size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const std::uint64_t bits = frontier[place].luck.of_arcs(frontier[place].node);
            of_high_.draft(lists[2 * place].length, bits, 2 * place, spare, picks);
            of_all_.draft(lists[2 * place + 1].length, mix(bits), 2 * place + 1, spare, picks);
        }
        picks.found.ensure(picks.size);
        place_picks(frontier, lists, picks);
        keep_some(picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        constexpr auto share =
            static_cast<std::uint64_t>((levels[0] + levels[1] + levels[2]) / 3 * 0x1p32);
        for (const Pick pick : nodes) {
            *costs++ = std::max(
                1U, static_cast<std::uint32_t>(graph_.in_degree(pick.node) * share >> 32U));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        ArcChances(graph_, Model::ic)
            .list({graph_.in_offsets, graph_.tails}, node, only_certain, visit);
    }

private:
    struct List {
        ArcId first;
        std::uint64_t length;
    };

    /// For each node of a frontier: its arcs of the highest level, and then all of them.
    using Lists = std::array<List, 2 * max_frontier>;

    [[nodiscard]] unsigned level(ArcId arc) const {
        constexpr unsigned in_byte = Probabilities::levels_in_byte;
        return graph_.probabilities.levels[arc / in_byte] >>
                   (arc % in_byte * Probabilities::level_bits) &
               3U;
    }

    /// A draft's place becomes twice its arc, plus 1 among all arcs.
    void place_picks(Frontier frontier, const Lists& lists, Picks& picks) const {
        const std::array<const NodeId*, 2> tails{high_tails_.data(), graph_.tails.data()};
        const std::uint8_t* packed = graph_.probabilities.levels.data();
        Pick* found = picks.found.data();
        for (Picks::Draft& draft : std::span(picks.drafts.data(), picks.size)) {
            const List list = lists[draft.place];
            const std::uint64_t among_all = draft.place % 2;
            const std::uint64_t bits = mix(draft.bits);
            const ArcId arc = list.first + scale_bits(bits, list.length);
            found++->tag = frontier[draft.place / 2].tag;
            // The product's lower half is a fresh uniform number for the test.
            draft = {bits * list.length, 2 * arc + among_all};
            __builtin_prefetch(tails[among_all] + arc);
            __builtin_prefetch(packed + among_all * arc / Probabilities::levels_in_byte);
        }
    }

    void keep_some(Picks& picks) const {
        const std::array<const NodeId*, 2> tails{high_tails_.data(), graph_.tails.data()};
        Pick* found = picks.found.data();
        std::size_t size = 0;
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const auto [bits, place] = picks.drafts[pick];
            const std::uint64_t among_all = place % 2;
            const NodeId node = tails[among_all][place / 2];
            const std::uint64_t is_lowest = level(among_all * (place / 2)) == lowest ? 1 : 0;
            const std::uint64_t fails = bits >> 1U >= lowest_kept_ ? 1 : 0;
            found[size] = {node, found[pick].tag};
            size += 1 - (among_all & is_lowest & fails);
            __builtin_prefetch(&graph_.in_offsets[node]);
            __builtin_prefetch(&high_offsets_[node]);
        }
        picks.size = size;
    }

    const GraphData& graph_;
    Array<std::uint32_t> high_offsets_;
    Array<NodeId> high_tails_;
    Counts of_high_;
    Counts of_all_;
    std::uint64_t lowest_kept_ = threshold(arc_rate(levels[lowest]) / arc_rate(levels[1]));
};

} // namespace

std::unique_ptr<LiveArcs> make_level_arcs(const GraphData& graph, Loops& loops,
                                          MemoryBudget& budget) {
    return std::make_unique<LevelArcs>(graph, loops, budget);
}

} // namespace actimax
