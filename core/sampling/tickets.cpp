#include "core/sampling/tickets.hpp"

#include <atomic>

namespace actimax {

static_assert(std::endian::native == std::endian::little);

// Arcs that have less than a slot's tickets take the rest from one that has more, and once that has
// too few for a slot it joins them. The tickets that nobody holds are given last.
void Tickets::share_slots(const TicketBook& book, Counts& counts) {
    struct Arc {
        std::uint16_t name;
        std::uint16_t count;
    };
    const std::uint32_t full = book.slot_tickets();
    const std::uint32_t lots = book.ticket_lots;
    std::array<Arc, TicketBook::longest_short + 1> takers;
    std::array<Arc, TicketBook::longest_short + 2> givers;
    Arc* last_taker = takers.data();
    Arc* last_giver = givers.data();
    for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
        const Arc next{static_cast<std::uint16_t>(arc), counts[arc]};
        const std::size_t takes = next.count < full ? 1 : 0;
        *last_taker = next;
        *last_giver = next;
        last_taker += takes;
        last_giver += 1 - takes;
    }
    *last_taker = {};
    last_giver[0] = last_giver[1] = {static_cast<std::uint16_t>(book.degree), UINT16_MAX};

    Counts& contents = counts;
    const Arc* taker = takers.data();
    const Arc* giver = givers.data();
    std::uint64_t rest = giver->count;
    for (std::uint32_t filled = 0; filled < book.degree; ++filled) {
        // With no taker left, all tickets are held and each giver has just a slot's.
        const bool joins = choose(taker == last_taker, 0, rest) < full;
        const std::uint64_t own = choose(joins, rest, taker->count);
        const std::uint64_t slot = choose(joins, giver->name, taker->name);
        const std::uint64_t before = choose(joins, giver[1].count, rest);
        taker += 1 - std::size_t{joins};
        giver += std::size_t{joins};
        rest = before - (full - own);
        contents[slot] = static_cast<std::uint16_t>(own * lots + giver->name);
    }

    // Two slots fill three bytes.
    std::uint32_t slot = book.first % 2;
    if (slot == 1 && book.degree > 0) {
        write(book, 0, contents[0]);
    }
    for (std::uint8_t* out = &bytes_[book.bit_of(slot) / 8]; slot + 1 < book.degree;
         slot += 2, out += 3) {
        const std::uint32_t pair = contents[slot] | contents[slot + 1] << TicketBook::slot_bits;
        std::memcpy(out, &pair, 3);
    }
    if (slot < book.degree) {
        write(book, slot, contents[slot]);
    }
}

void Tickets::write(const TicketBook& book, std::uint32_t slot, std::uint64_t content) {
    const std::uint64_t bit = book.bit_of(slot);
    const std::uint64_t end = bit + (TicketBook::slot_bits << book.widening);
    const std::uint64_t first_own = (book.bit_of(0) + 7) / 8;
    const std::uint64_t last_own = (book.first + book.degree) * TicketBook::slot_bits / 8;
    content <<= bit % 8;
    for (std::uint64_t at = bit / 8; 8 * at < end; ++at, content >>= 8U) {
        const auto byte = static_cast<std::uint8_t>(content);
        if (at >= first_own && at < last_own) [[likely]] {
            bytes_[at] |= byte;
        } else {
            // The other half is the neighbouring book's.
            std::atomic_ref(bytes_[at]).fetch_or(byte, std::memory_order_relaxed);
        }
    }
}

} // namespace actimax
