#include "core/sampling/roots.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <vector>

namespace actimax {
namespace {

constexpr std::size_t arc_grain = std::size_t{1} << 16U;

} // namespace

Roots::Roots(const Scope& scope, SampleKind kind, Loops& loops, MemoryBudget& budget)
    : graph_(scope.graph()), kind_(kind),
      total_(kind == SampleKind::uniform_node ? scope.total_weight() : scope.total_strength(loops)),
      stride_heads_(budget), audience_(budget) {
    if (!scope.is_everyone()) {
        list_audience(scope, loops, budget);
    } else if (kind != SampleKind::uniform_node) {
        index_heads(loops);
        if (!graph_.strengths.uniform()) {
            Array<double> strengths(budget, graph_.arc_count());
            loops.for_ranges(strengths.size(), arc_grain, [&](Range range) {
                for (ArcId arc = range.first; arc < range.last; ++arc) {
                    strengths[arc] = graph_.strengths[arc];
                }
            });
            choice_.emplace(std::move(strengths), loops, budget);
        }
    }
}

void Roots::list_audience(const Scope& scope, Loops& loops, MemoryBudget& budget) {
    const auto list = [&](Range range, auto emit) {
        for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
            if (scope.weight(head) > 0 && kind_ == SampleKind::uniform_node) {
                emit(Ends{head, head}, scope.weight(head));
            } else if (scope.weight(head) > 0) {
                for (ArcId arc = graph_.in_offsets[head]; arc < graph_.in_offsets[head + 1];
                     ++arc) {
                    if (const double strength = scope.strength(head, arc); strength > 0) {
                        emit(Ends{graph_.tails[arc], head}, strength);
                    }
                }
            }
        }
    };
    std::vector<std::size_t> firsts(piece_count(graph_.node_count, node_grain) + 1);
    loops.for_ranges(graph_.node_count, node_grain, [&](Range range) {
        std::size_t count = 0;
        list(range, [&](Ends, double) { ++count; });
        firsts[range.piece + 1] = count;
    });
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    audience_.reset(firsts.back());
    Array<double> weights(budget, firsts.back());
    loops.for_ranges(graph_.node_count, node_grain, [&](Range range) {
        list(range, [&, next = firsts[range.piece]](Ends ends, double weight) mutable {
            audience_[next] = ends;
            weights[next++] = weight;
        });
    });
    choice_.emplace(std::move(weights), loops, budget);
}

void Roots::index_heads(Loops& loops) {
    // About one node a stride.
    stride_bits_ =
        static_cast<unsigned>(std::bit_width(graph_.arc_count() / graph_.node_count / 2));
    const ArcId stride = ArcId{1} << stride_bits_;
    stride_heads_.reset(piece_count(graph_.arc_count(), stride) + 1);
    stride_heads_[stride_heads_.size() - 1] = graph_.node_count - 1;
    loops.for_ranges(graph_.node_count, node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            std::fill(
                stride_heads_.data() + ((graph_.in_offsets[node] + stride - 1) >> stride_bits_),
                stride_heads_.data() + ((graph_.in_offsets[node + 1] + stride - 1) >> stride_bits_),
                node);
        }
    });
}

void Roots::find_heads(std::span<const ArcId> arcs, std::span<NodeId> heads) const {
    const ArcId* list_ends = graph_.in_offsets.data() + 1;
    for (const ArcId arc : arcs) {
        fetch_early(&stride_heads_[arc >> stride_bits_]);
    }
    for (const ArcId arc : arcs) {
        fetch_early(list_ends + stride_heads_[arc >> stride_bits_]);
    }
    for (std::size_t index = 0; index < arcs.size(); ++index) {
        const NodeId* bounds = &stride_heads_[arcs[index] >> stride_bits_];
        heads[index] =
            static_cast<NodeId>(first_above(list_ends, bounds[0], bounds[1], arcs[index]));
    }
}

void Roots::draw(std::span<const Luck> samples, std::span<Pick> sides) const {
    if (kind_ == SampleKind::uniform_node && !choice_) {
        for (auto& [node, side] : sides) {
            node = static_cast<NodeId>(scale_bits(samples[side / 2].of_root(), graph_.node_count));
            fetch_early(&graph_.in_offsets[node]);
        }
        return;
    }
    for (std::size_t first = 0; first < sides.size(); first += roots_at_once) {
        draw_ends(samples, sides.subspan(first, std::min(roots_at_once, sides.size() - first)));
    }
}

void Roots::draw_ends(std::span<const Luck> samples, std::span<Pick> sides) const {
    std::array<Luck, roots_at_once> lucks{};
    std::array<ArcId, roots_at_once> arcs;
    std::ranges::transform(sides, lucks.begin(), [&](Pick side) { return samples[side.tag / 2]; });
    if (choice_) {
        choice_->draw(lucks.data(), {arcs.data(), sides.size()});
    } else {
        for (std::size_t index = 0; index < sides.size(); ++index) {
            arcs[index] = scale_bits(lucks[index].of_root(), graph_.arc_count());
        }
    }
    // With a coin, a node is drawn in proportion to half the strength of its arcs.
    const auto end_of = [&](std::size_t index) {
        return kind_ == SampleKind::arc ? sides[index].tag % 2 : lucks[index].of_end();
    };
    if (!audience_.empty()) {
        for (std::size_t index = 0; index < sides.size(); ++index) {
            sides[index].node = audience_[arcs[index]][end_of(index)];
        }
        return;
    }
    // Each end costs cache misses of its own, so the sides are sorted by the one that they need.
    std::array<std::array<ArcId, roots_at_once>, 2> wanted;
    std::array<std::array<Pick*, roots_at_once>, 2> owners;
    std::array<std::size_t, 2> counts{};
    for (std::size_t index = 0; index < sides.size(); ++index) {
        const unsigned end = end_of(index);
        wanted[end][counts[end]] = arcs[index];
        owners[end][counts[end]++] = &sides[index];
    }
    for (const ArcId arc : std::span(wanted[0]).first(counts[0])) {
        fetch_early(&graph_.tails[arc]);
    }
    for (std::size_t index = 0; index < counts[0]; ++index) {
        const NodeId tail = owners[0][index]->node = graph_.tails[wanted[0][index]];
        fetch_early(&graph_.in_offsets[tail]);
    }
    std::array<NodeId, roots_at_once> heads;
    find_heads({wanted[1].data(), counts[1]}, heads);
    for (std::size_t index = 0; index < counts[1]; ++index) {
        owners[1][index]->node = heads[index];
    }
}

} // namespace actimax
