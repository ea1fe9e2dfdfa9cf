// Live arcs of any weights under LT. Each in-arc owns a stretch of a line as long as its weight,
// and a node takes the arc that its random point falls in. The start of every eighth stretch is
// kept, so a search among those leads to one cache line of weights.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"

#include <array>

namespace actimax {
namespace {

class WeightedArcs final : public LiveArcs {
public:
    WeightedArcs(Adjacency lists, const ArcChances& weights, Loops& loops, MemoryBudget& budget)
        : lists_(lists), weights_(weights), starts_(budget, lists.neighbours.size() / line + 1) {
        for_lists(lists.offsets, loops, [&](NodeId node) {
            double sum = 0;
            for (ArcId arc = lists.offsets[node]; arc < lists.offsets[node + 1]; ++arc) {
                if (arc % line == 0) {
                    starts_[arc / line] = sum;
                }
                sum += weights[arc];
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        std::array<Search, max_frontier> searches;
        std::array<std::uint32_t, max_frontier> open;
        std::size_t open_count = 0;
        // A short loop has many more cache misses under way at once.
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            searches[place].first = lists_.offsets[frontier[place].node];
            searches[place].last = lists_.offsets[frontier[place].node + 1];
        }
        for (std::uint32_t place = 0; place < frontier.size(); ++place) {
            begin(searches[place], frontier[place].luck.of_arcs(frontier[place].node));
            open[open_count] = place;
            open_count += searches[place].lines > 1 ? 1 : 0;
            __builtin_prefetch(&starts_[searches[place].middle()]);
        }
        while (open_count > 0) {
            for (const std::uint32_t place : std::span(open).first(std::exchange(open_count, 0))) {
                narrow(searches[place]);
                open[open_count] = place;
                open_count += searches[place].lines > 1 ? 1 : 0;
                __builtin_prefetch(&starts_[searches[place].middle()]);
            }
        }
        choose_arcs(frontier, searches.data(), picks);
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        if (!only_certain) {
            weights_.list(lists_, node, false, visit);
        }
    }

private:
    static constexpr ArcId line = 8;

    /// The point falls in one of `lines` lines of arcs from `low` on, or beyond them all.
    struct Search {
        ArcId first;
        ArcId last;
        ArcId low;
        ArcId lines;
        double point;

        [[nodiscard]] ArcId middle() const { return low + lines / 2; }
    };

    /// Searches that take about as long as a cache miss.
    static constexpr std::size_t ahead = 16;

    static void begin(Search& search, std::uint64_t bits) {
        search.low = search.first / line;
        search.lines = (search.last + line - 1) / line - search.low;
        search.point = unit_interval(bits) * most_weight;
    }

    void choose_arcs(Frontier frontier, const Search* searches, Picks& picks) const {
        picks.found.ensure(frontier.size());
        Pick* found = picks.found.data();
        const NodeId* neighbours = lists_.neighbours.data();
        std::array<ArcId, max_frontier> arcs;
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const ArcId later = searches[std::min(place + ahead, frontier.size() - 1)].low * line;
            __builtin_prefetch(weights_.address(later));
            __builtin_prefetch(neighbours + later);
            const ArcId arc = finish(searches[place], frontier[place]);
            arcs[size] = arc;
            found[size].tag = frontier[place].tag;
            size += arc < searches[place].last ? 1 : 0;
        }
        for (std::size_t pick = 0; pick < size; ++pick) {
            found[pick].node = neighbours[arcs[pick]];
            __builtin_prefetch(&lists_.offsets[found[pick].node]);
        }
        picks.size = size;
    }

    void narrow(Search& search) const {
        const ArcId half = search.lines / 2;
        const ArcId is_beyond = starts_[search.middle()] <= search.point ? 1 : 0;
        search.low += is_beyond * half;
        search.lines = half + is_beyond * (search.lines % 2);
    }

    /// Gives `last` if no arc is live. A point beyond both 1 and the weights is drawn again, which
    /// divides weights that add up to more than 1 by their sum.
    [[nodiscard]] ArcId finish(Search search, const Waiting& waiting) const {
        for (Random again(waiting.luck.of_arcs(waiting.node));;) {
            const ArcId first = std::max(search.first, search.low * line);
            double end = starts_[search.low] * static_cast<double>(first > search.first);
            // Always a whole line, since the end of a shorter loop would be mispredicted.
            const ArcId last = std::min(search.last, (search.low + 1) * line);
            ArcId arc = first;
            for (ArcId step = 0; step < line && first < last; ++step) {
                end += weights_[std::min(first + step, last - 1)];
                arc += end <= search.point ? 1 : 0;
            }
            if (arc < last) {
                return arc;
            }
            if (search.point < 1) {
                return search.last;
            }
            for (begin(search, again.bits()); search.lines > 1;) {
                narrow(search);
            }
        }
    }

    Adjacency lists_;
    ArcChances weights_;
    Array<double> starts_; ///< For each line: the weight of the node's arcs before its first.
};

} // namespace

std::unique_ptr<LiveArcs> make_weighted_arcs(Adjacency lists, ArcChances weights, Loops& loops,
                                             MemoryBudget& budget) {
    return std::make_unique<WeightedArcs>(lists, weights, loops, budget);
}

} // namespace actimax
