#pragma once

// Under IC a node draws a Poisson number of tickets, all alike. Each of its arcs holds one by its
// place in the list, and a byte an arc names the holders of as many more, which go to the likelier
// arcs. A drawn ticket is kept with the chance that brings its holder to exactly its rate. However
// skewed the rates, about half or more are kept; in a list of over 255 arcs, where a name takes two
// bytes, a third, and over 65,535 a fifth. The first names are of the arcs that get plain coins.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/poisson.hpp"

#include <cstring>

namespace actimax {

/// A node's two numbers, each rounded up to one of the 256 in its table below.
struct TicketLaw {
    std::uint8_t rate;
    std::uint8_t coins;
};

/// Tickets to expect: none, and then from 2^-8 to 2^34 in sixths of an octave.
inline constexpr auto ticket_rates = [] {
    std::array<double, 256> rates{0, 0x1p-8};
    for (std::size_t code = 2; code < rates.size(); ++code) {
        rates[code] = rates[code - 1] * 1.1225;
    }
    return rates;
}();

/// Coins to toss: any number up to 32, and then steps of a twelfth or less, to beyond `max_nodes`.
inline constexpr auto coin_counts = [] {
    std::array<std::uint32_t, 256> counts{};
    for (std::size_t code = 1; code < counts.size(); ++code) {
        counts[code] = counts[code - 1] + (code <= 32 ? 1 : (counts[code - 1] + 11) / 12);
    }
    return counts;
}();
static_assert(coin_counts.back() >= max_nodes);

/// Bounds on `arc_rate` that need no logarithm. The upper holds up to `coin_probability`.
inline double rate_at_least(double chance) {
    return chance + chance * chance * (0.5 + chance * (1.0 / 3));
}
inline double rate_at_most(double chance) {
    return chance + chance * chance * (0.5 + chance * 0.64);
}

/// A node's arcs and its tickets.
struct TicketBook {
    TicketBook() = default;
    TicketBook(ArcId first_arc, ArcId last_arc, TicketLaw law)
        : first(first_arc), degree(static_cast<std::uint32_t>(last_arc - first_arc)),
          name_shift(unsigned{degree > 0xff} + unsigned{degree > 0xffff}),
          coins(std::min(coin_counts[law.coins], degree)), tickets(degree + names() - coins),
          scale(tickets / ticket_rates[std::max<std::uint8_t>(law.rate, 1)]) {}

    [[nodiscard]] std::uint32_t names() const { return degree >> name_shift; }

    /// Then no arc is named, and no ticket drawn.
    [[nodiscard]] bool is_all_coins() const { return coins == degree; }

    /// The tickets of an arc that gets no coin.
    [[nodiscard]] std::int64_t held(double chance) const {
        return 1 + static_cast<std::int64_t>(rate_at_most(chance) * scale);
    }

    [[nodiscard]] ArcId place_of(std::uint32_t name) const {
        return first + (ArcId{name} << name_shift);
    }

    ArcId first;
    std::uint32_t degree;
    std::uint32_t name_shift; ///< A name takes 1, 2 or 4 bytes.
    std::uint32_t coins;
    std::uint32_t tickets;
    double scale; ///< 1 / the rate of one ticket.
};

struct Tickets {
    Tickets(std::span<const ArcId> offsets, const ArcChances& chances, Loops& loops,
            MemoryBudget& budget);

    /// The place in its node's list that the name at a byte gives: beyond the end, if it is unused.
    [[nodiscard]] std::uint32_t holder(ArcId byte, std::uint32_t name_shift) const {
        std::uint32_t word = 0;
        std::memcpy(&word, &names[byte], sizeof(word));
        return word & ~0U >> (32 - (8U << name_shift));
    }

    Array<TicketLaw> laws;
    Array<std::uint8_t> names; ///< A node has the bytes that are numbered as its arcs are.
};

} // namespace actimax
