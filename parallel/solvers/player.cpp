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

Player::Player(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board,
               Stock& stock)
    : run_(run), problem_(problem), source_(source), board_(board),
      runs_(run, problem.scope,
            {problem.options.model, problem.options.objective,
             source.key_of(Purpose::validating_runs)}),
      stock_(stock) {}

Observed Player::play(const Epoch& epoch) {
    draw(epoch);
    const Stopwatch clock;
    search(epoch);
    board_.limit_optimum({selection_.ceiling, pool_->size()});
    const auto samples = static_cast<double>(pool_->size());
    Observed seen{.asked = epoch,
                  .sizes = {samples, 0},
                  .ceiling = selection_.ceiling / samples,
                  .is_exact = problem_.lattice.is_one_step() && probes_.size() == 0};
    judge_plans(seen);
    // Offers that clipping or the pool's luck has overstated will fall in the next epoch.
    stock_.sieve_level *=
        std::min(1.0, board_.best().score.estimate / selection_.direct().activity.mean());

    seen.ratio = board_.ratio();
    seen.expense = {pool_->pace().work_per_sample(),
                    static_cast<double>(pool_->bytes()),
                    static_cast<double>(selection_.bytes),
                    static_cast<double>(run_.memory.peak()),
                    stock_.sampling_seconds,
                    clock.seconds()};
    judge_sieve(selection_.doubt / selection_.ceiling, seen);
    return seen;
}

/// Validates the selection's plans. Limits that have once been found wanting stay so.
void Player::judge_plans(Observed& seen) {
    const Epoch& epoch = seen.asked;
    const bool was_adequate = seen.walk.adequate;
    seen.sizes.validation = validate(epoch);
    seen.plan = evidence_of(selection_, board_, run_.tuning);
    seen.walk = judge_limits(epoch.walk, selection_, board_.survey(), board_.leader(),
                             epoch.epsilon, run_.tuning.walks);
    seen.walk.adequate &= was_adequate;
}

/// `blame` is the share of a ceiling that is due to dropped entries.
void Player::judge_sieve(double blame, Observed& seen) {
    if (blame > run_.tuning.sieve.bearable_blame * seen.asked.epsilon) {
        stock_.is_oversieved = true;
        seen.walk.adequate = false;
        stock_.sieve_level = std::min(stock_.sieve_level, stock_.sieved_at / 2);
    }
}

void Player::draw(const Epoch& epoch) {
    selection_ = {};
    probes_ = {};
    if (!pool_ || pool_->pace().quota != epoch.walk.quota || stock_.is_oversieved) {
        forget_pool();
        const auto most = static_cast<std::uint64_t>(problem_.goal(run_.tuning).most_samples);
        pool_.emplace(run_, source_, Purpose::selection, epoch.walk.quota, Keep::whole_sides,
                      run_.tuning.epochs.takes_turns ? Turns(source_.root_count(), most) : Turns());
    }
    const PhaseTimer timer(stock_.sampling_seconds);
    stock_.sieved_at = std::max(stock_.sieved_at, stock_.sieve_level);
    const auto sieve = [&] {
        return mesh_for(run_, problem_.lattice, *pool_, stock_.sieve_level,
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
        std::optional<Stock::Lesson> lesson = std::exchange(stock_.lesson, {});
        const bool bounds_sit_out =
            stock_.is_for_sweep && stock_.favourites && lesson && lesson->has_direct_led;
        selector_.emplace(run_, problem_.lattice,
                          bounds_sit_out ? std::vector{Quantity::activity} : problem_.quantities(),
                          tolerance_of(problem_, run_.tuning.greedy));
        if (lesson) {
            selector_->hints() = std::move(lesson->hints);
        }
    }
    // The last epoch's plan guides the choice of probes.
    std::optional<SeedTable> guide;
    if (!board_.contenders().empty() && pool_->clipped_side_count() > 0) {
        guide.emplace(run_.memory, pool_->node_count(), Plans(&board_.best().seeds, 1));
    }
    probes_ = Probes(run_, source_, *pool_, guide ? &*guide : nullptr, epoch.walk.depth);
    guide.reset();
    selection_ = select(run_, *selector_, *pool_, probes_);
    stock_.sieve_level =
        run_.tuning.sieve.margin * selection_.marginal_offer / static_cast<double>(pool_->size());
}

/// Returns the samples that it has had the work for.
double Player::validate(const Epoch& epoch) {
    const double drawn_share =
        std::min(static_cast<double>(pool_->size()) / epoch.sizes.selection, 1.0);
    const double wanted =
        std::ceil((run_.held_by == StoppedBy::time ? drawn_share : 1) * epoch.sizes.validation);
    const std::size_t favourite = favourite_of(selection_);
    scoring_ = {clipping_of(selection_, epoch.epsilon, run_.tuning),
                selection_.plans[favourite].activity.mean(),
                samples_for(selection_.plans[favourite].activity, 1),
                static_cast<double>(pool_->pace().work) / stock_.sampling_seconds};
    return scoring_.samples =
               post(board_.contenders_of(selection_.plans), favourite, wanted, epoch);
}

void Player::validate_start(const Contender& whole, std::size_t steps, double effort,
                            const Epoch& last) {
    const auto count = static_cast<std::ptrdiff_t>(steps);
    Contender start =
        board_.contender(whole.quantity, {whole.steps.begin(), whole.steps.begin() + count});
    start.curve.assign(whole.curve.begin(), whole.curve.begin() + count + 1);
    post({std::move(start)}, 0, std::ceil(effort * scoring_.samples), {.epsilon = last.epsilon});
}

double Player::post(std::vector<Contender> contenders, std::size_t favourite, double samples,
                    const Epoch& epoch) {
    const Tuning& tuning = run_.tuning;
    const auto samples_at = [&](double error) {
        return scoring_.spread / std::pow(error * epoch.epsilon, 2);
    };
    const Prospect prospect{runs_,
                            favourite,
                            scoring_.share,
                            scoring_.spread,
                            samples_at(tuning.settling.error),
                            samples_at(tuning.runs.error_beside),
                            1 + tuning.runs.most_high * epoch.epsilon,
                            board_.ceiling()};
    const Goal goal = problem_.goal(tuning);
    const double most_work = goal.is_fixed ? unlimited
                                           : tuning.epochs.most_validation_work *
                                                 goal.most_samples * scoring_.clipping.clipped_work;
    const WorkLimit most{epoch.is_first ? tuning.epochs.first_validation_work : most_work,
                         tuning.limits.validation_share * run_.monitor.seconds_left() *
                             scoring_.speed};
    const std::uint64_t done = board_.validate(
        std::move(contenders), static_cast<std::uint64_t>(samples), scoring_.clipping, most,
        epoch.is_first || goal.is_fixed ? nullptr : &prospect);
    return static_cast<double>(done);
}

void Player::prove(const Proof& proof, Observed& seen) {
    const PhaseTimer timer(seen.expense.other_seconds);
    if (proof.is_insurance) {
        explain();
    }
    const auto note = [&](const Certificate& found) {
        const PoolCeiling ceiling{found.ceiling, pool_->size(), found.slope};
        if (proof.is_insurance) {
            return board_.insure(ceiling);
        }
        board_.limit_optimum(ceiling);
        seen.ceiling = std::min(seen.ceiling, found.ceiling / seen.sizes.selection);
    };
    const Lead lead{board_.best().steps, selection_.direct().least_gain, selection_.marginal_offer,
                    stock_.favourites ? *stock_.favourites : std::span<const Favourite>()};
    TunedCeiling tuned = tune_ceiling(run_, std::move(selection_.index), lead, proof.effort, note);
    if (!proof.is_insurance) {
        const bool took_shortcuts = std::exchange(stock_.favourites, {}).has_value();
        search_further(tuned.favourites, seen);
        if (seen.ceiling <= run_.tuning.certificate.tight_ceiling * seen.plan.on_pool) {
            stock_.favourites = std::move(tuned.favourites);
        } else if (took_shortcuts) { // They may be to blame, so the epoch is played without them.
            selector_.reset();
            seen.walk.adequate = false;
        }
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
    const bool is_doubtful = stock_.is_for_sweep && stock_.was_search_in_vain;
    if (!tuning.search.is_used || ambition.gap < (is_doubtful ? epoch.epsilon : little)) {
        return;
    }
    std::vector<StepList> plans{selection_.plans[favourite_of(selection_)].steps};
    if (!bettered_.empty()) {
        plans.push_back(bettered_);
    }
    stock_.was_search_in_vain = !better_plan(run_, problem_.lattice, *pool_, probes_, plans,
                                             favourites, ambition, selection_);
    if (!stock_.was_search_in_vain) {
        bettered_ = selection_.direct().steps;
        const double search_work = seen.plan.search_work;
        judge_plans(seen);
        seen.plan.search_work = search_work;
    }
}

void Player::explain() {
    if (pool_ && !stock_.is_for_sweep && board_.best().losses.empty()) {
        board_.explain(*pool_, probes_);
    }
}

void Player::hand_over(const Observed& last) {
    if (selector_) {
        const bool has_direct_led =
            !selection_.plans.empty() &&
            selection_.plans[favourite_of(selection_)].quantity == Quantity::activity;
        stock_.lesson = {last, problem_.options.budget, board_.best().curve,
                         std::move(selector_->hints()), has_direct_led};
    }
}

void Player::forget_pool() {
    selection_ = {};
    probes_ = {};
    pool_.reset();
    stock_.sampling_seconds = stock_.sieved_at = 0;
    stock_.is_oversieved = false;
}

void Player::forget() {
    forget_pool();
    runs_.rest();
    selector_.reset();
    stock_.favourites.reset();
    source_.rest();
}

} // namespace actimax
