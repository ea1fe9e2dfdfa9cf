// Live arcs of any probabilities under IC: a count for each node, then a ticket and a test for each
// pick. tickets.hpp has the method.

#include "core/sampling/tickets.hpp"

namespace actimax {
namespace {

/// About this share of the drawn tickets is kept.
constexpr double kept_share = 0.625;

class TicketArcs final : public LiveArcs {
public:
    TicketArcs(Adjacency lists, const ArcChances& chances, Loops& loops, MemoryBudget& budget)
        : lists_(lists), chances_(chances), tickets_(lists.offsets, chances, loops, budget) {
        for (std::size_t code = 0; code < ticket_rates.size(); ++code) {
            counts_[code] = poisson_thresholds(ticket_rates[code]);
            costs_[code] = static_cast<std::uint32_t>(
                std::min<double>(kept_share * ticket_rates[code], max_nodes));
        }
    }

    void draw(Frontier frontier, Picks& picks) const override {
        Books books;
        count_picks(frontier, books, picks);
        draw_tickets(books, picks);
        find_holders(books, picks);
        keep_some(frontier, books, picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            const TicketLaw law = tickets_.laws[pick.node];
            *costs++ = std::max(1U, coin_counts[law.coins] + costs_[law.rate]);
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        chances_.list(lists_, node, only_certain, visit);
    }

private:
    /// Tests that take about as long as a cache miss.
    static constexpr std::size_t ahead = 16;

    using Books = std::array<TicketBook, max_frontier>;

    /// Above the frontier's position in a draft: the pick's number among its node's.
    static constexpr unsigned ordinal_shift = 16;

    /// Between the stages a pick's tag is the frontier's position, with these above it.
    static constexpr std::uint32_t coin_flag = max_frontier;
    static constexpr std::uint32_t unused_flag = 2 * max_frontier;

    static void write_numbered(Picks::Draft* drafts, std::uint64_t count, std::uint64_t bits,
                               std::size_t place) {
        for (std::uint64_t pick = 0; pick < count; ++pick) {
            drafts[pick] = {bits += golden_gamma, pick << ordinal_shift | place};
        }
    }

    void count_picks(Frontier frontier, Books& books, Picks& picks) const {
        picks.drafts.ensure(frontier.size() * few_picks);
        Picks::Draft* drafts = picks.drafts.data();
        // A short loop has many more cache misses under way at once.
        std::array<TicketLaw, max_frontier> laws;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const NodeId node = frontier[place].node;
            laws[place] = tickets_.laws[node];
            books[place].first = lists_.offsets[node];
            books[place].degree =
                static_cast<NodeId>(lists_.offsets[node + 1] - lists_.offsets[node]);
        }
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const NodeId node = frontier[place].node;
            const TicketLaw law = laws[place];
            const ArcId first = books[place].first;
            books[place] = {first, first + books[place].degree, law};
            __builtin_prefetch(&tickets_.names[first]);
            const Thresholds& above = counts_[law.rate];
            const std::uint64_t bits = frontier[place].luck.of_arcs(node);
            const std::uint64_t draw = bits >> 1U;
            std::uint64_t count = books[place].coins;
            for (std::size_t drawn = 0; drawn <= few_picks; ++drawn) {
                count += draw >= above[drawn] ? 1 : 0;
            }
            if (count > few_picks) [[unlikely]] {
                if (draw >= above[few_picks]) {
                    count = books[place].coins +
                            count_many(above, bits, [&] { return ticket_rates[law.rate]; });
                }
                picks.drafts.ensure(size + count + frontier.size() * few_picks);
                drafts = picks.drafts.data();
                write_numbered(drafts + size, count, bits, place);
            } else {
                write_numbered(drafts + size, few_picks, bits, place);
            }
            size += count;
        }
        picks.size = size;
        picks.found.ensure(size);
    }

    /// A pick's node is for now its holder's place or, from the degree on, a name.
    void draw_tickets(const Books& books, Picks& picks) const {
        Pick* found = picks.found.data();
        const std::uint8_t* names = tickets_.names.data();
        for (Picks::Draft& draft : std::span(picks.drafts.data(), picks.size)) {
            const auto place = static_cast<std::uint32_t>(draft.place % max_frontier);
            const TicketBook& book = books[place];
            const std::uint64_t ordinal = draft.place >> ordinal_shift;
            const std::uint64_t bits = mix(draft.bits);
            const auto drawn = static_cast<std::uint32_t>(scale_bits(bits, book.tickets));
            const bool is_coin = ordinal < book.coins;
            const std::uint32_t ticket = choose(
                is_coin, static_cast<std::uint32_t>(ordinal) + book.degree * !book.is_all_coins(),
                drawn + book.coins * (drawn >= book.degree));
            *found++ = {ticket, place | coin_flag * is_coin};
            // The product's lower half is a fresh uniform number for the test.
            draft.bits = bits * (book.tickets | std::uint32_t{is_coin});
            __builtin_prefetch(names +
                               book.place_of(name_of(book, ticket)) * (ticket >= book.degree));
        }
    }

    void find_holders(const Books& books, Picks& picks) const {
        Picks::Draft* draft = picks.drafts.data();
        for (Pick& pick : std::span(picks.found.data(), picks.size)) {
            const TicketBook& book = books[pick.tag % max_frontier];
            const bool is_named = pick.node >= book.degree;
            const std::uint32_t named = tickets_.holder(
                book.place_of(name_of(book, pick.node)) * is_named, book.name_shift);
            const std::uint32_t holder = choose(is_named, named, pick.node);
            const ArcId arc = book.first + std::min(holder, book.degree - 1);
            pick.tag |= unused_flag * (holder >= book.degree);
            draft++->place = arc;
        }
    }

    void keep_some(Frontier frontier, const Books& books, Picks& picks) const {
        const ArcChances chances = chances_;
        const NodeId* neighbours = lists_.neighbours.data();
        const ArcId* offsets = lists_.offsets.data();
        const TicketLaw* laws = tickets_.laws.data();
        Pick* found = picks.found.data();
        const Picks::Draft* drafts = picks.drafts.data();
        std::size_t size = 0;
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            __builtin_prefetch(neighbours + drafts[std::min(pick + 2 * ahead, count - 1)].place);
            __builtin_prefetch(chances.address(drafts[std::min(pick + ahead, count - 1)].place));
            const auto [bits, arc] = drafts[pick];
            const std::uint32_t tag = found[pick].tag;
            const double chance = chances[arc];
            const double unit = unit_interval(bits);
            const bool by_coin = (tag & coin_flag) != 0;
            const bool by_ticket = (tag < coin_flag) & (chance <= coin_probability);
            const bool kept =
                (by_ticket & is_kept(books[tag % max_frontier], chance * by_ticket, unit)) |
                (by_coin & (tag < unused_flag) & (unit < chance));
            const NodeId node = neighbours[arc];
            found[size].tag = frontier[tag % max_frontier].tag;
            found[size].node = node;
            size += kept ? 1 : 0;
            __builtin_prefetch(offsets + node * std::size_t{kept});
            __builtin_prefetch(laws + node * std::size_t{kept});
        }
        picks.size = size;
    }

    static bool is_kept(const TicketBook& book, double chance, double unit) {
        const double draw = unit * static_cast<double>(book.held(chance));
        const bool below = draw < rate_at_most(chance) * book.scale;
        if (below != (draw < rate_at_least(chance) * book.scale)) [[unlikely]] {
            return draw < arc_rate(chance) * book.scale;
        }
        return below;
    }

    static std::uint32_t name_of(const TicketBook& book, std::uint32_t ticket) {
        return ticket - book.degree;
    }

    /// Without a branch, which would be mispredicted.
    static std::uint32_t choose(bool condition, std::uint32_t if_so, std::uint32_t if_not) {
        return if_not ^ ((if_so ^ if_not) & (0U - condition));
    }

    Adjacency lists_;
    ArcChances chances_;
    Tickets tickets_;
    std::array<Thresholds, ticket_rates.size()> counts_;
    std::array<std::uint32_t, ticket_rates.size()> costs_;
};

} // namespace

std::unique_ptr<LiveArcs> make_ticket_arcs(Adjacency lists, ArcChances chances, Loops& loops,
                                           MemoryBudget& budget) {
    return std::make_unique<TicketArcs>(lists, chances, loops, budget);
}

} // namespace actimax
