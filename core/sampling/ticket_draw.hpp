#pragma once

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/tickets.hpp"

namespace actimax {

/// Draws lots from the frontier's lists, by `law_of(place)` and `count_of` as `draw_from_urns`
/// does. `picks.drawn` gets the arcs that are sure to hold theirs. The other lots go to
/// `picks.spare`, and their number is returned.
template <typename LawOf, typename CountOf>
std::size_t draw_tickets(Frontier frontier, Adjacency lists, const ArcChances& chances,
                         const Tickets& tickets, Picks& picks, LawOf law_of, CountOf count_of) {
    std::array<ArcId, max_frontier> firsts;
    std::array<std::uint32_t, max_frontier> degrees;
    const auto urn_of = [&](std::size_t place) {
        const auto [luck, node, tag] = frontier[place];
        const ArcId first = firsts[place] = lists.offsets[node];
        const std::uint64_t degree = lists.offsets[node + 1] - first;
        degrees[place] = static_cast<std::uint32_t>(degree);
        return Urn{luck.key_of_arcs(node), law_of(place), first, degree};
    };
    picks.size = 0;
    draw_from_urns(frontier.size(), picks, urn_of, count_of, [&](Drawn drawn) {
        fetch_early(tickets.address(position_of(drawn)));
        // The holder is mostly the arc at the position, or one nearby.
        fetch_early(lists.neighbours.data() + position_of(drawn));
    });

    picks.spare.ensure(picks.size);
    Drawn* const arcs = picks.drawn.data();
    Drawn* const others = picks.spare.data();
    std::size_t held = 0;
    const auto sort_out = [&](std::span<const Drawn> lots, auto holder_of) {
        std::size_t other_count = 0;
        for (const Drawn drawn : lots) {
            const std::size_t place = place_of(drawn);
            const ArcId holder = holder_of(firsts[place], degrees[place], drawn);
            const std::size_t is_held = holder < firsts[place] + degrees[place] ? 1 : 0;
            fetch_early(lists.neighbours.data() + holder);
            arcs[held] = make_drawn(holder, place);
            others[other_count] = drawn;
            held += is_held;
            other_count += 1 - is_held;
        }
        return other_count;
    };
    const std::size_t unsure =
        sort_out({arcs, picks.size}, [&](ArcId first, std::uint32_t degree, Drawn drawn) {
            return tickets.quick_holder(first, degree, position_of(drawn), lot_of(drawn));
        });
    const std::size_t other_count =
        sort_out({others, unsure}, [&](ArcId first, std::uint32_t degree, Drawn drawn) {
            fetch_early(chances.address(position_of(drawn)));
            return tickets.holder({first, degree}, position_of(drawn), lot_of(drawn));
        });
    picks.size = held;
    return other_count;
}

} // namespace actimax
