#include "core/sampling/tickets.hpp"

#include "core/sampling/list_ranges.hpp"

namespace actimax {
namespace {

/// Where rates are spread evenly, an arc leaves half a ticket unused. The first try allows for a
/// little more, and any rates fit once the allowance is a whole ticket.
constexpr double unused_share = 0.6;

template <typename Table, typename Value> std::uint8_t code_of(const Table& table, Value value) {
    return static_cast<std::uint8_t>(std::ranges::lower_bound(table, value) - table.begin());
}

class TicketWriter {
public:
    TicketWriter(const ArcChances& chances, std::uint8_t* names)
        : chances_(chances), names_(names) {}

    [[nodiscard]] TicketLaw write(ArcId first, ArcId last) const {
        double total = 0;
        std::uint32_t coins = 0;
        for (ArcId arc = first; arc < last; ++arc) {
            const double chance = chances_[arc];
            coins += chance > coin_probability ? 1 : 0;
            total += chance > coin_probability ? 0 : rate_at_most(chance);
        }
        TicketLaw law{.coins = code_of(coin_counts, coins)};
        const TicketBook book(first, last, law);
        if (2 * book.coins > book.names()) {
            return {.coins = code_of(coin_counts, book.degree)};
        }
        const double used = book.tickets - unused_share * book.degree;
        law.rate = total > 0 ? code_of(ticket_rates, total * book.tickets / used) : 0;
        while (!try_names({first, last, law})) {
            law.rate += 2;
        }
        return law;
    }

private:
    /// Says whether they fit.
    [[nodiscard]] bool try_names(const TicketBook& book) const {
        if (book.name_shift == 0) {
            return try_names<std::uint8_t>(book);
        }
        return book.name_shift == 1 ? try_names<std::uint16_t>(book)
                                    : try_names<std::uint32_t>(book);
    }

    template <typename Name> [[nodiscard]] bool try_names(const TicketBook book) const {
        const ArcChances chances = chances_;
        std::uint8_t* bytes = names_ + book.first;
        const auto set = [bytes](std::int64_t name, std::uint32_t holder) {
            const auto value = static_cast<Name>(holder);
            std::memcpy(bytes + name * sizeof(Name), &value, sizeof(Name));
        };
        const std::int64_t names = book.names();
        std::int64_t coin = 0;
        std::int64_t next = book.coins;
        for (std::uint32_t place = 0; place < book.degree; ++place) {
            const double chance = chances[book.first + place];
            if (chance > coin_probability) {
                set(coin++, place);
                continue;
            }
            const std::int64_t more = book.held(chance) - 1;
            if (next + more > names) {
                return false;
            }
            // Write more than is needed, and keep what is: a loop of few would be mispredicted.
            const std::int64_t ahead = next + 4 <= names ? 4 : 0;
            for (std::int64_t name = 0; name < 4 && ahead > 0; ++name) {
                set(next + name, place);
            }
            for (std::int64_t name = ahead; name < more; ++name) {
                set(next + name, place);
            }
            next += more;
        }
        std::fill(bytes + coin * sizeof(Name), bytes + book.coins * sizeof(Name), 0xff);
        std::fill(bytes + next * sizeof(Name), bytes + names * sizeof(Name), 0xff);
        return true;
    }

    const ArcChances& chances_;
    std::uint8_t* names_;
};

} // namespace

Tickets::Tickets(std::span<const ArcId> offsets, const ArcChances& chances, Loops& loops,
                 MemoryBudget& budget)
    : laws(budget, offsets.size() - 1), names(budget, offsets.back() + sizeof(std::uint32_t)) {
    const TicketWriter writer(chances, names.data());
    for_lists(offsets, loops,
              [&](NodeId node) { laws[node] = writer.write(offsets[node], offsets[node + 1]); });
}

} // namespace actimax
