#include "parallel/measure/remainder.hpp"

#include "core/sampling/list_ranges.hpp"
#include "core/sampling/live_arcs.hpp"
#include "core/strategy/restrictions.hpp"
#include "core/support/precise_sum.hpp"
#include "parallel/runtime/watched_loops.hpp"

#include <numeric>

namespace actimax {
namespace {

/// Under LT a node that is still inactive has chosen no arc from an active one, so its other
/// choices are likelier by the inverse of this.
double unspent_weight(const GraphData& graph, NodeId head, std::span<const bool> is_active) {
    double spent = 0;
    double rest = 0;
    for (ArcId arc = graph.in_offsets[head]; arc < graph.in_offsets[head + 1]; ++arc) {
        (is_active[graph.tails[arc]] ? spent : rest) += graph.probability(Model::lt, head, arc);
    }
    return std::max({1 - spent, rest, std::numeric_limits<double>::min()});
}

} // namespace

Remainder::Remainder(const GraphData& whole, const Campaign& campaign, Model model,
                     Objective objective)
    : whole_(whole, campaign), model_(model), of_arcs_(objective == Objective::activity),
      active_(active_nodes(campaign, whole.node_count)) {
    if (active_.empty()) {
        return;
    }
    left_.node_count = whole.node_count;
    left_.weighted_cascade = false;
    left_.info.undirected = whole.info.undirected;
    if (of_arcs_) { // The audience's weights go into the strengths.
        left_scope_.emplace(left_, Campaign{.rounds = campaign.rounds});
    } else {
        left_scope_.emplace(whole_, left_, active_);
    }
}

std::uint64_t Remainder::bytes() const {
    return whole_.graph().bytes() + whole_.bytes() + active_.size() * sizeof(NodeId) +
           (left_scope_ ? left_scope_->bytes() : 0);
}

double Remainder::foreseen_bytes() const {
    const GraphData& whole = whole_.graph();
    const std::uint64_t arc_bytes =
        sizeof(NodeId) + sizeof(float) + (of_arcs_ ? sizeof(double) : 0);
    const std::uint64_t graph_bytes =
        arc_bytes * (whole.arc_count() + whole.node_count) + 2 * whole.in_offsets.bytes();
    // Roots of unequal worth take a table of about the same size.
    return active_.empty() ? 0 : 2 * static_cast<double>(graph_bytes) + table_bytes(whole);
}

/// For each node, the strength of the arcs that need only its turning active.
Array<double> Remainder::ties_to_active(Run& run, std::span<const bool> is_active) {
    const GraphData& whole = whole_.graph();
    Array<double> ties(run.memory, whole.node_count);
    PreciseSum already;
    if (of_arcs_) {
        for_lists(whole.in_offsets, WatchedLoops(run).loops(), [&](NodeId head) {
            for (ArcId arc = whole.in_offsets[head]; arc < whole.in_offsets[head + 1]; ++arc) {
                ties[head] += is_active[whole.tails[arc]] ? whole_.strength(head, arc) : 0;
            }
        });
    }
    for (const NodeId head : active_) {
        run.check();
        already += of_arcs_ ? std::exchange(ties[head], 0) : whole_.weight(head);
        for (ArcId arc = whole.in_offsets[head]; of_arcs_ && arc < whole.in_offsets[head + 1];
             ++arc) {
            ties[whole.tails[arc]] += is_active[whole.tails[arc]] ? 0 : whole_.strength(head, arc);
        }
    }
    already_ = already.value();
    return ties;
}

/// A loop carries a node's ties: it is active exactly if its node is, and passes nothing on.
void Remainder::fill_list(NodeId head, std::span<const bool> is_active, double ties) {
    const GraphData& whole = whole_.graph();
    ArcId place = left_.in_offsets[head];
    const auto add = [&](NodeId tail, double probability, double strength) {
        left_.tails[place] = tail;
        if (!left_.probabilities.uniform()) {
            left_.probabilities.floats[place] = static_cast<float>(probability);
        }
        if (of_arcs_) {
            left_.strengths.each[place] = strength;
        }
        ++place;
    };
    const double unspent = model_ == Model::lt ? unspent_weight(whole, head, is_active) : 1;
    for (ArcId arc = whole.in_offsets[head]; !is_active[head] && arc < whole.in_offsets[head + 1];
         ++arc) {
        const NodeId tail = whole.tails[arc];
        if (ties > 0 && tail > head) {
            add(head, 0, std::exchange(ties, 0));
        }
        if (!is_active[tail]) {
            add(tail, whole.probability(model_, head, arc) / unspent, whole_.strength(head, arc));
        }
    }
    if (place < left_.in_offsets[head + 1]) {
        add(head, 0, ties);
    }
}

void Remainder::cut(Run& run) {
    if (active_.empty() || !left_.tails.empty()) {
        return;
    }
    const GraphData& whole = whole_.graph();
    WatchedLoops loops(run);
    check_weights(whole, model_, loops);
    if (of_arcs_) {
        static_cast<void>(whole_.total_strength(loops)); // It refuses an audience without an arc.
    }
    Array<bool> is_active(run.memory, whole.node_count);
    for (const NodeId node : active_) {
        is_active[node] = true;
    }
    const Array<double> ties = ties_to_active(run, is_active);

    left_.in_offsets = run.memory.allocate<ArcId>(whole.in_offsets.size());
    for_lists(whole.in_offsets, loops, [&](NodeId head) {
        const auto tails = whole.tails.slice(whole.in_offsets[head], whole.in_offsets[head + 1]);
        const auto stays = [&](NodeId tail) { return !is_active[tail] && !is_active[head]; };
        left_.in_offsets[head + 1] = std::ranges::count_if(tails, stays) + (ties[head] > 0 ? 1 : 0);
    });
    // A graph needs an arc, and a loop without strength changes nothing.
    left_.in_offsets[active_.front() + 1] = 1;
    std::partial_sum(left_.in_offsets.begin(), left_.in_offsets.end(), left_.in_offsets.begin());

    const ArcId arcs = left_.in_offsets[whole.node_count];
    left_.tails = run.memory.allocate<NodeId>(arcs);
    if (model_ == Model::ic && !whole.weighted_cascade && whole.probabilities.uniform()) {
        left_.probabilities.constant = whole.probabilities.constant;
    } else {
        left_.probabilities.floats = run.memory.allocate<float>(arcs);
    }
    left_.strengths.each = run.memory.allocate<double>(of_arcs_ ? arcs : 0);
    for_lists(whole.in_offsets, loops,
              [&](NodeId head) { fill_list(head, is_active, ties[head]); });

    std::vector<double> sums(piece_count(left_.strengths.each.size(), node_grain));
    loops.for_ranges(left_.strengths.each.size(), node_grain, [&](Range range) {
        const std::span<const double> some = left_.strengths.each.slice(range.first, range.last);
        sums[range.piece] = std::accumulate(some.begin(), some.end(), 0.0);
    });
    left_.total_activity = std::accumulate(sums.begin(), sums.end(), 0.0);
    if (of_arcs_ && left_.total_activity < std::numeric_limits<double>::min()) {
        refuse_all_active();
    }
}

} // namespace actimax
