#include "report/rivals.hpp"

#include "output/numbers.hpp"
#include "output/summaries.hpp"
#include "report/opening.hpp"

#include <fmt/format.h>

#include <cmath>

namespace actimax::app {
namespace {

/// The normal law's 95%. Shared runs only make a difference less noisy than its two errors say.
constexpr double errors_of_noise = 1.96;

std::string rule_of(Baseline baseline) {
    switch (baseline) {
    case Baseline::degree:
        return "the best connected, each in full";
    case Baseline::random:
        return "people at random";
    case Baseline::degree_tuned:
        return "the best connected";
    case Baseline::degree_discount:
        return "the best connected, less their overlap";
    case Baseline::pagerank:
        return "the highest in PageRank";
    case Baseline::k_shell:
        return "the innermost core";
    case Baseline::voterank:
        return "the highest in VoteRank";
    }
    return {};
}

double noise_between(const Estimate& a, const Estimate& b) {
    return errors_of_noise * std::hypot(a.standard_error, b.standard_error);
}

/// `start` is what there is without any new plan.
std::string lead_verdict(const Rivals& rivals, double start, const std::string& unit) {
    const Rivals::Rival& best = rivals.scored.front();
    const std::string rule = fmt::format(
        "{} ({})", rivals.scored.size() > 1 ? "the strongest simple rule" : "a simple rule",
        word(best.baseline));
    if (best.is_same_plan) {
        return "There is no lead: " + rule + " gives the same plan.";
    }
    const double lead = rivals.own.estimate - best.value.estimate;
    const double noise = noise_between(rivals.own, best.value);
    if (std::abs(lead) <= noise) {
        return fmt::format("There is no clear lead over {}: {}.", rule,
                           lead == 0
                               ? "the two score the same"
                               : fmt::format("the plan is {} {}, which is within the noise "
                                             "of {}",
                                             plain_number(std::abs(lead)),
                                             lead > 0 ? "ahead" : "behind", plain_number(noise)));
    }
    const double gain = best.value.estimate - start;
    return fmt::format("{} {} by {} {}{}.",
                       lead > 0 ? "The plan leads" : "There is no lead: the plan trails", rule,
                       plain_number(std::abs(lead)), unit,
                       gain > 0 ? fmt::format(", or {}{}", plain_share(std::abs(lead) / gain),
                                              start > 0 ? " of what that rule adds" : "")
                                : "");
}

} // namespace

Page::Figure lead_figure(const Rivals& rivals, const Solution& solution,
                         const Arguments& arguments) {
    const double start = solution.given ? solution.given->estimate : solution.already;
    const std::string unit = plain_unit(arguments);
    const auto bar = [&](const std::string& name, const Estimate& value, bool is_own) {
        const double added = std::max(0.0, value.estimate - start);
        return Bar{name, added, figure(added), is_own ? std::optional(0) : std::nullopt};
    };
    BarChart chart{"The lead over simple rules",
                   lead_verdict(rivals, start, (counts_nodes(arguments) ? "" : "in ") + unit),
                   start > 0 ? unit + " added" : unit,
                   {bar("this plan", rivals.own, true)}};
    Table table{{"rule", "funds", start > 0 ? "adds" : "value", "the plan's lead"}, 2};
    table.rows.push_back({"this plan", "", chart.bars.front().text, ""});
    for (const auto& [baseline, value, is_same_plan] : rivals.scored) {
        const double lead = rivals.own.estimate - value.estimate;
        chart.bars.push_back(bar(word(baseline), value, false));
        table.rows.push_back(
            {word(baseline), rule_of(baseline), chart.bars.back().text,
             is_same_plan
                 ? "same plan"
                 : fmt::format("{}{} ± {}", lead < 0 ? "−" : "", plain_number(std::abs(lead)),
                               plain_number(noise_between(rivals.own, value)))});
    }
    return {chart.draw("lead"),
            fmt::format("Each rule gets the same {:.10g} to spend, and all plans are scored on the "
                        "same {}. The noise is an approximate 95% interval.{}",
                        solution.spent, counted(rivals.runs, "simulated campaign"),
                        rivals.is_cut_short ? " A limit left no room for the other rules."
                        : rivals.scored.size() == 1
                            ? " At this size only one rule is tried, and another may be "
                              "stronger; compare tries them all."
                            : ""),
            table};
}

} // namespace actimax::app
