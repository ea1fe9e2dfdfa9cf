#pragma once

// Most samplers of in-arcs begin alike: a node draws a number of picks, and each pick a position
// in the node's urn, with replacement. That is done here for a whole frontier, in vector lanes.

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/poisson.hpp"

#include <array>
#include <bit>

namespace actimax {

/// The first four `Thresholds` of a law, in 16 bits each. They settle nearly every count.
using RoughLaw = std::uint64_t;

inline RoughLaw rough_law(const Thresholds& above) {
    RoughLaw law = 0;
    for (std::size_t count = 0; count < few_picks; ++count) {
        law |= above[count] >> 48U << 16 * count;
    }
    return law;
}

/// Whether the rough law settles that the urn with this key gives no pick.
inline bool gives_none(RoughLaw law, std::uint64_t key) {
    return mix(key) >> 49U < (law & 0xffffU);
}

/// The law of one pick with this chance, and else none.
inline Thresholds single_thresholds(double chance) {
    Thresholds above;
    above.fill(threshold(1));
    above[0] = threshold(1 - chance);
    return above;
}

/// The laws of the number of picks, by a code such as a degree.
class CountLaws {
public:
    struct Law {
        double mean;
        bool is_single = false; ///< At most one pick, and not a Poisson number.
    };

    /// Codes from `tabled` on take longer.
    CountLaws(std::uint64_t tabled, std::function<Law(std::uint64_t)> law, Loops& loops,
              MemoryBudget& budget);

    [[nodiscard]] RoughLaw rough(std::uint64_t code) const {
        return rough_[std::min(code, tabled_)];
    }

    [[nodiscard]] std::uint64_t count(std::uint64_t code, std::uint64_t bits) const;

private:
    std::uint64_t tabled_;
    std::function<Law(std::uint64_t)> law_;
    Array<RoughLaw> rough_; ///< The last is 0, which settles nothing.
    Array<Thresholds> exact_;
};

/// The degrees worth a table in a graph of so many arcs. The most take about 1 MiB.
constexpr std::uint64_t tabled_degrees(ArcId arcs) {
    return std::clamp<std::uint64_t>(arcs / 256, 64, 1U << 14U);
}

/// A pick: a position, above a random lot, above the place in the frontier that it was drawn for.
using Drawn = std::uint64_t;
inline constexpr unsigned place_bits = std::bit_width(max_frontier - 1);
inline constexpr unsigned lot_bits = 12;
inline constexpr std::uint32_t lot_count = 1U << lot_bits;
inline constexpr unsigned position_shift = place_bits + lot_bits;

constexpr Drawn make_drawn(std::uint64_t position, std::size_t place) {
    return position << position_shift | place;
}
constexpr std::uint64_t position_of(Drawn drawn) {
    return drawn >> position_shift;
}
constexpr std::uint32_t lot_of(Drawn drawn) {
    return (drawn >> place_bits) % lot_count;
}
constexpr std::size_t place_of(Drawn drawn) {
    return drawn % max_frontier;
}

struct Urn {
    std::uint64_t key; ///< The bits that decide its picks are `mix` of this.
    RoughLaw law;
    std::uint64_t first; ///< Its first position.
    std::uint64_t size;  ///< Under 2^32.
};

/// A few urns, as columns.
struct Urns {
    /// The most lanes in a vector. Stores may reach that far beyond their data.
    static constexpr std::size_t widest = 8;

    /// About as many cache misses can be under way, and they pass while the next urns are drawn.
    static constexpr std::size_t capacity = 64;

    void set(std::size_t place, const Urn& urn) {
        keys[place % capacity] = urn.key;
        laws[place % capacity] = urn.law;
        firsts[place % capacity] = make_drawn(urn.first, place);
        sizes[place % capacity] = urn.size;
    }

    /// Appends the picks of the first `count` where the rough law settles them, and returns the
    /// other urns' places.
    std::span<const std::uint64_t> draw_few(std::size_t count, Picks& picks);

    void draw_many(std::size_t place, std::uint64_t count, Picks& picks) const;

    alignas(64) std::array<std::uint64_t, capacity> keys;
    std::array<RoughLaw, capacity> laws;
    std::array<Drawn, capacity> firsts;
    std::array<std::uint64_t, capacity> sizes;
    std::array<std::uint64_t, capacity + widest> unsettled;
};

/// Appends the picks from `urn_of(place)` to `picks.drawn`, in an order that is the same on every
/// processor, and calls `fetch(pick)` for each. `count_of(place, bits)` is asked where the rough
/// law does not settle the number of picks.
template <typename UrnOf, typename CountOf, typename Fetch>
void draw_from_urns(std::size_t places, Picks& picks, UrnOf urn_of, CountOf count_of, Fetch fetch) {
    Urns urns;
    std::size_t fetched = picks.size;
    for (std::size_t first = 0; first < places; first += Urns::capacity) {
        const std::size_t last = std::min(places, first + Urns::capacity);
        // A burst of prefetches would stall, so they are spread among the next urns.
        const Drawn* drawn = picks.drawn.data();
        const std::size_t size = picks.size;
        for (std::size_t place = first; place < last; ++place) {
            urns.set(place, urn_of(place));
            if (fetched < size) {
                fetch(drawn[fetched++]);
            }
        }
        for (; fetched < size; ++fetched) {
            fetch(drawn[fetched]);
        }
        for (const std::uint64_t place : urns.draw_few(last - first, picks)) {
            urns.draw_many(place, count_of(place, mix(urns.keys[place % Urns::capacity])), picks);
        }
    }
    for (const Drawn drawn : picks.drawn.slice(fetched, picks.size)) {
        fetch(drawn);
    }
}

/// Random bits of an arc's own, apart from those of its node's picks.
inline std::uint64_t coin_of(const Waiting& waiting, ArcId arc) {
    return mix(waiting.luck.of_arcs(waiting.node) - (arc + 1) * golden_gamma);
}

/// The last stage, once the position of each of `picks.drawn` is a live arc of `lists`. Any arrays
/// `by_node` are prefetched for the neighbours, as their offsets are.
template <typename... Items>
void read_neighbours(Frontier frontier, Adjacency lists, Picks& picks, const Items*... by_node) {
    picks.found.ensure(picks.size);
    Pick* found = picks.found.data();
    for (const Drawn drawn : picks.drawn.slice(0, picks.size)) {
        const NodeId node = lists.neighbours[position_of(drawn)];
        *found++ = {node, frontier[place_of(drawn)].tag};
        fetch_early(lists.offsets.data() + node);
        (fetch_early(by_node + node), ...);
    }
}

} // namespace actimax
