// Live arcs where all of a node's arcs share a probability, so that a pick is uniform among them.

#include "core/sampling/urns.hpp"

namespace actimax {
namespace {

/// What the two models share.
class EqualArcs : public LiveArcs {
public:
    EqualArcs(Adjacency of, std::optional<double> probability) : lists(of), common(probability) {}

    void list(NodeId node, bool only_certain, const VisitNode& visit) const override {
        const std::uint64_t degree = lists.degree(node);
        if (only_certain ? chance(degree) >= 1 : chance(degree) > 0) {
            std::ranges::for_each(lists.neighbours.subspan(lists.offsets[node], degree), visit);
        }
    }

protected:
    [[nodiscard]] double chance(std::uint64_t degree) const {
        return common ? *common : 1 / static_cast<double>(degree);
    }

    Adjacency lists;
    std::optional<double> common;
};

/// A node's list is its urn, and its degree decides the law of its picks.
class EqualIcArcs final : public EqualArcs {
public:
    EqualIcArcs(Adjacency of, std::optional<double> probability, Loops& loops, MemoryBudget& budget)
        : EqualArcs(of, probability), common_rate_(arc_rate(probability.value_or(0))),
          laws_(
              tabled_degrees(of.neighbours.size()),
              [this](std::uint64_t degree) { return law(degree); }, loops, budget) {}

    void draw(Frontier frontier, Picks& picks) const override {
        picks.size = 0;
        if (common > coin_probability) {
            toss_coins(frontier, picks);
        } else {
            draw_picks(frontier, picks);
        }
        read_neighbours(frontier, lists, picks);
    }

    void find_bulks(std::span<const Pick> nodes, std::uint32_t* bulks) const override {
        if (!common) {
            return LiveArcs::find_bulks(nodes, bulks);
        }
        const auto share = static_cast<std::uint64_t>(*common * 0x1p32);
        for (const Pick pick : nodes) {
            *bulks++ =
                std::max(1U, static_cast<std::uint32_t>(lists.degree(pick.node) * share >> 32U));
        }
    }

    void find_lone(const Luck* lucks, std::span<const Pick> nodes, bool* is_lone) const override {
        if (!common || *common > coin_probability) {
            return LiveArcs::find_lone(lucks, nodes, is_lone);
        }
        const auto share = static_cast<std::uint64_t>(*common * 0x1p32);
        for (const auto [node, tag] : nodes) {
            const std::uint64_t degree = lists.degree(node);
            const RoughLaw rough = degree * share >> 32U <= 1 ? laws_.rough(degree) : 0;
            *is_lone++ = gives_none(rough, lucks[tag / 2].key_of_arcs(node));
        }
    }

private:
    [[nodiscard]] CountLaws::Law law(std::uint64_t degree) const {
        const auto arcs = static_cast<double>(degree);
        if (degree <= 1) {
            return {arcs * chance(1), true};
        }
        return {arcs * (common ? common_rate_ : arc_rate(chance(degree)))};
    }

    void draw_picks(Frontier frontier, Picks& picks) const {
        const auto urn_of = [&](std::size_t place) {
            const auto [luck, node, tag] = frontier[place];
            const std::uint64_t degree = lists.degree(node);
            return Urn{luck.key_of_arcs(node), laws_.rough(degree), lists.offsets[node], degree};
        };
        const auto count_of = [&](std::size_t place, std::uint64_t bits) {
            return laws_.count(lists.degree(frontier[place].node), bits);
        };
        draw_from_urns(frontier.size(), picks, urn_of, count_of,
                       [&](Drawn drawn) { fetch_early(&lists.neighbours[position_of(drawn)]); });
    }

    void toss_coins(Frontier frontier, Picks& picks) const {
        const std::uint64_t live = threshold(chance(1));
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const auto [luck, node, tag] = frontier[place];
            picks.drawn.ensure(size + lists.degree(node));
            Drawn* drawn = picks.drawn.data();
            Random coins(luck.of_arcs(node));
            for (ArcId arc = lists.offsets[node], last = lists.offsets[node + 1]; arc < last;
                 ++arc) {
                drawn[size] = make_drawn(arc, place);
                size += (coins.bits() >> 1U) < live ? 1 : 0;
            }
        }
        picks.size = size;
    }

    double common_rate_;
    CountLaws laws_;
};

class EqualLtArcs final : public EqualArcs {
public:
    using EqualArcs::EqualArcs;

    void draw(Frontier frontier, Picks& picks) const override {
        picks.drawn.ensure(frontier.size());
        const Adjacency in_arcs = lists;
        const bool always_one = !common;
        Drawn* drawn = picks.drawn.data();
        std::size_t size = 0;
        for (std::size_t place = 0; place < frontier.size(); ++place) {
            const auto [luck, node, tag] = frontier[place];
            const std::uint64_t degree = in_arcs.degree(node);
            const std::uint64_t bits = luck.of_arcs(node);
            const std::uint64_t chosen =
                always_one ? scale_bits(bits, degree) : choose(bits, degree);
            const ArcId arc = in_arcs.offsets[node] + chosen;
            fetch_early(in_arcs.neighbours.data() + arc);
            drawn[size] = make_drawn(arc, place);
            size += chosen < degree ? 1 : 0;
        }
        picks.size = size;
        read_neighbours(frontier, lists, picks);
    }

private:
    /// Each arc owns a stretch of [0, 1) as long as its weight; `degree` stands for the rest.
    [[nodiscard]] std::uint64_t choose(std::uint64_t bits, std::uint64_t degree) const {
        const auto arcs = static_cast<double>(degree);
        const double weight = std::min(chance(degree), 1 / arcs);
        const double unit = unit_interval(bits);
        return unit < weight * arcs ? static_cast<std::uint64_t>(unit / weight) : degree;
    }
};

} // namespace

std::unique_ptr<LiveArcs> make_equal_arcs(Adjacency lists, std::optional<double> probability,
                                          Model model, Loops& loops, MemoryBudget& budget) {
    switch (model) {
    case Model::ic:
        return std::make_unique<EqualIcArcs>(lists, probability, loops, budget);
    case Model::lt:
        return std::make_unique<EqualLtArcs>(lists, probability);
    }
    fail_unknown_model();
}

} // namespace actimax
