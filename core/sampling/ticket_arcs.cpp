// Live arcs of any probabilities under IC: a node draws a Poisson number of tickets, whose mass is
// a rate. The likeliest arcs would need too many, and get plain coins.

#include "core/sampling/arc_chances.hpp"
#include "core/sampling/list_ranges.hpp"
#include "core/sampling/ticket_draw.hpp"

#include <numeric>

namespace actimax {
namespace {

/// Tickets to expect: none, and then from 2^-10 to 2^34 in steps of 3%.
constexpr auto ticket_rates = [] {
    std::array<double, 1024> rates{0, 0x1p-10};
    for (std::size_t code = 2; code < rates.size(); ++code) {
        rates[code] = rates[code - 1] * 1.0303;
    }
    return rates;
}();

constexpr auto ticket_bulks = [] {
    std::array<std::uint32_t, ticket_rates.size()> bulks{};
    std::ranges::transform(ticket_rates, bulks.begin(), [](double rate) {
        return static_cast<std::uint32_t>(std::clamp<double>(rate, 1, max_nodes));
    });
    return bulks;
}();

/// An arc of this probability draws 4.6 tickets, which take about as long as finding its coin
/// would.
constexpr double most_for_tickets = 0.99;

/// A node tosses coins for all its arcs unless they are this many times those that need one, and
/// twice the tickets that it would draw.
constexpr std::uint64_t arcs_for_a_coin = 4;

/// Nodes that share an entry in the index of coins.
constexpr NodeId coin_group = 16;

struct TicketLaw {
    std::uint16_t rate : 10;     ///< A place in `ticket_rates`.
    std::uint16_t coin_bits : 5; ///< The bit width of the number of coins.
    std::uint16_t all_coins : 1;

    [[nodiscard]] bool has_listed_coins() const { return coin_bits != 0 && all_coins == 0; }
};

class TicketArcs final : public LiveArcs {
public:
    TicketArcs(Adjacency lists, const ArcChances& chances, Loops& loops, MemoryBudget& budget)
        : lists_(lists), chances_(chances), tickets_(lists.neighbours.size(), budget),
          laws_(budget, lists.offsets.size() - 1),
          counts_(
              ticket_rates.size(),
              [](std::uint64_t code) { return CountLaws::Law{ticket_rates[code]}; }, loops, budget),
          first_coins_(budget, piece_count(laws_.size(), coin_group) + 1), coins_(budget) {
        for_lists(lists.offsets, loops, [&](NodeId node) { laws_[node] = deal(node); });
        list_coins(loops);
    }

    void draw(Frontier frontier, Picks& picks) const override {
        std::array<std::uint16_t, max_frontier> tossers;
        std::size_t tosser_count = 0;
        const auto law_of = [&](std::size_t place) {
            const TicketLaw law = laws_[frontier[place].node];
            tossers[tosser_count] = static_cast<std::uint16_t>(place);
            tosser_count += law.coin_bits != 0 ? 1 : 0;
            return counts_.rough(law.rate);
        };
        const auto count_of = [&](std::size_t place, std::uint64_t bits) {
            return counts_.count(laws_[frontier[place].node].rate, bits);
        };
        const std::size_t others =
            draw_tickets(frontier, lists_, chances_, tickets_, picks, law_of, count_of);
        for (const std::size_t place : std::span(tossers).first(tosser_count)) {
            const ArcId first = lists_.offsets[frontier[place].node];
            fetch_early(chances_.address(first));
            fetch_early(&lists_.neighbours[first]);
        }
        settle_doubts(frontier, others, picks);
        for (const std::size_t place : std::span(tossers).first(tosser_count)) {
            toss_coins(frontier[place], place, picks);
        }
        read_neighbours(frontier, lists_, picks, laws_.data());
    }

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* bulks) const override {
        for (const Pick pick : nodes) {
            const TicketLaw law = laws_[pick.node];
            *bulks++ = std::max((1U << law.coin_bits) / 2, ticket_bulks[law.rate]);
        }
    }

    void find_lone(const Luck* lucks, std::span<const Pick> nodes, bool* is_lone) const override {
        for (const auto [node, tag] : nodes) {
            const TicketLaw law = laws_[node];
            const bool is_plain = law.coin_bits == 0 && ticket_bulks[law.rate] == 1;
            *is_lone++ = gives_none(is_plain ? counts_.rough(law.rate) : 0,
                                    lucks[tag / 2].key_of_arcs(node));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        chances_.list(lists_, node, only_certain, visit);
    }

private:
    static double rate_for_tickets(double chance) {
        return chance > most_for_tickets ? 0 : arc_rate(chance);
    }

    /// 1 / the rate of one ticket.
    static double scale_of(const TicketBook& book, TicketLaw law) {
        return book.tickets() / ticket_rates[law.rate];
    }

    TicketLaw deal(NodeId node) {
        const TicketBook book(lists_, node);
        // The sum must err upwards, and a logarithm is too dear to be taken twice.
        constexpr double rounding = 1 + 1e-6;
        std::array<double, 2048> rates;
        double total = 0;
        std::uint64_t coins = 0;
        for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
            const double chance = chances_[book.first + arc];
            coins += chance > most_for_tickets ? 1 : 0;
            total += rates[arc % rates.size()] = rate_for_tickets(chance);
        }
        const double drawn =
            total > 0 ? rounding * total * book.tickets() / book.sure_tickets() : 0;
        if (book.degree > 0 && (book.degree < arcs_for_a_coin * coins ||
                                (book.degree > arcs_for_a_coin && book.degree < 2 * drawn))) {
            return {.coin_bits = static_cast<std::uint16_t>(std::bit_width(book.degree) & 0x1fU),
                    .all_coins = 1};
        }
        const auto code = std::ranges::lower_bound(ticket_rates, drawn) - ticket_rates.begin();
        const TicketLaw law{.rate = static_cast<std::uint16_t>(code & 0x3ff),
                            .coin_bits = static_cast<std::uint16_t>(std::bit_width(coins) & 0x1fU)};
        if (total > 0) {
            tickets_.deal(book, [&, scale = scale_of(book, law)](ArcId arc) {
                return scale * (book.degree <= rates.size() ? rates[arc - book.first]
                                                            : rate_for_tickets(chances_[arc]));
            });
        }
        return law;
    }

    void list_coins(Loops& loops) {
        const auto for_groups = [&](auto visit) {
            loops.for_ranges(laws_.size(), node_grain, [&](Range range) {
                for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
                    for (ArcId arc = lists_.offsets[node];
                         laws_[node].has_listed_coins() && arc < lists_.offsets[node + 1]; ++arc) {
                        if (chances_[arc] > most_for_tickets) {
                            visit(first_coins_[node / coin_group + 1], arc);
                        }
                    }
                }
            });
        };
        static_assert(node_grain % coin_group == 0);
        for_groups([](std::uint64_t& count, ArcId) { ++count; });
        std::uint64_t total = 0;
        for (std::uint64_t& count : first_coins_) {
            total += std::exchange(count, total);
        }
        coins_.reset(total);
        for_groups([&](std::uint64_t& next, ArcId arc) { coins_[next++] = arc; });
    }

    [[nodiscard]] std::span<const ArcId> coins_of(NodeId node) const {
        const std::span<const ArcId> group =
            coins_.slice(first_coins_[node / coin_group], first_coins_[node / coin_group + 1]);
        return {std::ranges::lower_bound(group, lists_.offsets[node]),
                std::ranges::lower_bound(group, lists_.offsets[node + 1])};
    }

    /// An arc whose doubtful ticket is drawn, however often, is live with the chance that gives it
    /// just the rate which its sure tickets lack.
    void settle_doubts(Frontier frontier, std::size_t count, Picks& picks) const {
        for (const Drawn drawn : picks.spare.slice(0, count)) {
            const std::size_t place = place_of(drawn);
            const TicketBook book(lists_, frontier[place].node);
            if (!book.is_doubtful(lot_of(drawn))) {
                continue;
            }
            const double scale = scale_of(book, laws_[frontier[place].node]);
            const double due = scale * rate_for_tickets(chances_[position_of(drawn)]);
            const double rest = due - static_cast<std::uint32_t>(due);
            const double unit = unit_interval(coin_of(frontier[place], position_of(drawn)));
            // That chance is between `rest` and 1 + 1 / scale times as much.
            bool is_live = unit < rest;
            if (is_live != (unit * scale < rest * (scale + 1))) [[unlikely]] {
                is_live = unit < std::expm1(-rest / scale) / std::expm1(-1 / scale);
            }
            picks.drawn[picks.size] = drawn;
            picks.size += is_live ? 1 : 0;
        }
    }

    void toss_coins(const Waiting& waiting, std::size_t place, Picks& picks) const {
        const NodeId node = waiting.node;
        const auto toss = [&](ArcId arc) {
            picks.drawn[picks.size] = make_drawn(arc, place);
            picks.size += unit_interval(coin_of(waiting, arc)) < chances_[arc] ? 1 : 0;
        };
        if (laws_[node].all_coins != 0) {
            picks.drawn.ensure(picks.size + lists_.degree(node));
            for (ArcId arc = lists_.offsets[node]; arc < lists_.offsets[node + 1]; ++arc) {
                toss(arc);
            }
        } else {
            const std::span<const ArcId> coins = coins_of(node);
            picks.drawn.ensure(picks.size + coins.size());
            std::ranges::for_each(coins, toss);
        }
    }

    Adjacency lists_;
    ArcChances chances_;
    Tickets tickets_;
    Array<TicketLaw> laws_;
    CountLaws counts_;
    Array<std::uint64_t> first_coins_; ///< By group of nodes.
    Array<ArcId> coins_;               ///< Of the nodes that have tickets too.
};

} // namespace

std::unique_ptr<LiveArcs> make_ticket_arcs(Adjacency lists, ArcChances chances, Loops& loops,
                                           MemoryBudget& budget) {
    return std::make_unique<TicketArcs>(lists, chances, loops, budget);
}

} // namespace actimax
