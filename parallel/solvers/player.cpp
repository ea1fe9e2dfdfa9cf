#include "parallel/solvers/player.hpp"

#include "parallel/bounds/target_groups.hpp"
#include "parallel/bounds/tuned_ceiling.hpp"
#include "parallel/solvers/walk_limits.hpp"

#include <algorithm>

namespace actimax {
namespace {

double tolerance_of(const Problem& problem, const Tuning::Greedy& tuning) {
    const double length =
        (problem.lattice.steps() - tuning.few_steps) / (tuning.many_steps - tuning.few_steps);
    return std::min(problem.options.epsilon, tuning.most_tolerance) * std::clamp(length, 0.0, 1.0);
}

/// Validation need not look into a cap whose cut sides could not matter even if all were lost.
Cutting cutting_of(const Selection& selection, double epsilon, const Tuning& tuning) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    const Moments& values = selection.direct().activity;
    const double of_coin = values.mean() * (1 - values.mean());
    return {cuts_may_matter(selection, epsilon, tuning.walks) ? pool.pace().cap : no_cap,
            pool.pace().work_per_sample(), probes.work_under(pool, no_cap),
            of_coin > 0 ? values.variance() / of_coin : 1};
}

/// An action's hits on cut sides count too, so that a forecast holds under another cap. But those
/// in a flood tell nothing apart, so they count for no more than the others.
double hits_under_any_cap(const PoolIndex& index, Listed listed) {
    const std::size_t stored = index.sample_hits(listed).size();
    std::size_t cut = 0;
    for (const Hit hit : index.hits(listed).subspan(stored)) {
        cut += index.probe_weight(hit.row);
    }
    return static_cast<double>(stored + std::min(cut, stored));
}

/// Actions that reach many nodes are in many samples each. That makes greedy dear, but also means
/// that far fewer samples tell the actions apart than it takes to pin down the plan's value. So
/// does a small budget.
double telling_samples(const Selection& selection, const Tuning::Settling& tuning) {
    const PoolIndex& index = *selection.index;
    const Lattice& lattice = index.lattice();
    const GreedyPlan& plan = selection.direct();
    const auto samples = static_cast<double>(index.pool().size());
    if (lattice.strategy().one_target_each) {
        return lattice.is_one_step() || usable_cuts(lattice) == plain_cut_count
                   ? unlimited
                   : samples * tuning.gain_to_tell_apart / (plan.least_gain + 1);
    }
    auto fewest_hits = static_cast<double>(index.pool().entry_count());
    for (const Spending funded : lattice.spending(plan.steps)) {
        const std::optional<Listed> listed = index.find(funded.action);
        fewest_hits = std::min(fewest_hits, listed ? hits_under_any_cap(index, *listed) : 0);
    }
    return samples * tuning.hits_to_tell_apart / (fewest_hits + 1);
}

PlanEvidence evidence_of(const Selection& selection, const Scoreboard& board,
                         const Tuning& tuning) {
    // The leader must deliver what the pool promises for any of the plans.
    const Moments& promised = std::ranges::max_element(selection.plans, {}, [](const auto& plan) {
                                  return plan.activity.sum;
                              })->activity;
    const Finds& finds = board.survey().plans[board.leader()];
    const auto lost = static_cast<double>(finds.lost.under(selection.index->pool().pace().cap));
    return {.on_pool = promised.mean(),
            .fresh = board.best().score.estimate,
            .cut_loss = lost / static_cast<double>(finds.covered + 1),
            .pool_spread = samples_for(promised, 1),
            .fresh_spread = board.samples_for(1),
            .telling_samples = telling_samples(selection, tuning.settling)};
}

} // namespace

// Greedy looks at all the hits of an action for each of its steps. Beside an action of many nodes,
// those of one count for nothing.
double first_sample_work(SampleSource& source, const Lattice& lattice, const Tuning& tuning) {
    const StrategyData& strategy = lattice.strategy();
    double reach = 0;
    for (ActionId action = 0; !strategy.one_target_each && action < strategy.action_count();
         ++action) {
        reach = std::max(reach, static_cast<double>(strategy.target_count(action)));
    }
    const double looks = lattice.steps() * reach / source.node_count();
    return source.typical_size(tuning.walks.first.cap).work * std::max(1.0, looks);
}

Observed Player::play(const Round& round) {
    const Tuning& tuning = run_.tuning;
    draw(round);
    const Stopwatch clock;
    if (!selector_) {
        selector_.emplace(run_, problem_.lattice, problem_.quantities(),
                          Latitude{tolerance_of(problem_, tuning.greedy), true});
    }
    // The last round's plan guides the choice of probes.
    std::optional<SeedTable> guide;
    if (!board_.contenders().empty() && pool_->cut_side_count() > 0) {
        guide.emplace(run_.memory, pool_->node_count(), Plans(&board_.best().seeds, 1));
    }
    probes_ = Probes(run_, source_, *pool_, guide ? &*guide : nullptr, round.walk.depth);
    guide.reset();
    selection_ = select(run_, *selector_, *pool_, probes_);
    board_.limit_optimum(selection_.ceiling, pool_->size());
    const double validated = validate(round);

    const auto samples = static_cast<double>(pool_->size());
    return {.asked = round,
            .sizes = {samples, validated},
            .plan = evidence_of(selection_, board_, tuning),
            .walk = judge_limits(round.walk, selection_, board_.survey(), board_.leader(),
                                 round.epsilon, tuning.walks),
            .ceiling = selection_.ceiling / samples,
            .ratio = board_.ratio(),
            .is_exact = problem_.lattice.is_one_step() && probes_.size() == 0,
            .expense = {pool_->pace().work_per_sample(), static_cast<double>(pool_->bytes()),
                        static_cast<double>(selection_.bytes),
                        static_cast<double>(run_.memory.peak()), sampling_seconds_,
                        clock.seconds()}};
}

void Player::draw(const Round& round) {
    selection_ = {};
    probes_ = {};
    if (!pool_ || pool_->pace().cap != round.walk.cap) {
        pool_.emplace(run_, source_, Purpose::selection, round.walk.cap);
        sampling_seconds_ = 0;
    }
    const PhaseTimer timer(sampling_seconds_);
    const auto samples = static_cast<std::uint64_t>(round.sizes.selection);
    pool_->grow_to(samples, run_.monitor.seconds() + round.sampling_seconds);
    if (pool_->size() < samples) {
        run_.held_by = StoppedBy::time;
    }
}

/// Returns the samples that it has had the work for.
double Player::validate(const Round& round) {
    const Tuning& tuning = run_.tuning;
    const double drawn_share =
        std::min(static_cast<double>(pool_->size()) / round.sizes.selection, 1.0);
    const double wanted = std::ceil(drawn_share * round.sizes.validation);
    const double speed = static_cast<double>(pool_->pace().work) / sampling_seconds_;
    const WorkLimit most{round.is_first ? tuning.rounds.first_validation_work : unlimited,
                         tuning.limits.validation_share * run_.monitor.seconds_left() * speed};
    return static_cast<double>(
        board_.validate(board_.contenders_of(selection_.plans), static_cast<std::uint64_t>(wanted),
                        cutting_of(selection_, round.epsilon, tuning), most));
}

void Player::prove(const Proof& proof, Observed& seen) {
    const PhaseTimer timer(seen.expense.other_seconds);
    tune_ceiling(run_, std::move(selection_.index), board_.best().steps,
                 selection_.direct().least_gain, proof.effort, [&](double ceiling) {
                     if (proof.is_insurance) {
                         return board_.insure(ceiling, pool_->size());
                     }
                     board_.limit_optimum(ceiling, pool_->size());
                     seen.ceiling = std::min(seen.ceiling, ceiling / seen.sizes.selection);
                 });
    seen.ratio = board_.ratio();
    seen.is_proved = true;
}

void Player::forget() {
    selection_ = {};
    probes_ = {};
    pool_.reset();
    selector_.reset();
    source_.rest();
}

} // namespace actimax
