// Live arcs of any probabilities: a count for each node, then one alias-table slot a pick.

#include "core/sampling/live_arcs.hpp"
#include "core/sampling/poisson.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace actimax {
namespace {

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
    UnequalArcs(std::span<const ArcId> offsets, Array<Slot> slots, Model model, Loops& loops,
                MemoryBudget& budget)
        : model_(model), laws_(budget, offsets.size() - 1), slots_(std::move(slots)) {
        loops.for_ranges(laws_.size(), node_grain / 8, [&](Range range) {
            AliasBuilder builder;
            for (std::size_t node = range.first; node < range.last; ++node) {
                laws_[node] = build(offsets[node], offsets[node + 1], builder);
            }
        });
    }

    void draw(Frontier frontier, Picks& picks) const override {
        count_picks(frontier, picks);
        place_picks(frontier, picks);
        read_slots(picks);
    }

    void find_costs(std::span<const Pick> nodes, std::uint32_t* costs) const override {
        for (const Pick pick : nodes) {
            const NodeLaw& law = laws_[pick.node];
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
    /// Above the frontier's position in a draft: the coin to toss, counted from 1.
    static constexpr unsigned coin_shift = 32;

    NodeLaw build(ArcId first, ArcId last, AliasBuilder& builder) {
        NodeLaw law{.first = first};
        for (const Slot coin : slots_.slice(first, last)) {
            if (model_ == Model::ic && coin.chance > coin_probability) {
                slots_[first + law.coins++] = coin;
            } else if (coin.chance > 0) {
                builder.add(coin.node, model_ == Model::ic ? arc_rate(coin.chance) : coin.chance);
            }
        }
        law.aliased = builder.size();
        law.total = builder.total();
        law.none = model_ == Model::ic ? chance_of_no_pick(law.total) : 1 - law.total;
        builder.finish(slots_.data() + first + law.coins);
        return law;
    }

    void count_picks(Frontier frontier, Picks& picks) const {
        picks.drafts.ensure(frontier.size() * few_picks);
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const NodeLaw& law = laws_[frontier[place].node];
            const std::uint64_t bits = frontier[place].luck.of_arcs(frontier[place].node);
            const double unit = unit_interval(bits);
            const auto above = model_ == Model::ic ? poisson_cdf<few_picks>(law.total, law.none)
                                                   : std::array{law.none, 1.0, 1.0, 1.0};
            std::size_t count =
                std::size_t{unit >= above[0]} + (unit >= above[1]) + (unit >= above[2]);
            if (unit >= above[3] || law.coins > 0) [[unlikely]] {
                count = law.coins + (unit >= above[3] ? poisson_count(law.total, bits) : count);
                picks.drafts.ensure(size + count + frontier.size() * few_picks);
                write_drafts(&picks.drafts[size], count, bits, place);
                for (std::uint64_t coin = 0; coin < law.coins; ++coin) {
                    picks.drafts[size + coin].place |= (coin + 1) << coin_shift;
                }
            } else {
                write_drafts(&picks.drafts[size], few_picks, bits, place);
            }
            size += count;
        }
        picks.size = size;
        picks.found.ensure(size);
    }

    void place_picks(Frontier frontier, Picks& picks) const {
        Pick* found = picks.found.data();
        for (Picks::Draft& draft : std::span(picks.drafts.data(), picks.size)) {
            const Waiting& waiting = frontier[static_cast<std::uint32_t>(draft.place)];
            const NodeLaw& law = laws_[waiting.node];
            const std::uint64_t coin = draft.place >> coin_shift;
            const std::uint64_t bits = mix(draft.bits);
            // The product's lower half is a fresh uniform number for the slot's own coin.
            draft = coin > 0 ? Picks::Draft{bits, law.first + coin - 1}
                             : Picks::Draft{bits * law.aliased,
                                            law.first + law.coins + scale_bits(bits, law.aliased)};
            found++->tag = waiting.tag;
            __builtin_prefetch(slots_.data() + draft.place);
        }
    }

    void read_slots(Picks& picks) const {
        Pick* found = picks.found.data();
        const Picks::Draft* drafts = picks.drafts.data();
        std::size_t size = 0;
        for (std::size_t pick = 0, count = picks.size; pick < count; ++pick) {
            const Slot slot = slots_[drafts[pick].place];
            const std::array<NodeId, 2> sides{slot.other, slot.node};
            const NodeId node = sides[unit_interval(drafts[pick].bits) < slot.chance ? 1 : 0];
            found[size] = {node, found[pick].tag};
            __builtin_prefetch(&laws_[node == Slot::nobody ? 0 : node]);
            size += node != Slot::nobody ? 1 : 0;
        }
        picks.size = size;
    }

    Model model_;
    Array<NodeLaw> laws_;
    Array<Slot> slots_;
};

} // namespace

std::unique_ptr<LiveArcs> make_unequal_arcs(std::span<const ArcId> offsets, Array<Slot> slots,
                                            Model model, Loops& loops, MemoryBudget& budget) {
    return std::make_unique<UnequalArcs>(offsets, std::move(slots), model, loops, budget);
}

} // namespace actimax
