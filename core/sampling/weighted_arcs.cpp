// Live arcs of any weights under LT. A node has a live arc with the chance that its weights add up
// to, and then draws tickets until one is held.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/sampling/ticket_draw.hpp"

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
        for_lists(lists.offsets, loops, [&](NodeId node) {
            TicketBook book{};
            book.open(lists, node);
            const double total = total_of(book);
            // No draw is fine enough to meet a smaller total.
            totals_[node] = total > 0x1p-64 ? rounded_up(total) : 0;
            if (totals_[node] > 0) {
                tickets_.deal(book, [&, scale = scale_of(book, node)](ArcId arc) {
                    return scale * weights_[arc];
                });
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        TicketBooks books;
        const std::size_t others = draw_tickets(
            frontier, lists_, tickets_, books, picks,
            [&](std::size_t place) { return law_of(frontier[place].node); },
            [&](std::size_t place, std::uint64_t bits) {
                return has_arc(books[place], frontier[place].node, bits) ? 1 : 0;
            });
        for (const Drawn drawn : picks.spare.slice(0, others)) {
            const TicketBook& book = books[place_of(drawn)];
            fetch_early(weights_.address(book.doubted_arc(position_of(drawn))));
        }
        for (const Drawn drawn : picks.spare.slice(0, others)) {
            const std::size_t place = place_of(drawn);
            const ArcId arc = draw_on(books[place], frontier[place].node,
                                      static_cast<std::uint32_t>(position_of(drawn)),
                                      Random(coin_of(frontier[place], 0)));
            fetch_early(&lists_.neighbours[arc]);
            picks.drawn[picks.size++] = make_drawn(arc, place);
        }
        read_neighbours(frontier, lists_, picks, totals_.data());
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
        return book.sure_tickets / ((1 + rounding) * totals_[node]);
    }

    /// `rough_law(single_thresholds(total))`, without a branch.
    [[nodiscard]] RoughLaw law_of(NodeId node) const {
        const auto none = static_cast<std::int64_t>(rough_steps * (1 - double{totals_[node]}));
        return rough_law(single_thresholds(1)) + std::max<std::int64_t>(none, 0);
    }

    [[nodiscard]] bool has_arc(const TicketBook& book, NodeId node, std::uint64_t bits) const {
        const double unit = unit_interval(~bits);
        const double total = totals_[node];
        return unit < (std::abs(unit - total) < rounding * total ? total_of(book) : total);
    }

    /// Goes on from a ticket that nobody is sure to hold.
    [[nodiscard]] ArcId draw_on(const TicketBook& book, NodeId node, std::uint32_t ticket,
                                Random random) const {
        for (;; ticket = static_cast<std::uint32_t>(random.below(book.tickets()))) {
            if (ticket >= book.sure_tickets) {
                const ArcId arc = book.doubted_arc(ticket);
                const double due = scale_of(book, node) * weights_[arc];
                if (random.unit() < due - static_cast<std::uint32_t>(due)) {
                    return arc;
                }
            } else if (const std::uint32_t holder = tickets_.holder(book, ticket);
                       holder < book.degree) {
                return book.first + holder;
            }
        }
    }

    Adjacency lists_;
    ArcChances weights_;
    Tickets tickets_;
    Array<float> totals_; ///< The weights into each node.
};

} // namespace

std::unique_ptr<LiveArcs> make_weighted_arcs(Adjacency lists, ArcChances weights, Loops& loops,
                                             MemoryBudget& budget) {
    return std::make_unique<WeightedArcs>(lists, weights, loops, budget);
}

} // namespace actimax
