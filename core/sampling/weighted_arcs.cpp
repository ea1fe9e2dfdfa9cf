// Live arcs of any weights under LT. A node has a live arc with the chance that its weights add up
// to, and then draws tickets until one is held.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/sampling/ticket_draw.hpp"

#include <atomic>

namespace actimax {
namespace {

/// The share by which a sum in single precision may be off, with room to spare.
constexpr double rounding = 0x1p-22;

/// The steps of a rough law, all of which single precision holds exactly.
constexpr double rough_steps = 0x1p15;

/// Never beyond the next of those steps.
float rounded_up(double value) {
    const auto nearest = static_cast<float>(value);
    return nearest < value ? std::nextafter(nearest, 2 * nearest) : nearest;
}

class WeightedArcs final : public LiveArcs {
public:
    WeightedArcs(Adjacency lists, const ArcChances& weights, Loops& loops, MemoryBudget& budget)
        : lists_(lists), weights_(weights), tickets_(lists.neighbours.size(), budget),
          totals_(budget, lists.offsets.size() - 1) {
        std::atomic<bool> all_full = true;
        for_lists(lists.offsets, loops, [&](NodeId node) {
            const TicketBook book(lists, node);
            const double total = total_of(book);
            // No draw is fine enough to meet a smaller total.
            totals_[node] = total > 0x1p-64 ? rounded_up(total) : 0;
            if (totals_[node] > 0) {
                tickets_.deal(book, [&, scale = scale_of(book, node)](ArcId arc) {
                    return scale * weights_[arc];
                });
            }
            if (book.degree > 0 && law_of(totals_[node]) != law_of(1) && all_full) {
                all_full = false;
            }
        });
        all_full_ = all_full;
    }

    void draw(Frontier frontier, Picks& picks) const override {
        const std::size_t others = draw_tickets(
            frontier, lists_, weights_, tickets_, picks,
            [&](std::size_t place) {
                const NodeId node = frontier[place].node;
                return all_full_ ? (lists_.degree(node) > 0 ? law_of(1) : law_of(0))
                                 : law_of(totals_[node]);
            },
            [&](std::size_t place, std::uint64_t bits) {
                return has_arc(frontier[place].node, bits) ? 1 : 0;
            });
        for (const Drawn drawn : picks.spare.slice(0, others)) {
            const std::size_t place = place_of(drawn);
            const ArcId arc = draw_on(frontier[place].node, position_of(drawn), lot_of(drawn),
                                      Random(coin_of(frontier[place], 0)));
            fetch_early(&lists_.neighbours[arc]);
            picks.drawn[picks.size++] = make_drawn(arc, place);
        }
        if (all_full_) {
            read_neighbours(frontier, lists_, picks);
        } else {
            read_neighbours(frontier, lists_, picks, totals_.data());
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        if (!only_certain) {
            weights_.list(lists_, node, false, visit);
        }
    }

private:
    [[nodiscard]] double total_of(const TicketBook& book) const {
        double total = 0;
        for (ArcId arc = book.first; arc < book.first + book.degree; ++arc) {
            total += weights_[arc];
        }
        return total;
    }

    /// 1 / the weight of one ticket.
    [[nodiscard]] double scale_of(const TicketBook& book, NodeId node) const {
        return book.sure_tickets() / ((1 + rounding) * totals_[node]);
    }

    /// `rough_law(single_thresholds(total))`, without a branch.
    static RoughLaw law_of(float total) {
        const auto none = static_cast<std::int64_t>(rough_steps * (1 - double{total}));
        return rough_law(single_thresholds(1)) + std::max<std::int64_t>(none, 0);
    }

    [[nodiscard]] bool has_arc(NodeId node, std::uint64_t bits) const {
        const double unit = unit_interval(~bits);
        const double total = totals_[node];
        return unit <
               (std::abs(unit - total) < rounding * total ? total_of({lists_, node}) : total);
    }

    /// Goes on from a lot that nobody is sure to hold.
    [[nodiscard]] ArcId draw_on(NodeId node, ArcId position, std::uint32_t lot,
                                Random random) const {
        const TicketBook book(lists_, node);
        const double scale = scale_of(book, node);
        while (true) {
            if (book.is_doubtful(lot)) {
                const double due = scale * weights_[position];
                if (random.unit() < due - static_cast<std::uint32_t>(due)) {
                    return position;
                }
            } else if (const ArcId holder = tickets_.holder(book, position, lot);
                       holder < book.first + book.degree) {
                return holder;
            }
            position = book.first + random.below(book.degree);
            lot = static_cast<std::uint32_t>(random.below(lot_count));
        }
    }

    Adjacency lists_;
    ArcChances weights_;
    Tickets tickets_;
    Array<float> totals_; ///< The weights into each node.
    /// Whether all that have arcs add up to 1, as is usual. Then few draws need a total.
    bool all_full_ = false;
};

} // namespace

std::unique_ptr<LiveArcs> make_weighted_arcs(Adjacency lists, ArcChances weights, Loops& loops,
                                             MemoryBudget& budget) {
    return std::make_unique<WeightedArcs>(lists, weights, loops, budget);
}

} // namespace actimax
