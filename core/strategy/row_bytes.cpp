#include "core/strategy/row_bytes.hpp"

#include <algorithm>

namespace actimax {
namespace {

std::string_view name_in(const std::string& row) {
    return row;
}

template <typename Row> std::string_view name_in(const Row& row) {
    return row.action;
}

template <typename Row> std::uint64_t bytes_with_names(const std::vector<Row>& rows) {
    // A short name lies in its string. A longer one has a block with a header and some padding.
    const std::size_t inline_bytes = std::string().capacity();
    constexpr std::size_t block_overhead = 24;
    std::uint64_t bytes = rows.size() * sizeof(Row);
    for (const Row& row : rows) {
        const std::size_t length = name_in(row).size();
        bytes += length > inline_bytes ? length + block_overhead : 0;
    }
    return bytes;
}

} // namespace

std::uint64_t bytes_of(const Plan& plan) {
    // Its spending alone and with the given plan's; the tries and the seeds.
    return bytes_with_names(plan) + plan.size() * 2 * (sizeof(Spending) + sizeof(Seed));
}

std::uint64_t bytes_of(const Campaign& campaign) {
    // For solving, for scoring, and the one that either works on.
    constexpr std::uint64_t copies = 3;
    return copies * ((campaign.audience ? campaign.audience->size() * sizeof(AudienceMember) : 0) +
                     bytes_with_names(campaign.costs) + campaign.active.size() * sizeof(NodeId) +
                     bytes_with_names(campaign.excluded) + bytes_with_names(campaign.included) +
                     (campaign.given ? bytes_with_names(*campaign.given) : 0));
}

std::uint64_t bytes_of_seeds(const Lattice& lattice) {
    // Above what solves took with 300,000 seeds: each contender of each standing has a list,
    // and the index lists every given action too.
    constexpr std::uint64_t seed_bytes = 200;
    constexpr std::uint64_t given_action_bytes = 140;
    const StrategyData& strategy = lattice.strategy();
    std::uint64_t further = 0;
    std::uint64_t most_further = 0;
    for (const Action& action : strategy.actions) {
        further += action.targets.size() - 1;
        most_further = std::max<std::uint64_t>(most_further, action.targets.size() - 1);
    }
    const std::uint64_t seeds =
        lattice.free_seeds().size() + std::min(further, most_further * lattice.steps());
    return seed_bytes * std::min<std::uint64_t>(seeds, strategy.graph.node_count()) +
           given_action_bytes * lattice.given().size();
}

} // namespace actimax
