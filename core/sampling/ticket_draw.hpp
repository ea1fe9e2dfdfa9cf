#pragma once

#include "core/sampling/tickets.hpp"
#include "core/sampling/urns.hpp"

namespace actimax {

/// One for each place of a frontier.
using TicketBooks = std::array<TicketBook, max_frontier>;

/// Draws tickets from the frontier's books, which it opens, by `law_of(place)` and `count_of` as
/// `draw_from_urns` does. `picks.drawn` gets the arcs that hold the sure ones. The doubtful
/// tickets, and those that nobody holds, go to `picks.spare`, and their number is returned.
template <typename LawOf, typename CountOf>
std::size_t draw_tickets(Frontier frontier, Adjacency lists, const Tickets& tickets,
                         TicketBooks& books, Picks& picks, LawOf law_of, CountOf count_of) {
    const auto urn_of = [&](std::size_t place) {
        const auto [luck, node, tag] = frontier[place];
        TicketBook& book = books[place];
        book.open(lists, node);
        return Urn{luck.key_of_arcs(node), law_of(place), 0, book.tickets()};
    };
    picks.size = 0;
    draw_from_urns(frontier.size(), picks, urn_of, count_of, [&](Drawn drawn) {
        return tickets.address(books[place_of(drawn)],
                               static_cast<std::uint32_t>(position_of(drawn)));
    });

    const std::span<const Drawn> all = picks.drawn.slice(0, picks.size);
    picks.spare.ensure(all.size());
    Drawn* arcs = picks.drawn.data();
    Drawn* others = picks.spare.data();
    std::size_t held = 0;
    std::size_t other_count = 0;
    for (const Drawn drawn : all) {
        const TicketBook book = books[place_of(drawn)];
        const std::uint32_t holder =
            tickets.holder(book, static_cast<std::uint32_t>(position_of(drawn)));
        const std::size_t is_held = holder < book.degree ? 1 : 0;
        arcs[held] = make_drawn(book.first + holder, place_of(drawn));
        fetch_early(lists.neighbours.data() + book.first + holder);
        others[other_count] = drawn;
        held += is_held;
        other_count += 1 - is_held;
    }
    picks.size = held;
    return other_count;
}

} // namespace actimax
