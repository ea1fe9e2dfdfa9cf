#include "commands/picture.hpp"

#include <actimax/error.hpp>

#include <new>

namespace actimax::app {
namespace {

Network select_in_time(const Session& session, const Strategy& strategy, const Plan& plan,
                       const Evaluation& evaluation) {
    const Arguments& arguments = session.arguments;
    Network network =
        select_network(strategy, plan, arguments.solve.campaign, evaluation.nodes, [&] {
            if (session.stop_reason()) {
                throw LimitError("stopped while making the picture");
            }
        });
    network.runs = arguments.evaluate.gamma ? arguments.evaluate.runs : evaluation.runs;
    if (arguments.people && !arguments.people->names.empty()) {
        for (Network::Vertex& vertex : network.vertices) {
            vertex.name = vertex.reach ? arguments.people->names[vertex.reach->node] : "";
        }
    }
    return network;
}

} // namespace

std::optional<Network> picture_of(Session& session, const Strategy& strategy, const Plan& plan,
                                  const Reach& reach) {
    try {
        if (reach.has_nodes && !reach.evaluation.by_round.empty()) {
            return select_in_time(session, strategy, plan, reach.evaluation);
        }
    } catch (const LimitError&) {     // NOLINT(bugprone-empty-catch): both end in the notice.
    } catch (const std::bad_alloc&) { // NOLINT(bugprone-empty-catch)
    }
    session.console.notice("a limit left no room for the report's picture of the network");
    return std::nullopt;
}

} // namespace actimax::app
