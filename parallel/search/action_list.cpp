#include "parallel/search/action_list.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace actimax {
namespace {

/// Weights are whole numbers of this many parts, so that their sums are exact.
constexpr double weight_unit = 0x1p20;

/// Nothing, unless each node is an action and most are in no row.
std::vector<ActionId> present_actions(const Lattice& lattice, const Pool& pool,
                                      const Probes& probes) {
    if (!lattice.strategy().curve_of_all ||
        pool.entry_count() + probes.entry_count() > pool.node_count()) {
        return {};
    }
    std::vector<std::uint64_t> words(piece_count(pool.node_count(), 64));
    for (const std::span<const Batch> batches : {pool.batches(), probes.batches()}) {
        for (const Batch& batch : batches) {
            for (const Entry entry : batch.all_entries()) {
                words[node_of(entry) / 64] |= std::uint64_t{1} << node_of(entry) % 64;
            }
        }
    }
    std::vector<ActionId> present;
    for (ActionId word = 0; word < words.size(); ++word) {
        for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
            present.push_back(64 * word + static_cast<ActionId>(std::countr_zero(bits)));
        }
    }
    return present;
}

// In part C a node never weighs more than 1. In part A it weighs at most H(B), which only grows,
// so the final plan's H(B) is a ceiling for every step. An action of several nodes may bring its
// own seed to B, and then only 1 is.
void weigh_activity(const PlanState& state, Array<std::uint64_t>& weights) {
    const Pool& pool = state.index().pool();
    const bool alone = has_one_node_actions(state.index().lattice().strategy());
    constexpr auto one = static_cast<std::uint64_t>(weight_unit);
    weights.reset(pool.node_count());
    state.run().workers.for_ranges(pool.node_count(), node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            const NodeCounts counts = pool.counts(node);
            weights[node] = one * counts.common + (alone ? 0 : one * counts.sides);
        }
    });
    if (alone) {
        const auto rounded_up = [](double chance) {
            return static_cast<std::uint64_t>(chance * weight_unit) + (chance > 0 ? 1 : 0);
        };
        state.index().rows().tally_samples(state.run(), weights, [&](RowId row) {
            const Coverage covered = state.covered(row);
            return std::array<std::uint64_t, 4>{0, rounded_up(covered.b), rounded_up(covered.a), 0};
        });
    }
}

std::size_t place_of(Quantity quantity) {
    return static_cast<std::size_t>(quantity);
}

} // namespace

ActionList::ActionList(Run& run, const Lattice& lattice, const Pool& pool, const Probes& probes,
                       std::span<const GreedyRun> runs, ListHints& hints)
    : run_(run), lattice_(lattice), pool_(pool), tuning_(run.tuning.list), hints_(hints),
      does_upper_sit_out_(hints.cutoffs[place_of(Quantity::upper)] > 0 &&
                          std::ranges::count(runs, Quantity::upper, &GreedyRun::quantity) == 0),
      present_(present_actions(lattice, pool, probes)),
      probe_weights_(run, pool.node_count(), probes), shortlist_(run, lattice, present_) {
    for (const GreedyRun& each : runs) {
        start(each.quantity);
    }
    if (does_upper_sit_out_) {
        start(Quantity::upper);
    }
    hints_.weighed_samples = pool.size();
    list_probe_leaders();
}

/// Cutoffs and ceilings are per sample here, so that they carry over between pools.
LeftOut ActionList::admit(Quantity quantity, double cutoff, Gauge gauge, double level) {
    const double per_sample = 1 / static_cast<double>(pool_.size());
    const auto with_probes = [&](const auto& weight) {
        if (!probe_weights_.matter()) {
            return shortlist_.admit(weight, cutoff, gauge, level);
        }
        return shortlist_.admit(
            [&](NodeId node) {
                return weight(node) + probe_weights_.beyond_one(node) * per_sample;
            },
            cutoff, gauge, level);
    };
    if (quantity == Quantity::activity) {
        const double scale = 1 / (weight_unit * static_cast<double>(hints_.weighed_samples));
        const std::uint64_t* weights = hints_.activity_weights.data();
        return with_probes([&](NodeId node) { return scale * static_cast<double>(weights[node]); });
    }
    return with_probes(
        [&](NodeId node) { return per_sample * first_weight(quantity, pool_.counts(node)); });
}

void ActionList::start(Quantity quantity) {
    if (hints_.weighed_samples == 0) {
        // The activity has no weights before its first run; the lower bound's are its least.
        const Quantity guide = quantity == Quantity::activity ? Quantity::lower : quantity;
        shortlist_.fill(tuning_.first_length * lattice_.steps(), tuning_.steepest_drop,
                        [&](double cutoff) { return admit(guide, cutoff); });
        return;
    }
    admit(quantity, hints_.cutoffs[place_of(quantity)]);
    if (const double single_gain = hints_.single_gains[place_of(quantity)]; single_gain > 0) {
        admit(quantity, tuning_.margin * single_gain, Gauge::gain);
    }
}

void ActionList::list_probe_leaders() {
    probe_weights_.weigh(nullptr);
    if (probe_weights_.matter()) {
        const auto weight = [&](NodeId node) { return probe_weights_.of(node); };
        const double most = Shortlist(run_, lattice_, present_).admit(weight, no_cutoff).highest;
        shortlist_.admit(weight, tuning_.probe_leader_share * most);
    }
}

bool ActionList::outgrows(const PoolIndex& index, std::span<GreedyRun> runs) {
    for (const GreedyRun& finished : runs) {
        learn(finished);
    }
    probe_weights_.weigh(&direct_of(runs).best.greedy->state());
    for (std::size_t before = 0, looks = 0; looks == 0 || actions().size() > before; ++looks) {
        before = actions().size();
        for (GreedyRun& finished : runs) {
            extend(finished);
        }
        if (!std::ranges::includes(index.actions(), actions())) {
            return true;
        }
    }
    for (GreedyRun& finished : runs) {
        finished.doubt = doubt(finished);
    }
    return false;
}

Doubt ActionList::doubt(const GreedyRun& finished) const {
    const Quantity quantity = finished.quantity;
    if (quantity == Quantity::lower) {
        return {};
    }
    const auto on_rows = [&](NodeId node) {
        return quantity == Quantity::activity
                   ? static_cast<double>(hints_.activity_weights[node]) / weight_unit
                   : first_weight(quantity, pool_.counts(node));
    };
    return doubt_of(run_, lattice_, pool_, finished.best.greedy->marginal_offer(), on_rows);
}

void ActionList::learn(const GreedyRun& finished) {
    const auto samples = static_cast<double>(pool_.size());
    const Greedy& greedy = *finished.best.greedy;
    const double cutoff = tuning_.margin * greedy.least_gain() / samples;
    const double earlier = std::exchange(hints_.cutoffs[place_of(finished.quantity)], cutoff);
    if (does_upper_sit_out_ && earlier > 0) {
        hints_.cutoffs[place_of(Quantity::upper)] *= cutoff / earlier;
    }
    hints_.single_gains[place_of(finished.quantity)] = finished.best.single_gain / samples;
    if (finished.quantity == Quantity::activity) {
        weigh_activity(greedy.state(), hints_.activity_weights);
    }
}

void ActionList::extend(GreedyRun& finished) {
    const Quantity quantity = finished.quantity;
    const auto samples = static_cast<double>(pool_.size());
    const Greedy& greedy = *finished.best.greedy;
    const std::size_t before = actions().size();
    if (finished.best.single_gain > 0) {
        admit(quantity, finished.best.single_gain / samples, Gauge::gain);
    }
    const double least = greedy.least_gain() / samples;
    const auto [highest, surplus] = admit(quantity, no_cutoff, Gauge::offer, least);
    finished.left_out = highest * samples;
    const double gained = std::reduce(greedy.step_gains().begin(), greedy.step_gains().end());
    const double bearable =
        tuning_.bearable_surplus * finished.tolerance * finished.tolerance * gained / samples;
    if (highest > 0 && surplus >= bearable && highest >= least / (1 - finished.tolerance)) {
        admit(quantity, std::max(tuning_.margin * least, highest * tuning_.steepest_drop));
    }
    // Where the activity gains nothing, the upper bound chooses.
    if (actions().size() == before && least == 0 && quantity == Quantity::activity) {
        admit(Quantity::upper, 0);
    }
}

} // namespace actimax
