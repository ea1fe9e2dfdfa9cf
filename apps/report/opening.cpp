#include "report/opening.hpp"

#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "request/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace actimax::app {
namespace {

std::string people_count(const std::string& number) {
    return number + (number == "1" ? " person" : " people");
}

/// The people who count, without their weights.
struct HeadCount {
    std::size_t all = 0;
    std::size_t already = 0;
    std::optional<double> reached{}; ///< Unless a limit left no room to count them.
    bool is_value = false;           ///< Whether the plan's value is that same number.
};

HeadCount count_heads(const Arguments& arguments, const Graph& graph, const Prospect& prospect,
                      const Reach& reach) {
    const Campaign& campaign = arguments.solve.campaign;
    const Evaluation& evaluation = reach.evaluation;
    HeadCount heads{.is_value = arguments.solve.objective == Objective::influence};
    std::vector<bool> counts(graph.node_count(), !campaign.audience);
    if (campaign.audience) {
        for (const auto [node, weight] : *campaign.audience) {
            counts[node] = weight > 0;
            heads.is_value &= weight == 0 || weight == 1;
        }
    }
    heads.all = campaign.audience ? member_count(*campaign.audience) : graph.node_count();
    if (heads.is_value) {
        heads.reached = prospect.value.estimate;
    } else if (!campaign.audience && evaluation.runs > 0) {
        heads.reached = evaluation.spread.estimate;
    } else if (reach.has_nodes && !evaluation.by_round.empty()) {
        heads.reached = 0;
        for (const NodeReach& node : evaluation.nodes) {
            *heads.reached += counts[node.node] ? node.active : 0;
        }
    }
    for (const NodeId node : campaign.active) {
        heads.already += counts[node] ? 1 : 0;
        counts[node] = false; // It may be listed twice.
    }
    return heads;
}

std::string spending_clause(const Arguments& arguments, const Prospect& prospect) {
    const std::size_t funded = funded_count(prospect.plan);
    const std::string opening =
        arguments.solve.campaign.given ? "On top of the earlier plan, spending" : "Spending";
    if (funded == 0) {
        return opening + " nothing";
    }
    return fmt::format("{} {:.10g} on {}", opening, prospect.spent,
                       arguments.has_strategy_file() ? counted(funded, "action")
                                                     : people_count(grouped(funded)));
}

std::string reach_clause(const Campaign& campaign, const HeadCount& heads, double reached) {
    const std::string deadline =
        campaign.rounds ? " within " + counted(*campaign.rounds, "round") : "";
    const std::string whole =
        fmt::format("in the {} ({})", campaign.audience ? "audience" : "network",
                    plain_share(reached / static_cast<double>(heads.all)));
    if (heads.already == 0) {
        return fmt::format("reaches about {} of the {} {}{}", plain_number(reached),
                           people_count(grouped(heads.all)), whole, deadline);
    }
    const double more = std::max(0.0, reached - static_cast<double>(heads.already));
    return fmt::format("adds {}{} to the {} already active, which makes {} of the {} {}",
                       more > 0 ? "about " + people_count(plain_number(more)) : "nobody", deadline,
                       grouped(heads.already), plain_number(reached), grouped(heads.all), whole);
}

std::string value_clause(const Arguments& arguments, const Prospect& prospect) {
    return fmt::format(
        "{} of about {}{}",
        arguments.solve.objective == Objective::activity ? "an activity" : "a weight",
        plain_number(prospect.value.estimate),
        prospect.total > 0
            ? " (" + plain_share(prospect.value.estimate / prospect.total) + " of the total)"
            : "");
}

std::string target_clause(const TargetValue& asked, const Prospect& prospect) {
    const TargetResult& target = *prospect.target;
    return fmt::format("{} the target of {}",
                       target.reached                       ? "on average meets"
                       : prospect.value.high < target.value ? "falls short of"
                                                            : "is not proved to meet",
                       asked.is_share ? fmt::format("{:.10g}%", 100 * asked.value)
                       : asked.value == std::floor(asked.value) ? plain_number(asked.value)
                                                                : exact(asked.value));
}

} // namespace

std::string opening_sentence(const Arguments& arguments, const Graph& graph,
                             const Prospect& prospect, const Reach& reach) {
    const HeadCount heads = count_heads(arguments, graph, prospect, reach);
    std::string sentence = spending_clause(arguments, prospect) + " ";
    if (heads.reached) {
        sentence += reach_clause(arguments.solve.campaign, heads, *heads.reached);
    }
    if (!heads.is_value) {
        sentence += (heads.reached ? ", for " : "leads to ") + value_clause(arguments, prospect);
    }
    if (prospect.target) {
        sentence += ", and " + target_clause(arguments.solve.target.value(), prospect);
    }
    return sentence + ".";
}

std::string plain_unit(const Arguments& arguments) {
    if (arguments.solve.objective == Objective::activity) {
        return "activity";
    }
    return counts_nodes(arguments) ? "people" : "audience weight";
}

std::string plain_share(double share) {
    if (share > 0.99 && share < 1) {
        return percent(share, 1, Round::down);
    }
    return plain_number(100 * share) + "%";
}

std::string plain_number(double value) {
    constexpr double most_whole = 1e15;
    if (value >= most_whole) {
        return figure(value);
    }
    return value >= 10 ? grouped(std::llround(value)) : fmt::format("{:.2g}", value);
}

} // namespace actimax::app
