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
           (campaign.given ? bytes_with_names(*campaign.given) : 0);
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
