#include "request/campaign.hpp"

#include <actimax/tables.hpp>

#include <algorithm>

namespace actimax::app {

std::vector<Message> read_campaign(Arguments& arguments, const Strategy& strategy,
                                   const std::function<TableReading()>& reading) {
    Campaign& campaign = arguments.solve.campaign;
    std::vector<std::string> doubts;
    if (!arguments.audience.empty()) {
        campaign.audience = load_audience(arguments.audience, strategy.graph(), &doubts, reading());
    }
    if (!arguments.costs.empty()) {
        campaign.costs = load_costs(arguments.costs, strategy, &doubts, reading());
    }
    std::vector<Message> notices(doubts.begin(), doubts.end());
    if (!arguments.given.empty()) {
        doubts.clear();
        campaign.given = load_plan_with_notices(arguments.given, strategy, doubts, reading());
        for (const std::string& doubt : doubts) {
            notices.push_back(mention("given") + ": " + doubt);
        }
    }
    arguments.evaluate.campaign = campaign;
    return notices;
}

std::size_t member_count(const std::vector<AudienceMember>& audience) {
    return std::ranges::count_if(audience,
                                 [](const AudienceMember& member) { return member.weight > 0; });
}

std::size_t funded_count(const Plan& plan) {
    return std::ranges::count_if(
        plan, [](const Allocation& allocation) { return allocation.amount > 0; });
}

} // namespace actimax::app
