#include "commands/holdings.hpp"

namespace actimax::app {
namespace {

template <typename Row> std::uint64_t bytes_with_names(const std::vector<Row>& rows) {
    std::uint64_t bytes = rows.size() * sizeof(Row);
    for (const Row& row : rows) {
        bytes += row.action.capacity();
    }
    return bytes;
}

} // namespace

std::uint64_t bytes_of(const Campaign& campaign) {
    return (campaign.audience ? campaign.audience->size() * sizeof(AudienceMember) : 0) +
           bytes_with_names(campaign.costs) +
           (campaign.given ? bytes_with_names(*campaign.given) : 0) +
           campaign.active.size() * sizeof(NodeId) +
           campaign.excluded.size() * sizeof(std::string) + bytes_with_names(campaign.included);
}

std::uint64_t bytes_of(const Graph& graph, const LoadOptions& options) {
    const auto by_arc = [](const std::string& rule) {
        return rule.find(':') != std::string::npos ? sizeof(double) : 0;
    };
    // A label and an offset for each node.
    return 2 * sizeof(std::uint64_t) * graph.node_count() +
           graph.arc_count() *
               (sizeof(NodeId) + by_arc(options.probability) + by_arc(options.activity));
}

std::uint64_t bytes_beside_plan(const Solution& solution) {
    // The order has the steps' names again.
    std::uint64_t bytes = 2 * bytes_with_names(solution.steps);
    for (const Candidate& candidate : solution.candidates) {
        bytes += bytes_with_names(candidate.plan);
    }
    return bytes;
}

} // namespace actimax::app
