#include "output/reach.hpp"

#include "output/numbers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace actimax::app {
namespace {

/// "62" for "62.00", as amounts of money are written elsewhere.
std::string without_padding(std::string number) {
    if (number.find('.') != std::string::npos && number.find('e') == std::string::npos) {
        number.erase(number.find_last_not_of('0') + 1);
        number.erase(number.find_last_not_of('.') + 1);
    }
    return number;
}

} // namespace

Interval added_to(double already, const Interval& value) {
    const auto beyond = [&](double total) { return std::max(0.0, total - already); };
    return {beyond(value.estimate), beyond(value.low), beyond(value.high)};
}

double added_ratio(const Solution& solution) {
    const Guarantee& guarantee = solution.guarantee;
    const double least = added_to(solution.already, solution.value).low;
    const double most = guarantee.optimum_at_most - solution.already;
    // A ratio of 1 says that no plan is better, however wide the interval.
    return guarantee.ratio >= 1 || most <= least ? 1 : least / most;
}

std::string outcome_summary(const Outcomes& outcomes) {
    if (static_cast<double>(outcomes.values.size()) * percentiles.front().share < 1) {
        return fmt::format("too few for percentiles; they ran from {} to {}",
                           figure(outcomes.values.front()), figure(outcomes.values.back()));
    }
    return fmt::format("9 in 10 single campaigns end between {} and {}, and half between {} and "
                       "{}; the median is {}",
                       figure(outcomes.quantile(0.05)), figure(outcomes.quantile(0.95)),
                       figure(outcomes.quantile(0.25)), figure(outcomes.quantile(0.75)),
                       figure(outcomes.quantile(0.5)));
}

std::string target_summary(const Solution& solution) {
    const TargetResult& target = solution.target.value();
    std::string text = fmt::format(
        "{} ({} of {}) is {}", figure(target.value), percent(target.value / solution.total, 1),
        figure(solution.total), target.reached ? "reached on average" : "not reached");
    if (std::isinf(target.budget_at_least)) {
        return text + "; no budget can reach it";
    }
    return target.budget_at_least > 0
               ? fmt::format("{}; no budget below {} can reach it{}", text, least_budget(target),
                             target.reached ? "" : ", and none was found that does")
               : text;
}

std::string least_budget(const TargetResult& target) {
    return without_padding(figure(target.budget_at_least, Round::down));
}

std::string share_reaching(const Outcomes& outcomes, double target) {
    return percent(outcomes.share_reaching(target), 0, Round::down);
}

std::string group_name(const GroupReach& group) {
    return group.group.empty() ? "(none)" : group.group;
}

Table group_table(std::span<const GroupReach> groups, const std::string& column, std::size_t most) {
    std::vector<std::size_t> shown(groups.size());
    std::iota(shown.begin(), shown.end(), 0);
    std::ranges::stable_sort(shown, std::greater{},
                             [&](std::size_t place) { return groups[place].size; });
    shown.resize(std::min(most, shown.size()));
    std::ranges::sort(shown);
    Table table{{column, "size", "active", "share"}};
    for (const std::size_t place : shown) {
        const GroupReach& group = groups[place];
        table.rows.push_back({group_name(group), grouped(group.size), figure(group.active),
                              percent(group.share, 1)});
    }
    return table;
}

Table plan_table(const Plan& plan, std::span<const std::string> names,
                 std::span<const double> contributions, std::size_t most) {
    Table table{{"action", "name", "amount", "contribution"}, 2};
    for (std::size_t place = 0; place < std::min(most, plan.size()); ++place) {
        table.rows.push_back({plan[place].action, names.empty() ? "" : names[place],
                              exact(plan[place].amount),
                              contributions.empty() ? "" : figure(contributions[place])});
    }
    if (!table.rows.empty()) {
        table.drop_empty_columns();
    }
    return table;
}

} // namespace actimax::app
