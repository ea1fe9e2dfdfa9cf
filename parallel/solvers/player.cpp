#include "parallel/solvers/player.hpp"

#include "parallel/search/sieve.hpp"
#include "parallel/solvers/bettering.hpp"
#include "parallel/solvers/walk_limits.hpp"

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

double tolerance_of(const Problem& problem, const Tuning::Greedy& tuning) {
    const double length =
        (problem.lattice.steps() - tuning.few_steps) / (tuning.many_steps - tuning.few_steps);
    return std::min(problem.options.epsilon, tuning.most_tolerance) * std::clamp(length, 0.0, 1.0);
}

/// Validation need not look into a quota whose clipped sides could not matter even if all were
/// lost.
Clipping clipping_of(const Selection& selection, double epsilon, const Tuning& tuning) {
    const Pool& pool = selection.index->pool();
    const Probes& probes = selection.index->probes();
    const Moments& values = selection.direct().activity;
    const double of_coin = values.mean() * (1 - values.mean());
    return {clips_may_matter(selection, epsilon, tuning.walks) ? pool.pace().quota : no_quota,
            pool.pace().work_per_sample(), probes.work_under(pool, no_quota),
            of_coin > 0 ? values.variance() / of_coin : 1};
}

/// The plan that is worth the most on the pool; among equals, the direct one.
std::size_t favourite_of(const Selection& selection) {
    const auto best = std::ranges::max_element(selection.plans, {}, [](const GreedyPlan& plan) {
        return std::pair(plan.activity.sum, plan.quantity == Quantity::activity);
    });
    return static_cast<std::size_t>(best - selection.plans.begin());
}

PlanEvidence evidence_of(const Selection& selection, const Scoreboard& board,
                         const Tuning& tuning) {
    // The leader must deliver what the pool promises for any of the plans.
    const Moments& promised = selection.plans[favourite_of(selection)].activity;
    const PoolIndex& index = *selection.index;
    const double searched = tuning.settling.work_of_a_hit * static_cast<double>(index.hit_count());
    const Finds& finds = board.survey().plans[board.leader()];
    const auto lost = static_cast<double>(finds.lost.under(selection.index->pool().pace().quota));
    return {.on_pool = promised.mean(),
            .fresh = board.best().score.estimate,
            .clipping_loss = lost / static_cast<double>(finds.covered + 1),
            .pool_spread = samples_for(promised, 1),
            .fresh_spread = board.best().score.spread(),
            .drawing_work = index.pool().pace().work_per_sample(),
            .search_work = searched / static_cast<double>(index.pool().size()),
            .fresh_work = board.work_each()};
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
    return source.typical_size(tuning.walks.first.quota).work * std::max(1.0, looks);
}

Player::Player(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board)
    : run_(run), problem_(problem), source_(source), board_(board),
      runs_(run, problem.scope,
            {problem.options.model, problem.options.objective,
             source.key_of(Purpose::validating_runs)}) {}

Observed Player::play(const Epoch& epoch) {
    const Tuning& tuning = run_.tuning;
    draw(epoch);
    const Stopwatch clock;
    search(epoch);
    board_.limit_optimum(selection_.ceiling, pool_->size());
    const double validated = validate(epoch);
    // Offers that clipping has overstated will fall with the next quota.
    sieve_level_ *=
        std::min(1.0, board_.best().score.estimate / selection_.direct().activity.mean());

    const auto samples = static_cast<double>(pool_->size());
    Observed seen{.asked = epoch,
                  .sizes = {samples, validated},
                  .plan = evidence_of(selection_, board_, tuning),
                  .walk = judge_limits(epoch.walk, selection_, board_.survey(), board_.leader(),
                                       epoch.epsilon, tuning.walks),
                  .ceiling = selection_.ceiling / samples,
                  .ratio = board_.ratio(),
                  .is_exact = problem_.lattice.is_one_step() && probes_.size() == 0,
                  .expense = {pool_->pace().work_per_sample(), static_cast<double>(pool_->bytes()),
                              static_cast<double>(selection_.bytes),
                              static_cast<double>(run_.memory.peak()), sampling_seconds_,
                              clock.seconds()}};
    judge_sieve(selection_.doubt / selection_.ceiling, seen);
    return seen;
}

/// `blame` is the share of a ceiling that is due to dropped entries.
void Player::judge_sieve(double blame, Observed& seen) {
    if (blame > run_.tuning.sieve.bearable_blame * seen.asked.epsilon) {
        is_oversieved_ = true;
        seen.walk.adequate = false;
        sieve_level_ = std::min(sieve_level_, sieved_at_ / 2);
    }
}

void Player::draw(const Epoch& epoch) {
    selection_ = {};
    probes_ = {};
    if (!pool_ || pool_->pace().quota != epoch.walk.quota || is_oversieved_) {
        forget_pool();
        const auto most = static_cast<std::uint64_t>(problem_.goal(run_.tuning).most_samples);
        pool_.emplace(run_, source_, Purpose::selection, epoch.walk.quota, Keep::whole_sides,
                      run_.tuning.epochs.takes_turns ? Turns(source_.root_count(), most) : Turns());
    }
    const PhaseTimer timer(sampling_seconds_);
    sieved_at_ = std::max(sieved_at_, sieve_level_);
    const auto sieve = [&] {
        return worth_storing(run_, problem_.lattice, *pool_, sieve_level_,
                             board_.contenders().empty() ? std::span<const Seed>()
                                                         : board_.best().seeds);
    };
    if (!pool_->grow_to(static_cast<std::uint64_t>(epoch.sizes.selection),
                        run_.monitor.seconds() + epoch.sampling_seconds, sieve)) {
        run_.held_by = StoppedBy::time;
    }
}

void Player::search(const Epoch& epoch) {
    if (!selector_) {
        selector_.emplace(run_, problem_.lattice, problem_.quantities(),
                          tolerance_of(problem_, run_.tuning.greedy));
    }
    // The last epoch's plan guides the choice of probes.
    std::optional<SeedTable> guide;
    if (!board_.contenders().empty() && pool_->clipped_side_count() > 0) {
        guide.emplace(run_.memory, pool_->node_count(), Plans(&board_.best().seeds, 1));
    }
    probes_ = Probes(run_, source_, *pool_, guide ? &*guide : nullptr, epoch.walk.depth);
    guide.reset();
    selection_ = select(run_, *selector_, *pool_, probes_);
    sieve_level_ =
        sieve_level(problem_.lattice, selection_.marginal_offer, pool_->size(), run_.tuning.sieve);
}

/// Returns the samples that it has had the work for.
double Player::validate(const Epoch& epoch) {
    const Tuning& tuning = run_.tuning;
    const double drawn_share =
        std::min(static_cast<double>(pool_->size()) / epoch.sizes.selection, 1.0);
    const double wanted =
        std::ceil((run_.held_by == StoppedBy::time ? drawn_share : 1) * epoch.sizes.validation);
    const std::size_t favourite = favourite_of(selection_);
    const double spread = samples_for(selection_.plans[favourite].activity, 1);
    const auto samples_at = [&](double error) {
        return spread / std::pow(error * epoch.epsilon, 2);
    };
    const Prospect prospect{runs_,
                            favourite,
                            spread,
                            samples_at(tuning.settling.error),
                            samples_at(tuning.runs.error_beside),
                            1 + tuning.runs.most_high * epoch.epsilon,
                            board_.ceiling()};
    const double speed = static_cast<double>(pool_->pace().work) / sampling_seconds_;
    const Goal goal = problem_.goal(tuning);
    const double most_work = goal.is_fixed
                                 ? unlimited
                                 : tuning.epochs.most_validation_work * goal.most_samples *
                                       pool_->pace().work_per_sample();
    const WorkLimit most{epoch.is_first ? tuning.epochs.first_validation_work : most_work,
                         tuning.limits.validation_share * run_.monitor.seconds_left() * speed};
    return static_cast<double>(
        board_.validate(board_.contenders_of(selection_.plans), static_cast<std::uint64_t>(wanted),
                        clipping_of(selection_, epoch.epsilon, tuning), most,
                        epoch.is_first || goal.is_fixed ? nullptr : &prospect));
}

void Player::prove(const Proof& proof, Observed& seen) {
    const PhaseTimer timer(seen.expense.other_seconds);
    const auto post = [&](double ceiling) {
        if (proof.is_insurance) {
            return board_.insure(ceiling, pool_->size());
        }
        board_.limit_optimum(ceiling, pool_->size());
        seen.ceiling = std::min(seen.ceiling, ceiling / seen.sizes.selection);
    };
    const Lead lead{board_.best().steps, selection_.direct().least_gain, selection_.marginal_offer};
    const TunedCeiling tuned =
        tune_ceiling(run_, std::move(selection_.index), lead, proof.effort, post);
    if (!proof.is_insurance) {
        search_further(tuned.favourites, seen);
        judge_sieve(tuned.blame, seen);
    }
    seen.ratio = board_.ratio();
    seen.is_proved = true;
}

/// A better plan has to hold up on fresh samples like any other.
void Player::search_further(std::span<const Favourite> favourites, Observed& seen) {
    const Tuning& tuning = run_.tuning;
    const Epoch& epoch = seen.asked;
    const Ambition ambition{1 - seen.plan.on_pool / seen.ceiling,
                            tuning.search.least_rise * epoch.epsilon};
    const double little =
        std::max(tuning.search.least_gap * epoch.epsilon,
                 std::min(tuning.search.for_tolerance * tolerance_of(problem_, tuning.greedy),
                          epoch.epsilon));
    if (!tuning.search.is_used || ambition.gap < little) {
        return;
    }
    std::vector<StepList> plans{selection_.plans[favourite_of(selection_)].steps};
    if (!bettered_.empty()) {
        plans.push_back(bettered_);
    }
    if (better_plan(run_, problem_.lattice, *pool_, probes_, plans, favourites, ambition,
                    selection_)) {
        bettered_ = selection_.direct().steps;
        seen.sizes.validation = validate(epoch);
        const double search_work = seen.plan.search_work;
        seen.plan = evidence_of(selection_, board_, tuning);
        seen.plan.search_work = search_work;
        const bool was_adequate = seen.walk.adequate;
        seen.walk = judge_limits(epoch.walk, selection_, board_.survey(), board_.leader(),
                                 epoch.epsilon, tuning.walks);
        seen.walk.adequate &= was_adequate;
    }
}

void Player::forget_pool() {
    selection_ = {};
    probes_ = {};
    pool_.reset();
    sampling_seconds_ = sieved_at_ = 0;
    is_oversieved_ = false;
}

void Player::forget() {
    forget_pool();
    runs_.rest();
    selector_.reset();
    source_.rest();
}

} // namespace actimax
