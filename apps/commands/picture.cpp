#include "commands/picture.hpp"

#include "commands/holdings.hpp"

#include <actimax/error.hpp>

#include <algorithm>
#include <new>

namespace actimax::app {
namespace {

std::optional<Network> unless_limited(Session& session,
                                      const std::function<std::optional<Network>()>& find) {
    std::optional<Network> network;
    try {
        network = find();
    } catch (const LimitError&) {     // NOLINT(bugprone-empty-catch): both end in the notice.
    } catch (const std::bad_alloc&) { // NOLINT(bugprone-empty-catch)
    }
    if (!network) {
        session.console.notice("a limit left no room for the report's picture of the network");
    }
    return network;
}

void check_time(const Session& session) {
    if (session.stop_reason()) {
        throw LimitError("stopped while making the picture");
    }
}

Network select_in_time(const Session& session, const Strategy& strategy, const Plan& plan,
                       std::span<const NodeReach> reach, std::uint64_t runs) {
    Network network = select_network(strategy, plan, session.arguments.solve.campaign, reach,
                                     [&] { check_time(session); });
    network.runs = runs;
    return network;
}

Evaluation simulate_reach(Session& session, const Strategy& strategy, const Solution& solution) {
    // A shade needs less precision than `evaluate` gives, and large graphs have long cascades.
    constexpr std::uint64_t arcs_times_runs = 500'000'000;
    constexpr std::uint64_t fewest_runs = 128; // A chance's standard error is then under 0.05.
    // A judgement: the simulation can end early with a picture, and choosing the nodes cannot.
    constexpr double share_of_time = 0.75;
    EvaluateOptions& options = session.arguments.evaluate;
    options.runs =
        std::clamp(arcs_times_runs / strategy.graph().arc_count(), fewest_runs, options.runs);
    options.objective = Objective::influence; // The nodes fare alike, and no arcs are summed.
    options.nodes = true;
    Control control = session.control(bytes_beside_plan(solution));
    control.time_limit *= share_of_time;
    session.console.set_task("report");
    return evaluate(strategy, solution.plan, options, control);
}

} // namespace

std::optional<Network> picture_of(Session& session, const Strategy& strategy, const Plan& plan,
                                  const Evaluation& evaluation, bool has_nodes) {
    const EvaluateOptions& options = session.arguments.evaluate;
    return unless_limited(session, [&]() -> std::optional<Network> {
        if (!has_nodes || evaluation.by_round.empty()) {
            return std::nullopt;
        }
        return select_in_time(session, strategy, plan, evaluation.nodes,
                              options.gamma ? options.runs : evaluation.runs);
    });
}

std::optional<Network> picture_of(Session& session, const Strategy& strategy,
                                  const Solution& solution) {
    return unless_limited(session, [&] {
        check_time(session);
        const Evaluation reach = simulate_reach(session, strategy, solution);
        return select_in_time(session, strategy, solution.plan, reach.nodes, reach.runs);
    });
}

} // namespace actimax::app
