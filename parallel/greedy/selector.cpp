#include "parallel/greedy/selector.hpp"

#include "parallel/greedy/value_curve.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace actimax {
namespace {

/// Weights are whole numbers of this many parts, so that their sums are exact.
constexpr double weight_unit = 0x1p20;

/// A list ends this far below the last pool's least gain, to allow for that pool's noise: a gain
/// that rests on 50 samples is seldom more than two standard errors, or 0.3, too high.
constexpr double margin = 0.7;

/// With nothing to go by, a list starts with this many actions for each step. Any number gives the
/// same plans; too few cost another run of greedy, and too many a larger index.
constexpr std::size_t first_length = 8;

/// Admits nothing, and so only finds the highest ceiling left out.
constexpr double no_cutoff = std::numeric_limits<double>::max();

/// A list that proved far too short is not extended below this share of the highest ceiling at
/// once. Counts have a heavy tail, so each such drop lists several times as many actions.
constexpr double steepest_drop = 0.25;

/// A drop to this share lists about a quarter more.
constexpr double gentle_drop = 0.9;

/// A row's coverage is stored in single precision, which is good to 6e-8; this is ample.
constexpr double rounding = 1e-5;

/// On a graph of more nodes than this, most of those in a small pool are in a sample or two, and
/// listing them would take longer than all else. It matters while the least gain is only a few.
constexpr NodeId many_nodes = NodeId{1} << 16U;
constexpr double few_samples = 3;

/// A giant component's hubs are in nearly all of its probes. At first, only the actions that gain
/// this share of the most that any does from the probes are listed for them.
constexpr double probe_leader_share = 0.75;

/// Beside the plan for the activity, those for its bounds seldom win, and by a clear margin when
/// they do. Finding them took two thirds of greedy's time, so they get this many times the
/// tolerance.
constexpr double also_ran_tolerance = 3;

/// Times the squared tolerance: greedy does not run again for actions that could add less than this
/// share to its plan. The tolerance itself costs several times as much.
constexpr double bearable_surplus = 1.0 / 8;

/// With fewer samples than this for each step, the last steps would each chase one sample.
constexpr std::uint64_t thin_pool = 64;

} // namespace

Selector::Selector(Run& run, const Lattice& lattice, const std::vector<Quantity>& quantities,
                   Latitude latitude)
    : run_(run), lattice_(lattice), exchanges_(latitude.exchanges), activity_weights_(run.memory) {
    for (const Quantity quantity : quantities) {
        const bool also_ran = quantities.size() > 1 && quantity != Quantity::activity;
        searches_.push_back({quantity, (also_ran ? also_ran_tolerance : 1) * latitude.tolerance});
    }
}

Selection Selector::select(const Pool& pool, const Probes& probes, double rough_below) {
    find_present(pool, probes);
    probe_weights_.emplace(run_, pool.node_count(), probes);
    Shortlist shortlist(run_, lattice_, present_);
    start_shortlist(shortlist, pool);
    list_probe_leaders(shortlist);
    std::unique_ptr<PoolIndex> index;
    // That is the plan for the activity, or the only one.
    const Search& direct = searches_[searches_.size() / 2];
    const auto lacks_actions = [&] {
        while (extend_shortlist(shortlist, pool)) {
            if (!std::ranges::includes(index->actions(), shortlist.actions())) {
                return true;
            }
        }
        return false;
    };
    const auto will_do_roughly = [&] {
        const std::vector<double>& gains = direct.greedy->step_gains();
        return direct.greedy->least_gain() > 0 &&
               std::accumulate(gains.begin(), gains.end(), static_cast<double>(pool.flooded())) <
                   rough_below;
    };
    bool is_rough = false;
    do {
        for (Search& search : searches_) {
            search.greedy.reset();
        }
        {
            const PhaseTimer timer(run_.seconds.index);
            run_.monitor.report("indexing", 0, 0);
            index.reset();
            std::vector<ActionId> actions;
            std::ranges::set_union(shortlist.actions(), always_listed_,
                                   std::back_inserter(actions));
            index = std::make_unique<PoolIndex>(run_, lattice_, pool, probes, std::move(actions));
        }
        run_greedy(*index);
        probe_weights_->weigh(&direct.greedy->state());
        is_rough = will_do_roughly();
    } while (!is_rough && lacks_actions());
    if (is_rough) {
        for (Search& search : searches_) {
            search.left_out = admit(shortlist, pool, search.quantity, no_cutoff).highest;
        }
    }
    probe_weights_.reset();
    Selection selection = collect(std::move(index));
    selection.is_rough = is_rough;
    return selection;
}

/// Cutoffs and ceilings are per sample here, so that they carry over between pools.
LeftOut Selector::admit(Shortlist& shortlist, const Pool& pool, Quantity quantity, double cutoff,
                        Gauge gauge, double level) {
    const double per_sample = 1 / static_cast<double>(pool.size());
    const auto with_probes = [&](const auto& weight) {
        if (!probe_weights_->matter()) {
            return shortlist.admit(weight, cutoff, gauge, level);
        }
        return shortlist.admit(
            [&](NodeId node) {
                return weight(node) + probe_weights_->beyond_one(node) * per_sample;
            },
            cutoff, gauge, level);
    };
    if (quantity == Quantity::activity) {
        const double scale = 1 / (weight_unit * static_cast<double>(weighed_samples_));
        return with_probes(
            [&](NodeId node) { return scale * static_cast<double>(activity_weights_[node]); });
    }
    return with_probes(
        [&](NodeId node) { return per_sample * first_weight(quantity, pool.counts(node)); });
}

/// Per sample: a little more than one appearance gains, where that is left out of account.
double Selector::noise_floor(const Pool& pool) const {
    const bool applies = lattice_.strategy().curve_of_all && pool.node_count() > many_nodes;
    return applies ? (1 + rounding) * lattice_.common_first_chance() / lattice_.typical_price() /
                         static_cast<double>(pool.size())
                   : 0;
}

void Selector::find_present(const Pool& pool, const Probes& probes) {
    const PhaseTimer timer(run_.seconds.index);
    present_.clear();
    if (noise_floor(pool) == 0 || pool.entry_count() + probes.entry_count() > pool.node_count()) {
        return;
    }
    std::vector<std::uint64_t> words(piece_count(pool.node_count(), 64));
    for (const std::span<const Batch> batches : {pool.batches(), probes.batches()}) {
        for (const Batch& batch : batches) {
            for (const Entry entry : batch.all_entries()) {
                words[node_of(entry) / 64] |= std::uint64_t{1} << node_of(entry) % 64;
            }
        }
    }
    for (ActionId word = 0; word < words.size(); ++word) {
        for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
            present_.push_back(64 * word + static_cast<ActionId>(std::countr_zero(bits)));
        }
    }
}

/// Where no listed action gains any more, those that were in the most samples are the best guess.
void Selector::fill_idle_steps(const PlanState& state, StepList& steps) const {
    const PoolIndex& index = state.index();
    Purse purse = lattice_.purse_after(steps);
    std::vector<Listed> order(purse.affords(lattice_.least_price()) ? index.size() : 0);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](Listed listed) {
        return first_weight(Quantity::upper, index.counts(index.action(listed))) /
               state.price(listed);
    });
    for (const Listed listed : order) {
        const Steps more = std::min(state.room(listed), purse.buys(state.price(listed)));
        steps.insert(steps.end(), more, index.action(listed));
        purse.pay(state.price(listed), more);
    }
}

void Selector::start_shortlist(Shortlist& shortlist, const Pool& pool) {
    const PhaseTimer timer(run_.seconds.index);
    const bool first_pool = weighed_samples_ == 0;
    for (Search& search : searches_) {
        // The activity has no weights before its first run; the lower bound's are its least.
        const Quantity guide =
            first_pool && search.quantity == Quantity::activity ? Quantity::lower : search.quantity;
        search.cutoff = first_pool ? no_cutoff : std::max(search.cutoff, 2 * noise_floor(pool));
        double left_out = admit(shortlist, pool, guide, search.cutoff).highest;
        while (first_pool && left_out > 2 * noise_floor(pool) &&
               shortlist.actions().size() < first_length * lattice_.steps()) {
            search.cutoff = std::max(left_out * steepest_drop, 2 * noise_floor(pool));
            left_out = admit(shortlist, pool, guide, search.cutoff).highest;
        }
        if (search.single_gain > 0) {
            admit(shortlist, pool, guide, margin * search.single_gain, Gauge::gain);
        }
    }
    // A smaller pool chose those to be always listed, and may have missed others that are as
    // common.
    for (double cutoff = no_cutoff;
         cutoff > 2 * noise_floor(pool) && shortlist.actions().size() < always_listed_.size();) {
        cutoff = gentle_drop * admit(shortlist, pool, Quantity::upper, cutoff).highest;
    }
    weighed_samples_ = pool.size();
}

void Selector::list_probe_leaders(Shortlist& shortlist) {
    probe_weights_->weigh(nullptr);
    if (probe_weights_->matter()) {
        const PhaseTimer timer(run_.seconds.index);
        const auto weight = [&](NodeId node) { return probe_weights_->of(node); };
        shortlist.admit(weight,
                        probe_leader_share *
                            Shortlist(run_, lattice_, present_).admit(weight, no_cutoff).highest);
    }
}

void Selector::run_greedy(const PoolIndex& index) {
    const PhaseTimer timer(run_.seconds.select);
    run_.workers.for_each(searches_.size(), [&](std::size_t piece) {
        Search& search = searches_[piece];
        BestGreedy best =
            run_best_greedy(run_, index, search.quantity, {search.tolerance, exchanges_});
        search.greedy = std::move(best.greedy);
        search.single_gain = best.single_gain / static_cast<double>(index.pool().size());
        if (search.quantity == Quantity::activity) {
            weigh_activity(search.greedy->state());
        }
    });
}

// In part C a node never weighs more than 1. In part A it weighs at most H(B), which only grows,
// so the final plan's H(B) is a ceiling for every step. An action of several nodes may bring its
// own seed to B, and then only 1 is.
void Selector::weigh_activity(const PlanState& state) {
    const Pool& pool = state.index().pool();
    const bool alone = has_one_node_actions(lattice_.strategy());
    constexpr auto one = static_cast<std::uint64_t>(weight_unit);
    activity_weights_.reset(pool.node_count());
    run_.workers.for_ranges(pool.node_count(), node_grain, [&](Range range) {
        for (auto node = static_cast<NodeId>(range.first); node < range.last; ++node) {
            const NodeCounts counts = pool.counts(node);
            activity_weights_[node] = one * counts.common + (alone ? 0 : one * counts.sides);
        }
    });
    if (alone) {
        const auto rounded_up = [](double chance) {
            return static_cast<std::uint64_t>(chance * weight_unit) + (chance > 0 ? 1 : 0);
        };
        state.index().rows().tally_samples(run_, activity_weights_, [&](RowId row) {
            const Coverage covered = state.covered(row);
            return std::array<std::uint64_t, 4>{0, rounded_up(covered.b), rounded_up(covered.a), 0};
        });
    }
}

bool Selector::extend_shortlist(Shortlist& shortlist, const Pool& pool) {
    const PhaseTimer timer(run_.seconds.index);
    const std::size_t old_size = shortlist.actions().size();
    for (Search& search : searches_) {
        const double least = search.greedy->least_gain() / static_cast<double>(pool.size());
        if (search.single_gain > 0) {
            admit(shortlist, pool, search.quantity, search.single_gain, Gauge::gain);
        }
        const bool noisy = least < few_samples * noise_floor(pool) &&
                           (least > 0 || pool.size() < thin_pool * lattice_.steps());
        const double floor = noisy ? std::max(least, noise_floor(pool)) + noise_floor(pool) : 0;
        const LeftOut left_out = admit(shortlist, pool, search.quantity, no_cutoff, Gauge::offer,
                                       std::max(least, floor));
        search.left_out = left_out.highest;
        const std::vector<double>& gains = search.greedy->step_gains();
        const double bearable = bearable_surplus * search.tolerance * search.tolerance *
                                std::accumulate(gains.begin(), gains.end(), 0.0) /
                                static_cast<double>(pool.size());
        if (search.left_out > 0 && left_out.surplus >= bearable &&
            search.left_out >= std::max(least / (1 - search.tolerance), floor)) {
            admit(shortlist, pool, search.quantity,
                  std::max({margin * least, floor, search.left_out * steepest_drop}));
        }
        if (shortlist.actions().size() == old_size && least == 0 && !noisy &&
            search.quantity == Quantity::activity) {
            admit(shortlist, pool, Quantity::upper, 0);
        }
    }
    return shortlist.actions().size() > old_size;
}

Selection Selector::collect(std::unique_ptr<PoolIndex> index) {
    const PhaseTimer timer(run_.seconds.select);
    const auto samples = static_cast<double>(index->pool().size());
    Selection selection{.plans = std::vector<GreedyPlan>(searches_.size())};
    std::vector<double> ceilings(searches_.size(), samples);
    const double any_seed = lattice_.most_start_chance();
    const auto count = static_cast<double>(index->pool().flooded());
    const Moments flooded{0, count * any_seed, count * any_seed * any_seed};
    const std::uint64_t used = run_.memory.used();
    run_.workers.for_each(searches_.size(), [&](std::size_t piece) {
        Search& search = searches_[piece];
        const std::unique_ptr<Greedy> greedy = std::move(search.greedy);
        search.cutoff = margin * greedy->least_gain() / samples;
        GreedyPlan& plan = selection.plans[piece];
        plan = {search.quantity, greedy->state().steps(),
                greedy->state().values(Quantity::activity), greedy->least_step_gain(),
                greedy->diverted()};
        if (noise_floor(index->pool()) > 0) {
            fill_idle_steps(greedy->state(), plan.steps);
        }
        lattice_.complete(plan.steps);
        plan.curve = value_curve(run_, *index, plan.steps, greedy->step_gains(), plan.activity.sum);
        if (search.quantity == Quantity::upper) {
            ceilings[piece] = greedy->optimum_ceiling(search.left_out * samples);
        } else if (search.quantity == Quantity::activity && lattice_.is_one_step() &&
                   search.tolerance == 0) {
            // With a single step, greedy has tried every listed plan.
            ceilings[piece] = (plan.activity.sum + greedy->state().probe_gain() +
                               std::max(0.0, search.left_out * samples - plan.least_gain)) *
                              (1 + rounding);
        }
        plan.activity += flooded;
    });
    selection.ceiling = std::min(std::ranges::min(ceilings) + flooded.sum, samples);
    selection.bytes = index->bytes() + used - run_.memory.used();
    selection.index = std::move(index);
    return selection;
}

} // namespace actimax
