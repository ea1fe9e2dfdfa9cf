// Without an audience, each measure is as its paper defines it. With one, a neighbour counts by its
// weight.

#include "parallel/solvers/merits.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/sampling/live_arcs.hpp"
#include "parallel/measure/out_arcs.hpp"
#include "parallel/runtime/counting_sort.hpp"
#include "parallel/runtime/tally.hpp"
#include "parallel/runtime/watched_loops.hpp"

#include <cmath>
#include <numeric>

namespace actimax {
namespace {

/// The largest of an audience's weights is this many whole parts, so that their sums are exact.
constexpr double weight_unit = 0x1p30;

/// A piece of this many nodes has work for a thread, even if hubs are few.
constexpr std::size_t head_grain = 1024;

/// The damping of Brin and Page (1998). Each pass shrinks the error by that factor, so the
/// tolerance on the sum of the changes is met within 150 passes.
constexpr double damping = 0.85;
constexpr double pagerank_tolerance = 1e-10;

/// A graph's lists, and its nodes' weights as shares of the largest.
class Neighbours {
public:
    Neighbours(Run& run, const Scope& scope) : run_(run), scope_(scope), graph_(scope.graph()) {
        for (NodeId node = 0; !scope.is_everyone() && node < count(); ++node) {
            heaviest_ = std::max(heaviest_, scope.weight(node));
        }
    }

    [[nodiscard]] Run& run() const { return run_; }
    [[nodiscard]] const GraphData& graph() const { return graph_; }
    [[nodiscard]] NodeId count() const { return graph_.node_count; }

    [[nodiscard]] double weight(NodeId node) const {
        return scope_.is_everyone() ? 1 : scope_.weight(node) / heaviest_;
    }

    [[nodiscard]] std::span<const NodeId> into(NodeId head) const {
        return graph_.tails.slice(graph_.in_offsets[head], graph_.in_offsets[head + 1]);
    }

    /// After `turn_round`.
    [[nodiscard]] std::span<const NodeId> out_of(NodeId tail) const {
        const Adjacency out = out_->lists();
        return out.neighbours.subspan(out.offsets[tail], out.degree(tail));
    }

    void turn_round() { out_.emplace(run_, graph_); }

    /// `value(node)` for each node.
    template <typename Value> [[nodiscard]] Array<double> each(Value value) const {
        Array<double> values(run_.memory, count());
        for_lists(graph_.in_offsets, WatchedLoops(run_).loops(),
                  [&](NodeId node) { values[node] = value(node); });
        return values;
    }

    /// The weight of each node's out-neighbours.
    [[nodiscard]] Array<double> out_degrees() const {
        Array<std::uint64_t> parts(run_.memory, count());
        tally_scan(
            run_, parts, count(), head_grain, graph_.arc_count(), [&](Range range, auto add) {
                for (auto head = static_cast<NodeId>(range.first); head < range.last; ++head) {
                    for (const NodeId tail : into(head)) {
                        add(tail, static_cast<std::uint64_t>(weight(head) * weight_unit));
                    }
                }
            });
        return each([&](NodeId node) { return static_cast<double>(parts[node]) / weight_unit; });
    }

private:
    Run& run_;
    const Scope& scope_;
    const GraphData& graph_;
    double heaviest_ = 0;
    std::optional<OutLists> out_;
};

class FixedMerits final : public Merits {
public:
    explicit FixedMerits(Array<double> merits) : merits_(std::move(merits)) {}

    [[nodiscard]] double of(NodeId node) const override { return merits_[node]; }

private:
    Array<double> merits_;
};

/// The walk goes against the arcs, from the influenced to the influential, and restarts in the
/// audience.
Array<double> pagerank(Neighbours& lists) {
    lists.turn_round();
    Array<double> ranks = lists.each([&](NodeId node) { return lists.weight(node); });
    const double total_weight = std::accumulate(ranks.begin(), ranks.end(), 0.0);
    for (double change = total_weight; change > pagerank_tolerance * total_weight;) {
        double restarting = total_weight;
        for (NodeId node = 0; node < lists.count(); ++node) {
            restarting -= lists.into(node).empty() ? 0 : damping * ranks[node];
        }
        const Array<double> passed = lists.each([&](NodeId node) {
            return damping * ranks[node] / std::max(1U, lists.graph().in_degree(node));
        });
        Array<double> next = lists.each([&](NodeId node) {
            double rank = restarting * lists.weight(node) / total_weight;
            for (const NodeId head : lists.out_of(node)) {
                rank += passed[head];
            }
            return rank;
        });
        change = 0;
        for (NodeId node = 0; node < lists.count(); ++node) {
            change += std::abs(next[node] - ranks[node]);
        }
        ranks = std::move(next);
    }
    return ranks;
}

/// Each node's core number by its arcs in and out, to members of the audience (Batagelj and
/// Zaversnik 2003).
Array<std::uint32_t> core_numbers(const Neighbours& lists) {
    Run& run = lists.run();
    const auto for_ties = [&](NodeId member, auto visit) {
        if (lists.weight(member) > 0) {
            std::ranges::for_each(lists.into(member), visit);
            std::ranges::for_each(lists.out_of(member), visit);
        }
    };
    Array<std::uint32_t> cores(run.memory, lists.count());
    const auto is_member = [&](NodeId node) { return lists.weight(node) > 0; };
    for_lists(lists.graph().in_offsets, WatchedLoops(run).loops(), [&](NodeId node) {
        cores[node] =
            static_cast<std::uint32_t>(std::ranges::count_if(lists.into(node), is_member) +
                                       std::ranges::count_if(lists.out_of(node), is_member));
    });
    auto [starts, order] = sort_into_buckets<NodeId>(
        run, std::ranges::max(cores) + std::size_t{1}, lists.count(), lists.count(),
        [&](Range range, auto emit) {
            for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
                emit(cores[node], node);
            }
        });
    Array<NodeId> places(run.memory, lists.count());
    for (NodeId place = 0; place < lists.count(); ++place) {
        places[order[place]] = place;
    }
    for (NodeId place = 0; place < lists.count(); ++place) {
        if (place % head_grain == 0) {
            run.check();
        }
        const NodeId peeled = order[place];
        for_ties(peeled, [&, &starts = starts, &order = order](NodeId node) {
            if (cores[node] > cores[peeled]) {
                // It changes places with the first of its bucket, and so joins the one before.
                const NodeId first = order[starts[cores[node]--]++];
                std::swap(order[places[node]], order[places[first]]);
                std::swap(places[node], places[first]);
            }
        });
    }
    return cores;
}

/// Kitsak and others (2010). A shell may hold thousands, so the out-degree orders each.
Array<double> shells(Neighbours& lists) {
    lists.turn_round();
    const Array<std::uint32_t> cores = core_numbers(lists);
    const Array<double> degrees = lists.out_degrees();
    const double beyond = std::ranges::max(degrees) + 1;
    return lists.each([&](NodeId node) { return cores[node] + degrees[node] / beyond; });
}

/// Chen, Wang and Yang (2009): d - 2t - (d - t) t p, for a node of degree d beside t seeds. Of the
/// two t, one counts arcs to seeds and one arcs from them. p is the arcs' mean probability.
class DegreeDiscount final : public Merits {
public:
    DegreeDiscount(Neighbours lists, Model model)
        : lists_(std::move(lists)), is_taken_(lists_.run().memory, lists_.count()) {
        lists_.turn_round();
        const GraphData& graph = lists_.graph();
        const Array<double> sums = lists_.each([&](NodeId head) {
            double sum = 0;
            for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
                sum += graph.probability(model, head, arc);
            }
            return sum;
        });
        probability_ =
            std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(graph.arc_count());
    }

    [[nodiscard]] double of(NodeId node) const override {
        double left = 0;
        for (const NodeId head : lists_.out_of(node)) {
            left += is_taken_[head] ? 0 : lists_.weight(head);
        }
        const auto seeds = static_cast<double>(
            std::ranges::count_if(lists_.into(node), [&](NodeId tail) { return is_taken_[tail]; }));
        // The paper's 1 - t p stands for a chance, which cannot fall below 0.
        return left * std::max(0.0, 1 - seeds * probability_) - seeds * lists_.weight(node);
    }

    void take(NodeId node) override { is_taken_[node] = true; }
    void restart() override { std::ranges::fill(is_taken_, false); }

private:
    Neighbours lists_;
    Array<bool> is_taken_;
    double probability_ = 0;
};

/// Zhang, Chen, Dong and Zhao (2016): a node gets the votes of its out-neighbours. One that is
/// taken votes no more, and costs each of those 1 / (the mean degree) of its vote.
class VoteRank final : public Merits {
public:
    explicit VoteRank(Neighbours lists)
        : lists_(std::move(lists)), lost_(lists_.run().memory, lists_.count()),
          loss_(lists_.count() / static_cast<double>(lists_.graph().arc_count())) {
        lists_.turn_round();
    }

    [[nodiscard]] double of(NodeId node) const override {
        double votes = 0;
        for (const NodeId voter : lists_.out_of(node)) {
            votes += lists_.weight(voter) * std::max(0.0, 1 - lost_[voter]);
        }
        return votes;
    }

    void take(NodeId node) override {
        lost_[node] = 1;
        for (const NodeId voter : lists_.out_of(node)) {
            lost_[voter] += loss_;
        }
    }

    void restart() override { std::ranges::fill(lost_, 0); }

private:
    Neighbours lists_;
    Array<double> lost_; ///< Of each node's vote.
    double loss_;
};

} // namespace

std::unique_ptr<Merits> make_merits(Run& run, const Scope& scope, Baseline baseline, Model model) {
    Neighbours lists(run, scope);
    if (scope.rounds() == 0 && !scope.is_everyone()) { // Nothing spreads.
        return std::make_unique<FixedMerits>(
            lists.each([&](NodeId node) { return lists.weight(node); }));
    }
    switch (baseline) {
    case Baseline::degree:
    case Baseline::degree_tuned:
        return std::make_unique<FixedMerits>(lists.out_degrees());
    case Baseline::pagerank:
        return std::make_unique<FixedMerits>(pagerank(lists));
    case Baseline::k_shell:
        return std::make_unique<FixedMerits>(shells(lists));
    case Baseline::degree_discount:
        return std::make_unique<DegreeDiscount>(std::move(lists), model);
    case Baseline::voterank:
        return std::make_unique<VoteRank>(std::move(lists));
    case Baseline::random:
        break;
    }
    throw InputError("the baseline is not one of the values of actimax::Baseline");
}

} // namespace actimax
