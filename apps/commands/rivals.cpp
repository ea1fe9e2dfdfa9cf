#include "commands/rivals.hpp"

#include "commands/holdings.hpp"

#include <actimax/error.hpp>

#include <algorithm>
#include <new>
#include <utility>

namespace actimax::app {
namespace {

/// The cheapest ranking comes first, in case a limit ends the rest. A tuned baseline simulates
/// about 3,000 cascades to choose its amount, and the plain one none.
std::vector<Baseline> affordable_baselines(const Graph& graph, double spread) {
    // Measured on six graphs: in a cascade, a node that is reached takes as long as this many arcs
    // of the graph do. At either limit, the baselines take about five seconds of one core.
    constexpr double arcs_a_node = 100;
    constexpr double most_work_for_all = 600'000;
    constexpr double most_work_for_tuning = 4'000'000;
    const auto arcs = static_cast<double>(graph.arc_count());
    if (arcs + arcs_a_node * spread <= most_work_for_all) {
        return {Baseline::degree_tuned, Baseline::degree_discount, Baseline::pagerank,
                Baseline::voterank, Baseline::k_shell};
    }
    // Ranking by degree takes one pass, so only the cascades count.
    const double work = (arcs / graph.node_count() + arcs_a_node) * spread;
    return {work <= most_work_for_tuning ? Baseline::degree_tuned : Baseline::degree};
}

/// Adds each rival as it is scored. Throws LimitError at the first that does not fit.
void score_rivals(Session& session, const Strategy& strategy, const Solution& solution,
                  const Reach& reach, Rivals& rivals) {
    const SolveOptions& options = session.arguments.solve;
    EvaluateOptions& scoring = session.arguments.evaluate;
    scoring.runs = rivals.runs;
    scoring.nodes = false;
    const std::uint64_t kept = bytes_beside_plan(solution) + bytes_of(options.campaign) +
                               reach.evaluation.nodes.size() * sizeof(NodeReach) +
                               reach.evaluation.outcomes.values.size() * sizeof(double);
    const auto score = [&](const Plan& plan) {
        const Evaluation found = evaluate(strategy, plan, scoring, session.control(kept));
        if (found.runs < rivals.runs) {
            throw LimitError("stopped while scoring a plan for the report");
        }
        return found.value;
    };

    rivals.own =
        reach.evaluation.runs == rivals.runs ? reach.evaluation.value : score(solution.plan);
    for (const Baseline baseline :
         affordable_baselines(strategy.graph(), reach.evaluation.spread.estimate)) {
        session.console.set_task("report, " + word(baseline));
        const Plan plan = baseline_plan(strategy, baseline, options, session.control(kept));
        const bool is_same = plan == solution.plan;
        rivals.scored.push_back({baseline, is_same ? rivals.own : score(plan), is_same});
    }
}

} // namespace

std::optional<Rivals> rivals_of(Session& session, const Strategy& strategy,
                                const Solution& solution, const Reach& reach) {
    if (solution.plan.empty()) {
        return std::nullopt;
    }
    constexpr std::uint64_t fewest_runs = 128; // Fewer would misjudge their own noise.
    Rivals rivals{.runs = std::max(fewest_runs, reach.evaluation.runs)};
    // The options are lent, since a copy of a large campaign might not fit the memory.
    const double budget = std::exchange(session.arguments.solve.budget, solution.spent);
    try {
        if (reach.has_outcomes() && !session.stop_reason()) {
            score_rivals(session, strategy, solution, reach, rivals);
        }
    } catch (const LimitError&) {
        rivals.is_cut_short = true;
    } catch (const std::bad_alloc&) {
        rivals.is_cut_short = true;
    }
    session.arguments.solve.budget = budget;
    if (rivals.scored.empty()) {
        session.console.notice("a limit left no room for the report's lead over the baselines");
        return std::nullopt;
    }
    std::ranges::stable_sort(rivals.scored, std::greater{},
                             [](const Rivals::Rival& rival) { return rival.value.estimate; });
    return rivals;
}

} // namespace actimax::app
