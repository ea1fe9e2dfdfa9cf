#pragma once

// Unequal arcs are picked by lottery. All of a node's tickets are worth the same mass, which is a
// rate under IC and a weight under LT. An arc holds as many sure tickets as its mass pays for in
// full, and one doubtful ticket for the rest, which alone needs its exact probability.
//
// The sure tickets are in an alias table (Walker 1977) of 12 bits an arc. A slot has the first few
// of its tickets for the arc of its own number, and names the holder of the others. The more bits a
// name takes, the fewer tickets a slot has: one in a list of 2,048 arcs or more, and from 4,096
// there are fewer slots than arcs. So of a list's tickets, under 6% are doubtful up to 255 arcs,
// and half, two thirds or, from 2^24 arcs, four fifths in the longest.

#include "core/sampling/live_arcs.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace actimax {

/// How the tickets of a list are laid out. The sure ones come first.
struct TicketBook {
    static constexpr unsigned slot_bits = 12;

    struct Shape {
        std::uint16_t share_bits;
        std::uint16_t widening;
    };

    /// By the bits of a name.
    static constexpr auto shapes = [] {
        std::array<Shape, 33> all{};
        for (unsigned bits = 0; bits < all.size(); ++bits) {
            all[bits] = {static_cast<std::uint16_t>(slot_bits - std::min(bits, slot_bits)),
                         static_cast<std::uint16_t>(unsigned{bits > slot_bits} +
                                                    unsigned{bits > 2 * slot_bits})};
        }
        return all;
    }();

    void open(Adjacency lists, NodeId node) {
        const auto arcs = static_cast<std::uint32_t>(lists.degree(node));
        const Shape shape = shapes[std::bit_width(arcs | 1U)];
        first = lists.offsets[node];
        degree = arcs;
        sure_tickets = arcs >> shape.widening << shape.share_bits;
        share_bits = shape.share_bits;
        widening = shape.widening;
    }

    [[nodiscard]] std::uint32_t slots() const { return degree >> widening; }
    [[nodiscard]] std::uint32_t tickets() const { return sure_tickets + degree; }

    /// The arc whose doubtful ticket this is. A sure ticket gives the first arc, without a branch.
    [[nodiscard]] ArcId doubted_arc(std::uint64_t ticket) const {
        return first + std::max<std::uint64_t>(ticket, sure_tickets) - sure_tickets;
    }

    [[nodiscard]] std::uint64_t bit_of(std::uint32_t slot) const {
        return (first + (std::uint64_t{slot} << widening)) * slot_bits;
    }

    ArcId first;
    std::uint32_t degree;
    std::uint32_t sure_tickets;
    std::uint16_t share_bits; ///< A slot has 2^share_bits tickets,
    std::uint16_t widening;   ///< and the bits of 2^widening arcs.
};

class Tickets {
public:
    Tickets(ArcId arcs, MemoryBudget& budget)
        : bytes_(budget, arcs * TicketBook::slot_bits / 8 + 1 + sizeof(std::uint64_t)) {}

    /// Gives each arc the whole part of `due(arc)` in sure tickets, which the book must have.
    /// Threads may deal different books at once.
    template <typename Due> void deal(const TicketBook& book, Due due) {
        const auto held = [&](std::uint32_t arc) {
            return static_cast<std::uint32_t>(due(book.first + arc));
        };
        if (book.share_bits > 0) {
            std::array<std::uint16_t, shared_slots + 1> counts;
            for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
                counts[arc] = static_cast<std::uint16_t>(held(arc));
            }
            return share_slots(book, counts.data());
        }
        std::uint32_t slot = 0;
        for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
            for (const std::uint32_t last = slot + held(arc); slot < last; ++slot) {
                write(book, slot, arc);
            }
        }
        for (; slot < book.slots(); ++slot) {
            write(book, slot, book.degree);
        }
    }

    /// Where to prefetch.
    [[nodiscard]] const std::uint8_t* address(const TicketBook& book, std::uint32_t ticket) const {
        return &bytes_[book.bit_of(slot_of(book, ticket)) / 8];
    }

    /// The place in the list of the arc that is sure to hold a ticket, or else the degree.
    [[nodiscard]] std::uint32_t holder(const TicketBook& book, std::uint32_t ticket) const {
        const std::uint32_t slot = slot_of(book, ticket);
        const std::uint32_t content =
            book.widening == 0 ? read<std::uint16_t>((book.first + slot) * TicketBook::slot_bits, 0)
                               : read<std::uint64_t>(book.bit_of(slot), book.widening);
        const std::uint32_t shares = (1U << book.share_bits) - 1;
        const std::uint32_t name =
            choose((ticket & shares) < (content & shares), slot, content >> book.share_bits);
        return choose(ticket < book.sure_tickets, name, book.degree);
    }

private:
    /// The most in a book whose slots have several tickets.
    static constexpr std::size_t shared_slots = std::size_t{1} << (TicketBook::slot_bits - 1);

    /// Without a branch, which would be mispredicted.
    static std::uint32_t choose(bool condition, std::uint32_t if_so, std::uint32_t if_not) {
        return if_not ^ ((if_so ^ if_not) & (0U - std::uint32_t{condition}));
    }

    /// Any of the book's, for a doubtful ticket.
    static std::uint32_t slot_of(const TicketBook& book, std::uint32_t ticket) {
        return std::min(ticket, book.sure_tickets - 1) >> book.share_bits;
    }

    /// A word no longer than is needed, as it may reach into a line that was not prefetched.
    template <typename Word>
    [[nodiscard]] std::uint32_t read(std::uint64_t bit, unsigned widening) const {
        Word word = 0;
        std::memcpy(&word, &bytes_[bit / 8], sizeof(word));
        const std::uint64_t mask = (std::uint64_t{1} << (TicketBook::slot_bits << widening)) - 1;
        return static_cast<std::uint32_t>(std::uint64_t{word} >> bit % 8 & mask);
    }

    void share_slots(const TicketBook& book, std::uint16_t* counts);
    void write(const TicketBook& book, std::uint32_t slot, std::uint64_t content);

    Array<std::uint8_t> bytes_;
};

} // namespace actimax
