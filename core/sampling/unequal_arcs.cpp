// Live in-arcs of any probabilities: a count for each node, then one alias-table slot a pick.

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/poisson.hpp"
#include "core/sampling/random_fill.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace actimax {
namespace {

constexpr NodeId no_tail = std::numeric_limits<NodeId>::max();

/// Gives `tail` with the stated chance, and else `other`. With no other it is a plain coin.
struct Slot {
    float chance;
    NodeId tail;
    NodeId other;
};

/// A node's slots: first its coins, each tossed once, then its alias table.
struct NodeLaw {
    ArcId first;
    std::uint32_t coins;
    std::uint32_t aliased;
    double total; ///< The aliased arcs' rates (IC) or weights (LT).
    double none;  ///< The chance of no pick among them.
};

/// Builds alias tables by Vose's method.
class AliasBuilder {
public:
    void add(NodeId tail, double mass) {
        tails_.push_back(tail);
        masses_.push_back(mass);
        total_ += mass;
    }

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(tails_.size()); }
    [[nodiscard]] double total() const { return total_; }

    /// Writes `size()` slots and starts afresh.
    void finish(Slot* slots) {
        for (std::uint32_t index = 0; index < size(); ++index) {
            slots[index] = {1, tails_[index], tails_[index]};
            masses_[index] = masses_[index] / total_ * size();
            (masses_[index] < 1 ? short_ : tall_).push_back(index);
        }
        while (!short_.empty() && !tall_.empty()) {
            const std::uint32_t taker = short_.back();
            const std::uint32_t giver = tall_.back();
            short_.pop_back();
            slots[taker] = {static_cast<float>(masses_[taker]), tails_[taker], tails_[giver]};
            masses_[giver] -= 1 - masses_[taker];
            if (masses_[giver] < 1) {
                tall_.pop_back();
                short_.push_back(giver);
            }
        }
        tails_.clear();
        masses_.clear();
        short_.clear();
        tall_.clear();
        total_ = 0;
    }

private:
    std::vector<NodeId> tails_;
    std::vector<double> masses_;
    std::vector<std::uint32_t> short_;
    std::vector<std::uint32_t> tall_;
    double total_ = 0;
};

class UnequalArcs final : public LiveArcs {
public:
    UnequalArcs(const GraphData& graph, Model model, Loops& loops, MemoryBudget& budget)
        : model_(model), laws_(budget, graph.node_count), slots_(budget, graph.arc_count()) {
        loops.for_ranges(graph.node_count, node_grain / 8, [&](Range range) {
            AliasBuilder builder;
            for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
                laws_[node] = build(graph, node, builder);
            }
        });
    }

    void draw(Frontier frontier, Random& random, Picks& picks) const override {
        std::array<NodeLaw, max_frontier> laws;
        for (std::size_t head = 0; head < frontier.keys.size(); ++head) {
            laws[head] = laws_[frontier.keys[head] & frontier.node_mask];
        }
        count_picks({laws.data(), frontier.keys.size()}, random, picks);
        place_picks(laws.data(), random, picks);
        read_slots(picks);
    }

private:
    /// In `Picks::arcs` between the first two stages: the slot is still to be drawn.
    static constexpr ArcId any_slot = std::numeric_limits<ArcId>::max();

    NodeLaw build(const GraphData& graph, NodeId head, AliasBuilder& builder) {
        NodeLaw law{.first = graph.in_offsets[head]};
        for (ArcId arc = law.first; arc < graph.in_offsets[head + 1]; ++arc) {
            const double chance = graph.probability(model_, head, arc);
            if (model_ == Model::ic && chance > coin_probability) {
                slots_[law.first + law.coins++] = {static_cast<float>(chance), graph.tails[arc],
                                                   no_tail};
            } else if (chance > 0) {
                builder.add(graph.tails[arc], model_ == Model::ic ? arc_rate(chance) : chance);
            }
        }
        law.aliased = builder.size();
        law.total = builder.total();
        law.none = model_ == Model::ic ? chance_of_no_pick(law.total) : 1 - law.total;
        builder.finish(slots_.data() + law.first + law.coins);
        return law;
    }

    void count_picks(std::span<const NodeLaw> laws, Random& random, Picks& picks) const {
        std::array<std::uint64_t, max_frontier + random_padding> bits;
        fill_random(random, laws.size(), bits.data());
        picks.ensure(laws.size() * few_picks);
        std::size_t size = 0;
        for (std::uint32_t head = 0; head < laws.size(); ++head) {
            const NodeLaw& law = laws[head];
            const double unit = unit_interval(bits[head]);
            const auto above = model_ == Model::ic ? poisson_cdf<few_picks>(law.total, law.none)
                                                   : std::array{law.none, 1.0, 1.0, 1.0};
            std::size_t count =
                std::size_t{unit >= above[0]} + (unit >= above[1]) + (unit >= above[2]);
            if (unit >= above[3] || law.coins > 0) [[unlikely]] {
                count = unit >= above[3] ? poisson_count(law.total, unit, random) : count;
                picks.ensure(size + law.coins + count + laws.size() * few_picks);
                std::fill_n(picks.heads.data() + size, law.coins + count, head);
                for (std::uint32_t coin = 0; coin < law.coins; ++coin) {
                    picks.arcs[size++] = law.first + coin;
                }
                std::fill_n(picks.arcs.data() + size, count, any_slot);
            } else {
                std::fill_n(picks.heads.data() + size, few_picks, head);
                std::fill_n(picks.arcs.data() + size, few_picks, any_slot);
            }
            size += count;
        }
        picks.size = size;
    }

    void place_picks(const NodeLaw* laws, Random& random, Picks& picks) const {
        fill_random(random, picks.size, picks.bits.data());
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            if (picks.arcs[pick] == any_slot) {
                const NodeLaw& law = laws[picks.heads[pick]];
                picks.arcs[pick] =
                    law.first + law.coins + scale_bits(picks.bits[pick], law.aliased);
                // The product's lower half is a fresh uniform number for the slot's own coin.
                picks.bits[pick] *= law.aliased;
            }
            __builtin_prefetch(slots_.data() + picks.arcs[pick]);
        }
    }

    void read_slots(Picks& picks) const {
        std::size_t size = 0;
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const Slot slot = slots_[picks.arcs[pick]];
            const std::array<NodeId, 2> sides{slot.other, slot.tail};
            const NodeId tail = sides[unit_interval(picks.bits[pick]) < slot.chance ? 1 : 0];
            picks.heads[size] = picks.heads[pick];
            picks.tails[size] = tail;
            __builtin_prefetch(&laws_[tail == no_tail ? 0 : tail]);
            size += tail != no_tail ? 1 : 0;
        }
        picks.size = size;
    }

    Model model_;
    Array<NodeLaw> laws_;
    Array<Slot> slots_;
};

} // namespace

std::unique_ptr<LiveArcs> make_unequal_arcs(const GraphData& graph, Model model, Loops& loops,
                                            MemoryBudget& budget) {
    return std::make_unique<UnequalArcs>(graph, model, loops, budget);
}

} // namespace actimax
