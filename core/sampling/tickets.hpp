#pragma once

// Unequal arcs are picked by lottery. All of a node's tickets are worth the same mass, which is a
// rate under IC and a weight under LT. An arc holds as many sure tickets as its mass pays for in
// full, and one doubtful ticket for the rest, which alone needs its exact probability.
//
// A pick is a position in the list, as for equal arcs, and one of that position's 4,096 lots. The
// last lots are the doubtful ticket of the arc there. The first are sure tickets, in an alias table
// (Walker 1977) of 12 bits an arc. A slot has the first few of its tickets for the arc of its own
// number, and names the holder of the others. The more bits a name takes, the fewer tickets a slot
// has: one in a list of 1,024 arcs or more, and from 4,096 there are fewer slots than arcs. So of a
// list's picks, at most 1 in 16 is doubtful up to 255 arcs, and half, two thirds or, from 2^24
// arcs, four fifths in the longest.

#include "core/sampling/urns.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace actimax {

/// How the tickets of a list are laid out.
struct TicketBook {
    static constexpr unsigned slot_bits = lot_bits;

    /// The most arcs of a list whose slots have room for a count beside a name.
    static constexpr std::uint32_t longest_short = lot_count / 2 - 1;

    TicketBook(ArcId first_arc, std::uint32_t arcs)
        : first(first_arc), degree(arcs), ticket_lots(name_mask(arcs) + 1),
          sure_lots(lot_count - ticket_lots) {
        if (!is_short()) [[unlikely]] {
            widening = unsigned{arcs >> slot_bits != 0} + unsigned{arcs >> 2 * slot_bits != 0};
            sure_lots = lot_count / ((1U << widening) + 1);
            ticket_lots = sure_lots << widening;
        }
    }

    TicketBook(Adjacency lists, NodeId node)
        : TicketBook(lists.offsets[node], static_cast<std::uint32_t>(lists.degree(node))) {}

    /// Names run up to the degree, which stands for nobody.
    static std::uint32_t name_mask(std::uint32_t arcs) {
        return ~0U >> std::countl_zero(arcs | 1U);
    }

    [[nodiscard]] bool is_short() const { return degree <= longest_short; }
    [[nodiscard]] std::uint32_t slots() const { return degree >> widening; }
    [[nodiscard]] std::uint32_t slot_tickets() const {
        return (sure_lots << widening) / ticket_lots;
    }
    [[nodiscard]] std::uint32_t sure_tickets() const { return slots() * slot_tickets(); }

    /// What all the lots are worth.
    [[nodiscard]] double tickets() const { return double{lot_count} * degree / ticket_lots; }

    [[nodiscard]] bool is_doubtful(std::uint32_t lot) const {
        return lot >= lot_count - ticket_lots;
    }

    [[nodiscard]] std::uint64_t bit_of(std::uint32_t slot) const {
        return (first + (std::uint64_t{slot} << widening)) * slot_bits;
    }

    ArcId first;
    std::uint32_t degree;
    std::uint32_t ticket_lots; ///< The lots that make one ticket.
    std::uint32_t sure_lots;   ///< Of each position.
    unsigned widening = 0;     ///< A slot has the bits and the sure lots of 2^widening positions.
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
        if (book.is_short()) {
            Counts counts;
            for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
                counts[arc] = static_cast<std::uint16_t>(held(arc));
            }
            return share_slots(book, counts);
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
    [[nodiscard]] const std::uint8_t* address(ArcId position) const {
        return &bytes_[position + position / 2];
    }

    /// The arc that is sure to hold a lot of a position in a short list. It is the end of the list
    /// if none is, or the list is long.
    [[nodiscard]] ArcId quick_holder(ArcId first, std::uint32_t degree, ArcId position,
                                     std::uint32_t lot) const {
        std::uint16_t word = 0;
        std::memcpy(&word, address(position), sizeof(word));
        const std::uint32_t content = (word >> 4 * (position % 2)) % lot_count;
        const std::uint32_t names = TicketBook::name_mask(degree);
        const ArcId named = first + choose((lot | names) < lot_count - 1, content & names, degree);
        return choose((lot | names) < content, position, named);
    }

    /// The same in any list.
    [[nodiscard]] ArcId holder(const TicketBook& book, ArcId position, std::uint32_t lot) const {
        if (book.is_short()) {
            return quick_holder(book.first, book.degree, position, lot);
        }
        const auto slot = static_cast<std::uint32_t>(position - book.first) >> book.widening;
        std::uint64_t word = 0;
        std::memcpy(&word, &bytes_[book.bit_of(slot) / 8], sizeof(word));
        const std::uint64_t name =
            (word >> book.bit_of(slot) % 8) % (1ULL << (TicketBook::slot_bits << book.widening));
        return book.first + choose(lot < book.sure_lots && slot < book.slots(), name, book.degree);
    }

private:
    using Counts = std::array<std::uint16_t, TicketBook::longest_short>;

    /// Without a branch, which would be mispredicted.
    static std::uint64_t choose(bool condition, std::uint64_t if_so, std::uint64_t if_not) {
        return if_not ^ ((if_so ^ if_not) & (0 - std::uint64_t{condition}));
    }

    void share_slots(const TicketBook& book, Counts& counts);
    void write(const TicketBook& book, std::uint32_t slot, std::uint64_t content);

    Array<std::uint8_t> bytes_;
};

} // namespace actimax
