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
    if (!arguments.active.empty()) {
        campaign.active = load_active(arguments.active, strategy.graph(), &doubts, reading());
    }
    if (!arguments.exclude.empty()) {
        campaign.excluded = load_excluded(arguments.exclude, strategy, &doubts, reading());
    }
    if (!arguments.people_file.empty()) {
        arguments.people = load_people(arguments.people_file, strategy.graph(), arguments.group_by,
                                       &doubts, reading());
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

std::uint64_t bytes_of_people(const People& people) {
    constexpr std::size_t heap_overhead = 16;
    // The reader's copy leaves a hole in the heap, and a result has the third.
    constexpr std::size_t copies_of_group = 3;
    std::uint64_t bytes = people.group_of.size() * sizeof(std::uint32_t);
    for (const std::string& name : people.names) {
        bytes += sizeof(std::string) + heap_overhead + name.size();
    }
    for (const std::string& group : people.groups) {
        bytes += copies_of_group * (sizeof(GroupReach) + heap_overhead + group.size());
    }
    return bytes;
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
