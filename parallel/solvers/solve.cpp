#include "core/math/rounding.hpp"
#include "core/strategy/row_bytes.hpp"
#include "parallel/runtime/watched_loops.hpp"
#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/notices.hpp"

#include <actimax/study.hpp>

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The way to a target starts from the least budget.
SolveOptions at_first(const Strategy& strategy, SolveOptions options) {
    if (options.target && options.budget > 0) {
        options.budget =
            std::min(options.budget, Lattice::least_budget(strategy.data(), options.campaign));
    }
    return options;
}

/// Whether one solution reaches a target for less than another, or else comes nearer to it.
bool is_nearer(const Solution& one, const Solution& other) {
    const auto rank = [](const Solution& of) {
        return std::pair(of.target->reached, of.target->reached ? -of.spent : of.value.low);
    };
    return rank(one) > rank(other);
}

/// For the plans in all their forms, from lists of steps to the names in the solution.
std::uint64_t bytes_of_plans(const Lattice& lattice) {
    const std::uint64_t actions = std::min(lattice.steps(), lattice.strategy().action_count());
    return 320 * actions + (lattice.fills_everything() ? 0 : std::uint64_t{200} * lattice.steps()) +
           bytes_of_seeds(lattice);
}

} // namespace

Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control) {
    return solve(strategy, options, control, default_tuning());
}

Solution solve(const Strategy& strategy, const SolveOptions& options, const Control& control,
               const Tuning& tuning) {
    return Solver(strategy, options, control, tuning, false).solve(options.budget);
}

void solve_budgets(const Strategy& strategy, std::vector<double> budgets,
                   const SolveOptions& options, const Control& control,
                   const OnSolution& on_solution) {
    if (budgets.empty()) {
        return;
    }
    if (options.target) {
        throw InputError(mention("target") + " finds its own budget, so it cannot go with several");
    }
    // A budget that buys nothing is refused before any work.
    for (const double budget : budgets) {
        static_cast<void>(Lattice(strategy.data(), budget,
                                  options.step.value_or(strategy.default_step()),
                                  options.campaign));
    }
    std::ranges::sort(budgets, std::greater{});
    SolveOptions largest = options;
    largest.budget = budgets.front();
    Solver solver(strategy, largest, control, default_tuning(), true);
    for (const double budget : budgets) {
        Solution solution = solver.solve(budget);
        on_solution(budget, std::move(solution), solver.kept_bytes());
    }
}

Solver::Solver(const Strategy& strategy, const SolveOptions& options, const Control& control,
               const Tuning& tuning, bool is_sweep)
    : strategy_(strategy), problem_(std::in_place, strategy, at_first(strategy, options)),
      run_(control, problem_->bytes() + bytes_of(options.campaign), tuning),
      stock_(std::in_place, is_sweep) {}

void Solver::set_budget(double budget) {
    if (budget != problem_->options.budget) {
        SolveOptions options = std::move(problem_->options);
        options.budget = budget;
        problem_.emplace(strategy_, std::move(options), std::shared_ptr(problem_->remainder));
    }
}

/// Returns the room for the plans.
Lease Solver::prepare() {
    const Problem& problem = *problem_;
    const SolveOptions& options = problem.options;
    const GraphData& whole = strategy_.graph().data();
    const double tables = whole.equal_probabilities(options.model) ? 0 : table_bytes(whole);
    run_.foresee(whole.node_count, tables + problem.remainder->foreseen_bytes() +
                                       static_cast<double>(bytes_of_plans(problem.lattice)));
    std::optional<Lease> plans;
    if (const std::optional<StoppedBy> limit = run_.within_limits([&] {
            const PhaseTimer timer(run_.seconds.sample);
            plans.emplace(run_.memory, bytes_of_plans(problem.lattice));
            if (source_) {
                // The pool has been shaped by the last validations, so those are fresh no more.
                return source_->renew_streams();
            }
            problem.remainder->cut(run_);
            live_arcs_ = make_live_arcs(problem.graph, options.model, WatchedLoops(run_).loops(),
                                        run_.memory);
            source_.emplace(run_, problem.scope, *live_arcs_, problem.sample_kind(), options.seed);
        })) {
        run_.fail(*limit);
    }
    return std::move(*plans);
}

Solution Solver::attempt(double budget, Quest* quest) {
    set_budget(budget);
    const Problem& problem = *problem_;
    const Lease plans = prepare();
    // The sandwich bounds the optimum on its sizing pool as well as on its final one.
    Scoreboard board(run_, problem, *source_, problem.options.method == Method::sandwich ? 2 : 1,
                     quest != nullptr ? std::optional(quest->begin()) : std::nullopt);
    StoppedBy ended = StoppedBy::converged;
    const std::optional<StoppedBy> limit = run_.within_limits([&] {
        ended = problem.lattice.fills_everything() ? score_full_plan(run_, problem, *source_, board)
                : problem.options.method == Method::certified
                    ? solve_certified(run_, problem, *source_, board, *stock_, quest)
                    : solve_sandwich(run_, problem, *live_arcs_, *source_, board);
    });

    if (std::exchange(run_.held_by, {}) || limit) {
        // A plan that has just been cut down to its target is proved to be worth less, and stays.
        board.fall_back(limit || quest == nullptr);
        // The pool may be half grown, or leave no room for anything else.
        stock_.emplace(bool{stock_->is_for_sweep});
        source_->rest();
    }
    if (quest != nullptr) {
        quest->finish(run_, problem, board);
    }
    Solution solution = board.solution(limit.value_or(ended));
    if (quest != nullptr) {
        solution.target = {quest->value(), board.has_reached()};
    }
    add_notices(problem, board, solution);
    return solution;
}

Solution Solver::reach_target(double budget) {
    static_cast<void>(prepare());
    Quest quest(run_, *problem_, source_->total(), budget);
    Solution best = attempt(*quest.next_budget(), &quest);
    try {
        while (const std::optional<double> next = quest.next_budget()) {
            Solution found = attempt(*next, &quest);
            // Short of the target, the last budget is the largest, and has the ceiling that counts.
            if (const StoppedBy ended = found.stopped_by;
                is_nearer(best, found) && (is_limit(ended) || best.target->reached)) {
                if (is_limit(ended) || best.stopped_by == StoppedBy::converged) {
                    best.stopped_by = ended;
                }
            } else {
                best = std::move(found);
            }
        }
    } catch (const LimitError&) {
        best.stopped_by = run_.monitor.stop_reason().value_or(StoppedBy::memory);
    }
    const double at_least = tidy(quest.budget_at_least());
    best.target->budget_at_least = best.target->reached ? std::min(at_least, best.spent) : at_least;
    if (quest.value() > best.total ||
        (std::isinf(budget) && best.guarantee.optimum_at_most < quest.value())) {
        best.target->budget_at_least = unlimited;
    }
    add_target_notices(best, *problem_->options.target, budget, quest.shortfall());
    return best;
}

Solution Solver::solve(double budget) {
    const double start = run_.monitor.seconds();
    const double serial_start = run_.workers.serial_seconds();
    Solution solution = problem_->options.target ? reach_target(budget) : attempt(budget, nullptr);
    solution.samples_drawn = std::exchange(run_.samples_drawn, 0);
    solution.sample_entries = std::exchange(run_.sample_entries, 0);
    solution.threads = run_.workers.count();
    solution.seconds = std::exchange(run_.seconds, {});
    solution.seconds.total = run_.monitor.seconds() - start;
    solution.seconds.serial =
        std::clamp(run_.workers.serial_seconds() - serial_start, 0.0, solution.seconds.total);
    return solution;
}

} // namespace actimax
