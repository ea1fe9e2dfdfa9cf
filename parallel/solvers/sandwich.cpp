// The paper's Algorithms 3 to 7: IMM on the upper bound and on the lower bound, greedy on the
// activity over the lower bound's pool, and forward simulation to choose among the three plans.

#include "parallel/measure/simulator.hpp"
#include "parallel/search/losses.hpp"
#include "parallel/solvers/imm_sizes.hpp"
#include "parallel/solvers/methods.hpp"
#include "parallel/solvers/next_epoch.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax {
namespace {

/// The paper's number of runs, and the least here.
constexpr double paper_runs = 2000;

/// What an index adds to its pool's memory, until it has been measured.
constexpr double least_index_share = 0.25;

class Sandwich {
public:
    Sandwich(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board)
        : run_(run), problem_(problem), source_(source), board_(board), sizes_(problem),
          size_(source.typical_size(no_quota)),
          first_size_(static_cast<std::uint64_t>(
              first_pool_size(size_.entries, problem.options.epsilon, run.tuning))) {}

    StoppedBy solve(const LiveArcs& live_arcs) {
        if (problem_.is_influence()) {
            select(source_, Purpose::upper_selection, {Quantity::upper},
                   pool_size(source_, Quantity::upper));
        } else {
            SampleSource nodes(run_, problem_.scope, live_arcs, SampleKind::weighted_node,
                               problem_.options.seed);
            const std::uint64_t upper_size = pool_size(nodes, Quantity::upper);
            const std::uint64_t lower_size = pool_size(source_, Quantity::lower);
            select(nodes, Purpose::upper_selection, {Quantity::upper}, upper_size);
            select(source_, Purpose::selection, {Quantity::lower, Quantity::activity}, lower_size);
        }
        const double relative_error = problem_.options.epsilon / 40;
        const auto ceiling = problem_.goal(run_.tuning).most_samples;
        const double wanted =
            std::max(board_.best().score.spread() / (relative_error * relative_error), 1000.0);
        post(problem_.options.samples.value_or(
            static_cast<std::uint64_t>(std::min(wanted, ceiling))));
        if (!problem_.is_influence()) {
            simulate();
        }
        return problem_.options.samples || !optimum_found_ ? StoppedBy::samples
                                                           : StoppedBy::converged;
    }

private:
    /// Algorithms 3 and 5: halves a guess at a bound's optimum until greedy confirms it.
    std::uint64_t pool_size(SampleSource& source, Quantity bound) {
        const double entries = source.typical_size(no_quota).entries;
        const bool lower = bound == Quantity::lower;
        Pool pool(run_, source, lower ? Purpose::lower_sizing : Purpose::upper_sizing, no_quota,
                  lower ? Keep::common_part : Keep::whole_sides);
        Selector selector(run_, problem_.lattice, {bound});
        if (!lower) {
            // A first result, for a run that is cut short.
            pool.grow_to(
                std::min(first_size_ / 8, problem_.options.samples.value_or(max_pool_size)));
            adopt(actimax::select(run_, selector, pool, no_probes_), pool);
        }
        if (problem_.options.samples) {
            return affordable(entries, static_cast<double>(*problem_.options.samples));
        }
        const double last_guess = std::ldexp(1.0, -sizes_.guesses());
        affordable(entries, sizes_.to_select(1));
        for (int halvings = 1; halvings <= sizes_.guesses(); ++halvings) {
            const double guess = std::ldexp(1.0, -halvings);
            pool.grow_to(affordable(entries, sizes_.to_test(guess)));
            const Selection selection = actimax::select(run_, selector, pool, no_probes_);
            adopt(selection, pool);
            // These samples have only a part C, so the activity is the bound.
            const double optimum_at_least = selection.plans[0].activity.sum /
                                            static_cast<double>(pool.size()) /
                                            sizes_.overstatement();
            if (optimum_at_least >= guess) {
                return affordable(entries, sizes_.to_select(optimum_at_least),
                                  pool.bytes() + selection.index->bytes());
            }
            // A small pool flatters its plan, so the final pool will be larger still than this.
            affordable(entries, sizes_.to_select(std::max(2 * optimum_at_least, last_guess)),
                       pool.bytes() + selection.index->bytes());
        }
        optimum_found_ = false;
        return affordable(entries, sizes_.to_select(last_guess), pool.bytes());
    }

    /// Refuses a pool that cannot fit, before any of it is drawn.
    std::uint64_t affordable(double entries, double samples, std::uint64_t freed_first = 0,
                             double index_share = least_index_share) const {
        const Message remedy = "use " + mention("method", "certified") + ", raise " +
                               mention("epsilon") + ", or " + run_.memory.use.remedy;
        const std::string what =
            fmt::format("the sandwich method's pool of {:.0f} samples", samples);
        const double bytes = (1 + index_share) * samples * (entries + 1) * sizeof(Entry);
        const double held =
            static_cast<double>(run_.memory.used()) - static_cast<double>(freed_first);
        if (held + bytes > static_cast<double>(run_.memory.limit())) {
            // As a plain LimitError, it ends the call and not just the method.
            throw LimitError(
                OverBudget(held + bytes, run_.memory.limit(), {what, remedy}).message());
        }
        if (samples > max_pool_size) {
            throw LimitError(fmt::format("{} passes the limit of {}; ", what, max_pool_size) +
                             remedy);
        }
        return static_cast<std::uint64_t>(std::ceil(samples));
    }

    /// Algorithms 4 and 6, and the second line of Algorithm 7: greedy on a pool that is
    /// independent of the one that sized it.
    void select(SampleSource& source, Purpose purpose, const std::vector<Quantity>& quantities,
                std::uint64_t samples) {
        const double entries = source.typical_size(no_quota).entries;
        Pool pool(run_, source, purpose);
        Selector selector(run_, problem_.lattice, quantities);
        // A part of the pool shows where the shortlist should end, and what the index will take.
        if (samples > 16 * first_size_) {
            pool.grow_to(samples / 32);
            const auto index_bytes =
                static_cast<double>(actimax::select(run_, selector, pool, no_probes_).bytes);
            affordable(entries, static_cast<double>(samples), pool.bytes(),
                       0.8 * index_bytes / static_cast<double>(pool.bytes()));
        }
        pool.grow_to(samples);
        adopt(actimax::select(run_, selector, pool, no_probes_), pool);
        if (&source != &source_) { // These samples are of the upper bound.
            return;
        }
        const Lattice& lattice = problem_.lattice;
        for (GreedyPlan& plan : plans_) {
            plan.losses = losses_of(run_, lattice, lattice.spending(plan.steps), pool, no_probes_);
        }
    }

    /// Keeps the newest plans, roughly scored, in case the run is cut short.
    void adopt(const Selection& selection, const Pool& pool) {
        for (const GreedyPlan& plan : selection.plans) {
            std::erase_if(plans_,
                          [&](const GreedyPlan& old) { return old.quantity == plan.quantity; });
            plans_.push_back(plan);
        }
        std::ranges::sort(plans_, {}, &GreedyPlan::quantity);
        if (selection.plans[0].quantity == Quantity::upper) {
            board_.limit_optimum({selection.ceiling, pool.size()});
        }
        rough_samples_ = std::max({rough_samples_, pool.size() / 64, first_size_ / 8});
        post(rough_samples_);
    }

    void post(std::uint64_t samples) {
        board_.validate(board_.contenders_of(plans_), samples, Clipping::none(size_));
    }

    /// The fourth line of Algorithm 7.
    void simulate() {
        const PhaseTimer timer(run_.seconds.evaluate);
        Simulator simulator(run_, problem_.scope,
                            {.model = problem_.options.model,
                             .stream = stream_key(problem_.options.seed, Purpose::ranking, 0)});
        const std::span<const Contender> contenders = board_.contenders();
        const double arcs_a_run =
            board_.best().score.upper_bound * static_cast<double>(problem_.graph.arc_count());
        // Small cascades are cheap, so they get more runs.
        const double runs = std::clamp(2e7 / (arcs_a_run + 1), paper_runs, 10 * paper_runs);
        std::vector<double> estimates;
        for (const Contender& contender : contenders) {
            run_.monitor.report("simulating", estimates.size(), contenders.size());
            Simulated simulated;
            simulator.extend(simulated, contender.seeds, static_cast<std::uint64_t>(runs));
            estimates.push_back(simulated.value.draws.mean() *
                                (simulator.unit() / source_.total()));
        }
        board_.rank_by(estimates);
    }

    Run& run_;
    const Problem& problem_;
    SampleSource& source_;
    Scoreboard& board_;
    ImmSizes sizes_;
    SampleSize size_;
    std::uint64_t first_size_;
    Probes no_probes_;
    std::vector<GreedyPlan> plans_;
    std::uint64_t rough_samples_ = 0;
    bool optimum_found_ = true;
};

} // namespace

StoppedBy solve_sandwich(Run& run, const Problem& problem, const LiveArcs& live_arcs,
                         SampleSource& source, Scoreboard& board) {
    return Sandwich(run, problem, source, board).solve(live_arcs);
}

} // namespace actimax
