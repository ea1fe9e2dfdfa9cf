// Out-arcs of any probabilities under IC: a count for each node, then one alias-table slot a pick.

#include "core/simulation/alias_arcs.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/sampling/poisson.hpp"

#include <algorithm>
#include <array>

namespace actimax {
namespace {

/// A node's slots: first its coins, each tossed once, then its alias table.
struct NodeLaw {
    ArcId first;
    std::uint32_t coins;
    std::uint32_t aliased;
    double total; ///< The aliased arcs' rates.
    double none;  ///< The chance of no pick among them.
};
static_assert(sizeof(NodeLaw) == alias_bytes_a_node);

/// Turns coins that hold rates into an alias table, in place: one cursor looks for slots that are
/// short of the mean, and another for those that have some to give.
void make_aliases(std::span<Slot> slots, double total) {
    const double scale = static_cast<double>(slots.size()) / total;
    const auto mass = [scale](const Slot& slot) { return slot.chance * scale; };
    const auto is_tall = [&](const Slot& slot) {
        return slot.other == Slot::nobody && mass(slot) >= 1;
    };
    const auto is_short = [&](const Slot& slot) {
        return slot.other == Slot::nobody && mass(slot) < 1;
    };
    auto taker = std::ranges::find_if(slots, is_short);
    auto giver = std::ranges::find_if(slots, is_tall);
    for (double left = giver != slots.end() ? mass(*giver) : 0; giver != slots.end();) {
        if (left < 1) {
            const auto next = std::find_if(giver + 1, slots.end(), is_tall);
            if (next != slots.end()) {
                *giver = {static_cast<float>(left), giver->node, next->node};
                left += mass(*next) - 1;
            }
            giver = next;
        } else if (taker != slots.end()) {
            const double own = mass(*taker);
            *taker = {static_cast<float>(own), taker->node, giver->node};
            left -= 1 - own;
            taker = std::find_if(taker + 1, slots.end(), is_short);
        } else {
            break;
        }
    }
    for (Slot& slot : slots) {
        slot = slot.other == Slot::nobody ? Slot{1, slot.node, slot.node} : slot;
    }
}

class AliasArcs final : public LiveArcs {
public:
    AliasArcs(std::span<const ArcId> offsets, Array<Slot> slots, Loops& loops, MemoryBudget& budget)
        : laws_(budget, offsets.size() - 1), slots_(std::move(slots)) {
        for_lists(offsets, loops,
                  [&](NodeId node) { laws_[node] = build(offsets[node], offsets[node + 1]); });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        count_picks(frontier, picks);
        place_picks(frontier, picks);
        read_slots(picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (std::size_t index = 0; index < nodes.size(); ++index) {
            __builtin_prefetch(&laws_[nodes[std::min(index + 24, nodes.size() - 1)].node], 0, 0);
            const NodeLaw& law = laws_[nodes[index].node];
            *costs++ = std::max(1U, law.coins + static_cast<std::uint32_t>(law.total));
        }
    }

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        const NodeLaw& law = laws_[node];
        const ArcId last = law.first + law.coins + (only_certain ? 0 : law.aliased);
        for (const Slot& slot : slots_.slice(law.first, last)) {
            if (!only_certain || slot.chance >= 1) {
                visit(slot.node);
            }
        }
    }

private:
    /// A pick on its way has its random bits in `spare`. In `drawn` it has first the frontier's
    /// position, with the coin to toss above that, counted from 1, and then its slot.
    static constexpr unsigned coin_shift = 32;

    static void make_room(Picks& picks, std::size_t size) {
        picks.drawn.ensure(size);
        picks.spare.ensure(size);
    }

    static void start_picks(Picks& picks, std::size_t first, std::size_t count, std::uint64_t bits,
                            std::size_t place) {
        std::uint64_t* keys = picks.spare.data() + first;
        std::uint64_t* places = picks.drawn.data() + first;
        for (std::size_t pick = 0; pick < count; ++pick) {
            keys[pick] = bits += golden_gamma;
            places[pick] = place;
        }
    }

    NodeLaw build(ArcId first, ArcId last) {
        NodeLaw law{.first = first};
        Slot* slots = slots_.data() + first;
        for (const Slot coin : slots_.slice(first, last)) {
            Slot& next = slots[law.coins + law.aliased];
            if (coin.chance > coin_probability) {
                next = slots[law.coins];
                slots[law.coins++] = coin;
            } else if (coin.chance > 0) {
                next = Slot::coin(arc_rate(coin.chance), coin.node);
                law.total += next.chance;
                ++law.aliased;
            }
        }
        law.none = chance_of_no_pick(law.total);
        if (law.aliased > 0) {
            make_aliases({slots + law.coins, law.aliased}, law.total);
        }
        return law;
    }

    void count_picks(Frontier frontier, Picks& picks) const {
        make_room(picks, frontier.size() * few_picks);
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const NodeLaw& law = laws_[frontier[place].node];
            const std::uint64_t bits = frontier[place].luck.of_arcs(frontier[place].node);
            const double unit = unit_interval(bits);
            const auto above = poisson_cdf<few_picks>(law.total, law.none);
            std::size_t count =
                std::size_t{unit >= above[0]} + (unit >= above[1]) + (unit >= above[2]);
            if (unit >= above[3] || law.coins > 0) [[unlikely]] {
                count = law.coins + (unit >= above[3] ? poisson_count(law.total, bits) : count);
                make_room(picks, size + count + frontier.size() * few_picks);
                start_picks(picks, size, count, bits, place);
                for (std::uint64_t coin = 0; coin < law.coins; ++coin) {
                    picks.drawn[size + coin] |= (coin + 1) << coin_shift;
                }
            } else {
                start_picks(picks, size, few_picks, bits, place);
            }
            size += count;
        }
        picks.size = size;
        picks.found.ensure(size);
    }

    void place_picks(Frontier frontier, Picks& picks) const {
        Pick* found = picks.found.data();
        std::uint64_t* keys = picks.spare.data();
        std::uint64_t* places = picks.drawn.data();
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const Waiting& waiting = frontier[static_cast<std::uint32_t>(places[pick])];
            const NodeLaw& law = laws_[waiting.node];
            const std::uint64_t coin = places[pick] >> coin_shift;
            const std::uint64_t bits = mix(keys[pick]);
            const ArcId slot =
                law.first + (coin > 0 ? coin - 1 : law.coins + scale_bits(bits, law.aliased));
            // The product's lower half is a fresh uniform number for the slot's own coin.
            keys[pick] = coin > 0 ? bits : bits * law.aliased;
            places[pick] = slot;
            found[pick].tag = waiting.tag;
            // A slot may span two lines. It is not needed again soon, and should not oust what is.
            __builtin_prefetch(&slots_[slot].chance, 0, 0);
            __builtin_prefetch(&slots_[slot].other, 0, 0);
        }
    }

    void read_slots(Picks& picks) const {
        Pick* found = picks.found.data();
        const std::uint64_t* keys = picks.spare.data();
        const std::uint64_t* places = picks.drawn.data();
        std::size_t size = 0;
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const Slot& slot = slots_[places[pick]];
            const NodeId is_own = 0U - (unit_interval(keys[pick]) < slot.chance);
            const NodeId node = (slot.node & is_own) | (slot.other & ~is_own);
            found[size].tag = found[pick].tag;
            found[size].node = node;
            size += node != Slot::nobody ? 1 : 0;
        }
        picks.size = size;
    }

    Array<NodeLaw> laws_;
    Array<Slot> slots_;
};

} // namespace

std::unique_ptr<LiveArcs> make_alias_arcs(std::span<const ArcId> offsets, Array<Slot> slots,
                                          Loops& loops, MemoryBudget& budget) {
    return std::make_unique<AliasArcs>(offsets, std::move(slots), loops, budget);
}

} // namespace actimax
