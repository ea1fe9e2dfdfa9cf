#include "core/sampling/tickets.hpp"

#include <atomic>
#include <numeric>

namespace actimax {

static_assert(std::endian::native == std::endian::little);

// Arcs that have less than a slot's tickets take the rest from one that has more, and once that has
// too few for a slot it joins them. The tickets that nobody holds are given last.
void Tickets::share_slots(const TicketBook& book, std::uint16_t* counts) {
    const std::uint32_t full = 1U << book.share_bits;
    std::array<std::uint16_t, shared_slots> takers;
    std::array<std::uint16_t, shared_slots> givers;
    std::size_t taker_count = 0;
    std::size_t giver_count = 0;
    for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
        takers[taker_count] = givers[giver_count] = static_cast<std::uint16_t>(arc);
        taker_count += counts[arc] < full ? 1 : 0;
        giver_count += counts[arc] < full ? 0 : 1;
    }
    std::array<std::uint16_t, shared_slots> contents;
    while (taker_count > 0 && giver_count > 0) {
        const std::uint16_t taker = takers[taker_count - 1];
        const std::uint16_t giver = givers[giver_count - 1];
        contents[taker] = static_cast<std::uint16_t>(giver << book.share_bits | counts[taker]);
        counts[giver] = static_cast<std::uint16_t>(counts[giver] - (full - counts[taker]));
        const std::size_t joins = counts[giver] < full ? 1 : 0;
        takers[taker_count - 1] = giver;
        taker_count -= 1 - joins;
        giver_count -= joins;
    }
    for (const std::uint16_t arc : std::span(takers).first(taker_count)) {
        contents[arc] = static_cast<std::uint16_t>(book.degree << book.share_bits | counts[arc]);
    }
    // Givers are left only if all tickets are held, and then each has just a slot's.
    for (const std::uint16_t arc : std::span(givers).first(giver_count)) {
        contents[arc] = static_cast<std::uint16_t>(arc << book.share_bits);
    }
    for (std::uint32_t slot = 0; slot < book.degree; ++slot) {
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
