#include "report/plan_figures.hpp"

#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/network_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace actimax::app {
namespace {

// What one screen holds, and what a browser lays out without a wait.
constexpr std::size_t most_bars = 25;
constexpr std::size_t most_table_rows = 5000;

/// The places of the `most` largest of `count` items, the largest first.
template <typename Size>
std::vector<std::size_t> largest_places(std::size_t count, std::size_t most, Size size) {
    std::vector<std::size_t> places(count);
    std::iota(places.begin(), places.end(), 0);
    const auto end = places.begin() + static_cast<std::ptrdiff_t>(std::min(count, most));
    std::ranges::partial_sort(places, end, {},
                              [&](std::size_t place) { return std::pair(-size(place), place); });
    places.erase(end, places.end());
    return places;
}

std::string mean_caption(const Arguments& arguments, const Prospect& prospect) {
    std::string caption = fmt::format("The mean over very many campaigns is {} ({}).",
                                      figure(prospect.value.estimate), range(prospect.value));
    if (!arguments.solve.campaign.active.empty()) {
        const Interval added = added_to(prospect.already, prospect.value);
        caption += fmt::format(" Those who are active already are worth {} of that, and {} ({}) is "
                               "added.",
                               figure(prospect.already), figure(added.estimate), range(added));
    }
    return caption;
}

Page::Figure outcomes_figure(const Arguments& arguments, const Prospect& prospect,
                             const Outcomes& outcomes) {
    const std::string low = plain_number(outcomes.quantile(percentiles.front().share));
    const std::string high = plain_number(outcomes.quantile(percentiles.back().share));
    Histogram chart{"How a single campaign may turn out",
                    fmt::format("{} {}.",
                                outcomes.values.front() == outcomes.values.back()
                                    ? "Every simulated campaign ends at " + low
                                : low == high ? "At least nine in ten end at " + low
                                              : "Nine in ten end between " + low + " and " + high,
                                (counts_nodes(arguments) ? "" : "in ") + plain_unit(arguments)),
                    plain_unit(arguments), "% of campaigns", outcomes.values};
    if (prospect.target) {
        chart.target = prospect.target->value;
        chart.subtitle +=
            fmt::format(" {} reach the target of {}.", share_reaching(outcomes, *chart.target),
                        figure(*chart.target));
    }
    Page::Figure made{chart.draw("outcomes"),
                      fmt::format("From {}. {}",
                                  counted(outcomes.values.size(), "simulated campaign"),
                                  mean_caption(arguments, prospect))};
    if (!made.drawing.name.empty()) {
        made.table = {{}, 0, {Table::Row()}};
        for (const Percentile& percentile : percentiles) {
            made.table.header.push_back(fmt::format("{:g}th", 100 * percentile.share));
            made.table.rows[0].push_back(figure(outcomes.quantile(percentile.share)));
        }
        made.table.header.front() += " percentile";
    }
    return made;
}

/// The largest groups in their order, without those in which a few people would decide.
std::vector<GroupReach> charted_groups(std::span<const GroupReach> groups, std::size_t people) {
    constexpr std::size_t parts = 100; // A judgement: a group of 1% is still worth a look.
    std::vector<std::size_t> places =
        largest_places(groups.size(), most_bars,
                       [&](std::size_t place) { return static_cast<double>(groups[place].size); });
    const auto is_small = [&](std::size_t place) { return parts * groups[place].size < people; };
    if (places.size() > 1 && !is_small(places[1])) {
        std::erase_if(places, is_small);
    }
    std::ranges::sort(places);
    std::vector<GroupReach> charted;
    std::ranges::transform(places, std::back_inserter(charted),
                           [&](std::size_t place) { return groups[place]; });
    return charted;
}

Page::Figure groups_figure(std::span<const GroupReach> groups, const std::string& column,
                           std::size_t people) {
    const std::vector<GroupReach> charted = charted_groups(groups, people);
    const auto [least, most] = std::ranges::minmax(charted, {}, &GroupReach::share);
    const std::string among = charted.size() < groups.size()
                                  ? fmt::format("Among the {} largest of {} groups, it",
                                                charted.size(), grouped(groups.size()))
                                  : "It";
    BarChart chart{"Reach by " + column,
                   fmt::format("{} is lowest for {} ({}) and highest for {} ({}).", among,
                               column + " " + group_name(least), plain_share(least.share),
                               column + " " + group_name(most), plain_share(most.share)),
                   "% of the group"};
    for (const GroupReach& group : charted) {
        chart.bars.push_back({group_name(group), 100 * group.share,
                              plain_share(group.share) + " of " + grouped(group.size)});
    }
    Drawing drawing = chart.draw("groups");
    if (drawing.name.empty()) {
        drawing.subtitle = fmt::format("{} is even, at about {}.", among, plain_share(most.share));
    }
    return {
        drawing,
        fmt::format("Each share is a mean over the simulated campaigns. The table has {} groups.",
                    groups.size() > most_table_rows ? "the " + grouped(most_table_rows) + " largest"
                                                    : "all"),
        group_table(groups, column, most_table_rows)};
}

void add_costs(Table& table, const Plan& plan, std::span<const ActionCost> costs) {
    std::unordered_map<std::string_view, std::size_t> rows;
    const std::size_t column = table.header.size();
    table.header.insert(table.header.end(), {"cost of a unit", "spent"});
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        rows[plan[row].action] = row;
        table.rows[row].insert(table.rows[row].end(), {"1", exact(plan[row].amount)});
    }
    for (const auto& [action, cost] : costs) {
        if (const auto row = rows.find(action); row != rows.end()) {
            Table::Row& cells = table.rows[row->second];
            cells[column] = exact(cost);
            cells[column + 1] = fmt::format("{:.10g}", cost * plan[row->second].amount);
        }
    }
}

} // namespace

Page opening_page(const Arguments& arguments, const Graph& graph, const Prospect& prospect,
                  const Reach& reach, StoppedBy stopped_by) {
    Page page{.opening = opening_sentence(arguments, graph, prospect, reach),
              .closing = heading_lines(arguments, graph, StoppedBy::converged)};
    if (const std::string early = early_end(stopped_by); !early.empty()) {
        page.lines.push_back("The work was " + early + ".");
    }
    if (reach.has_outcomes()) {
        page.figures.push_back(outcomes_figure(arguments, prospect, reach.evaluation.outcomes));
    } else {
        page.lines.push_back(mean_caption(arguments, prospect) +
                             " A limit left no room to simulate single campaigns.");
    }
    if (!reach.groups.empty()) {
        page.figures.push_back(groups_figure(reach.groups, arguments.group_by, graph.node_count()));
    } else if (!arguments.group_by.empty()) {
        page.lines.emplace_back("A limit left no room for the groups.");
    }
    return page;
}

Page::Figure funding_figure(const Arguments& arguments, const Plan& plan,
                            std::span<const std::string> names,
                            std::span<const double> contributions) {
    const bool by_amount = contributions.empty();
    const auto size = [&](std::size_t place) {
        return by_amount ? plan[place].amount : contributions[place];
    };
    const auto [least, most] = std::ranges::minmax(plan, {}, &Allocation::amount);
    BarChart chart{std::string(arguments.has_strategy_file() ? "What" : "Who") + " is funded",
                   plan.size() == 1
                       ? fmt::format("There is one, with an amount of {}.", most.amount)
                   : least.amount == most.amount
                       ? fmt::format("Each of the {} gets {}.", grouped(plan.size()), most.amount)
                       : fmt::format("The {} amounts run from {} to {}.", grouped(plan.size()),
                                     least.amount, most.amount),
                   by_amount ? "amount" : "contribution (" + plain_unit(arguments) + ")"};
    Plan listed;
    std::vector<std::string> listed_names;
    std::vector<double> listed_contributions;
    for (const std::size_t place : largest_places(plan.size(), most_table_rows, size)) {
        listed.push_back(plan[place]);
        listed_names.push_back(names.empty() ? "" : names[place]);
        if (!by_amount) {
            listed_contributions.push_back(contributions[place]);
        }
        if (chart.bars.size() < most_bars) {
            chart.bars.push_back(
                {listed_names.back().empty() ? plan[place].action : listed_names.back(),
                 size(place), by_amount ? exact(size(place)) : figure(size(place))});
        }
    }
    Page::Figure made{chart.draw(by_amount ? "allocation" : "contributions"),
                      by_amount ? ""
                                : "A contribution estimates what is lost if that one alone is "
                                  "dropped, so they need not add up to the plan's value. ",
                      plan_table(listed, listed_names, listed_contributions, most_table_rows)};
    if (plan.size() > most_bars && !made.drawing.name.empty()) {
        made.caption += fmt::format("The chart has the largest {}. ", most_bars);
    }
    made.caption += plan.size() > most_table_rows
                        ? fmt::format("The table has the largest {}.", grouped(most_table_rows))
                        : "The table has the whole plan.";
    if (const std::vector<ActionCost>& costs = arguments.solve.campaign.costs; !costs.empty()) {
        add_costs(made.table, listed, costs);
    }
    return made;
}

void add_notices(Page& page, std::span<const std::string> notices) {
    for (const std::string& notice : notices) {
        page.lines.push_back("Note: " + notice + ".");
    }
}

void add_network(Page& page, const std::optional<Network>& network, const Arguments& arguments,
                 const Graph& graph) {
    if (!network) {
        page.lines.emplace_back("A limit left no room for the picture of the network.");
    } else if (!network->vertices.empty()) {
        page.figures.push_back(network_figure(*network, graph));
        if (!arguments.solve.campaign.active.empty()) {
            page.figures.back().caption +=
                " Those who are active already are left out, since they win nobody more.";
        }
    }
}

} // namespace actimax::app
