#include "core/graph/graph_data.hpp"
#include "core/io/assembly/suspicious_labels.hpp"
#include "core/io/formats/plan.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/table_file.hpp"
#include "parallel/load/included.hpp"
#include "parallel/load/table_watch.hpp"

#include <actimax/load.hpp>
#include <actimax/rank.hpp>
#include <actimax/tables.hpp>

#include <fmt/format.h>

#include <cmath>
#include <ostream>

namespace actimax {
namespace {

/// Labels may start with a bracket too, so the first two marks decide.
bool is_json(Input& input) {
    std::string start(input.peek(256));
    std::erase_if(start, [](char c) { return is_blank(c) || is_line_end(c); });
    return is_one_of(start.substr(0, 2), {"{\"", "{}", "[{", "[]"});
}

/// Without an amount, the action is filled.
double settle_amount(const Strategy& strategy, std::string_view action,
                     std::optional<double> written) {
    // Three steps of 0.1 make a little more than a cap of 0.3.
    constexpr double rounding = 1e-9;
    const double amount = written ? *written : *strategy.full_amount(action);
    if (!written && std::isinf(amount)) {
        throw Fault("has no cap to be filled to; give it an amount");
    }
    if (!std::isfinite(amount) || amount < 0) {
        throw Fault(fmt::format("has the amount {}; an amount is finite and not negative", amount));
    }
    if (const double cap = *strategy.cap(action); amount > cap * (1 + rounding)) {
        throw Fault(fmt::format("has the amount {}, over its cap of {}; lower it", amount, cap));
    }
    return amount;
}

double settle_cost(std::string_view /*action*/, std::optional<double> written) {
    const double cost = written.value_or(1);
    if (!std::isfinite(cost) || cost <= 0) {
        throw Fault(fmt::format("has the cost {}; a cost is finite and above 0", cost));
    }
    return cost;
}

double settle_weight(std::string_view /*node*/, std::optional<double> written) {
    const double weight = written.value_or(1);
    if (!std::isfinite(weight) || weight < 0) {
        throw Fault(fmt::format("has the weight {}; a weight is finite and not negative", weight));
    }
    return weight;
}

Message unknown_action(const Graph& graph, std::string_view action) {
    if (graph.find(action)) {
        return "is a node, but no action; name the actions as " + mention("strategy") + " does";
    }
    return "is an unknown node or action" + spelling_hint(action, graph.data().labels) +
           "; check that the file belongs to this graph and " + mention("strategy");
}

Message unknown_node(const Graph& graph, std::string_view label) {
    return "is an unknown node" + spelling_hint(label, graph.data().labels) +
           "; write its label as the graph has it";
}

Ledger ledger_in(Input& input, const LedgerKind& kind, const TableReading& reading,
                 std::vector<std::string>* notices) {
    std::vector<std::string> unheard;
    std::vector<std::string>& doubts = notices != nullptr ? *notices : unheard;
    return reading.csv || kind.bare.empty()
               ? read_ledger_table(input, kind, doubts, reading.csv.has_value())
               : read_ledger(input, kind, doubts);
}

/// Allocations or costs.
template <typename Item> std::vector<Item> items_of(Ledger ledger) {
    std::vector<Item> items;
    items.reserve(ledger.size());
    for (LedgerEntry& entry : ledger) {
        items.push_back({std::move(entry.name), entry.number});
    }
    return items;
}

Ledger entries_of_plan(const std::string& path, const Strategy& strategy,
                       std::vector<std::string>* notices, const TableReading& reading) {
    TableWatch watch(reading.control, strategy, "reading the plan");
    const LedgerKind kind{
        .title = "plan",
        .name = "action",
        .number = "amount",
        .bare = "seed",
        .if_unknown = std::bind_front(unknown_action, strategy.graph()),
        .knows = [&](std::string_view action) { return strategy.cap(action).has_value(); },
        .settle = std::bind_front(settle_amount, std::cref(strategy)),
        .charge = watch.charge()};
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        if (is_json(input)) {
            std::map<std::string, std::string> unheard;
            return read_plan_json(input, kind,
                                  reading.recorded != nullptr ? *reading.recorded : unheard);
        }
        watch.charge_look_ahead(input);
        return ledger_in(input, kind, reading, notices);
    });
}

/// `headings` are those of a column that says yes or no, also after "is" or "has".
std::vector<std::string> roster_in(const std::string& path, LedgerKind kind,
                                   std::initializer_list<std::string_view> headings,
                                   TableWatch& watch, std::vector<std::string>* notices,
                                   const TableReading& reading) {
    kind.settle = [](std::string_view, std::optional<double>) { return 1.0; };
    kind.charge = watch.charge();
    kind.heads_rows = [&](std::string_view heading) {
        const std::string plain = plain_name(heading);
        return std::ranges::any_of(headings, [&](std::string_view word) {
            return plain.ends_with(word) &&
                   is_one_of(plain.substr(0, plain.size() - word.size()), {"", "is", "has"});
        });
    };
    kind.is_roster = true;
    std::vector<std::string> unheard;
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        watch.charge_look_ahead(input);
        return read_roster(input, kind, notices != nullptr ? *notices : unheard,
                           reading.csv.has_value());
    });
}

} // namespace

Strategy load_strategy(const std::string& path, const Graph& graph, const TableReading& reading) {
    TableWatch watch(reading.control, graph, "reading the strategy");
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        return Strategy::independent(graph, read_strategy_table(input, graph, watch.charge()));
    });
}

Plan load_plan(const std::string& path, const Strategy& strategy) {
    std::vector<std::string> notices;
    return load_plan_with_notices(path, strategy, notices);
}

Plan load_plan_with_notices(const std::string& path, const Strategy& strategy,
                            std::vector<std::string>& notices, const TableReading& reading) {
    return items_of<Allocation>(entries_of_plan(path, strategy, &notices, reading));
}

Plan load_included(const std::string& path, const Strategy& strategy, const SolveOptions& options,
                   std::vector<std::string>* notices, const TableReading& reading) {
    Ledger ledger = entries_of_plan(path, strategy, notices, reading);
    blaming(source_name(path), [&] {
        check_allowed(ledger, strategy, options.campaign);
        check_affordable(ledger, options);
    });
    return items_of<Allocation>(std::move(ledger));
}

std::vector<NodeId> load_active(const std::string& path, const Graph& graph,
                                std::vector<std::string>* notices, const TableReading& reading) {
    TableWatch watch(reading.control, graph, "reading the active nodes");
    const std::vector<std::string> labels =
        roster_in(path,
                  {.title = "active list",
                   .name = "node",
                   .number = "active",
                   .bare = "node",
                   .if_unknown = std::bind_front(unknown_node, graph),
                   .knows = [&](std::string_view label) { return graph.find(label).has_value(); }},
                  {"active", "activated", "joined", "adopted", "converted", "infected"}, watch,
                  notices, reading);
    std::vector<NodeId> nodes(labels.size());
    std::ranges::transform(labels, nodes.begin(),
                           [&](const std::string& label) { return *graph.find(label); });
    return nodes;
}

std::vector<std::string> load_excluded(const std::string& path, const Strategy& strategy,
                                       std::vector<std::string>* notices,
                                       const TableReading& reading) {
    TableWatch watch(reading.control, strategy, "reading the excluded actions");
    return roster_in(
        path,
        {.title = "exclusion list",
         .name = "action",
         .number = "exclude",
         .bare = "name",
         .if_unknown = std::bind_front(unknown_action, strategy.graph()),
         .knows = [&](std::string_view action) { return strategy.cap(action).has_value(); }},
        {"exclude", "excluded", "blocked", "optout", "optedout", "donotcontact"}, watch, notices,
        reading);
}

std::vector<ActionCost> load_costs(const std::string& path, const Strategy& strategy,
                                   std::vector<std::string>* notices, const TableReading& reading) {
    TableWatch watch(reading.control, strategy, "reading the costs");
    const LedgerKind kind{
        .title = "table of costs",
        .name = "action",
        .number = "cost",
        .if_unknown = std::bind_front(unknown_action, strategy.graph()),
        .knows = [&](std::string_view action) { return strategy.cap(action).has_value(); },
        .settle = settle_cost,
        .charge = watch.charge()};
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        return items_of<ActionCost>(ledger_in(input, kind, reading, notices));
    });
}

std::vector<AudienceMember> load_audience(const std::string& path, const Graph& graph,
                                          std::vector<std::string>* notices,
                                          const TableReading& reading) {
    TableWatch watch(reading.control, graph, "reading the audience");
    const LedgerKind kind{
        .title = "audience",
        .name = "node",
        .number = "weight",
        .bare = "member",
        .if_unknown = std::bind_front(unknown_node, graph),
        .knows = [&](std::string_view label) { return graph.find(label).has_value(); },
        .settle = settle_weight,
        .charge = watch.charge()};
    return blaming(source_name(path), [&] {
        Input input = watch.open(path, reading);
        watch.charge_look_ahead(input);
        const Ledger ledger = ledger_in(input, kind, reading, notices);
        if (std::ranges::none_of(ledger,
                                 [](const LedgerEntry& entry) { return entry.number > 0; })) {
            throw Fault(ledger.empty() ? 1 : ledger.back().line,
                        "the audience ends without a weight above 0, and leaves nothing to gain; "
                        "give a node some weight");
        }
        std::vector<AudienceMember> audience;
        audience.reserve(ledger.size());
        for (const LedgerEntry& entry : ledger) {
            audience.push_back({*graph.find(entry.name), entry.number});
        }
        return audience;
    });
}

void write_plan(const Plan& plan, std::ostream& out) {
    out << "action,amount\n";
    for (const Allocation& allocation : plan) {
        out << fmt::format("{},{}\n", safe_field(allocation.action), allocation.amount);
    }
}

void write_nodes(std::span<const NodeReach> nodes, const Graph& graph, std::ostream& out) {
    out << "node,seeded,active,round\n";
    for (const auto& [node, seeded, active, round] : nodes) {
        out << fmt::format("{},{},{},{}\n", safe_field(graph.label(node)), seeded, active, round);
    }
}

void write_ranking(std::span<const NodeSpread> nodes, const Graph& graph, std::ostream& out) {
    out << "node,spread,standard_error\n";
    for (const auto& [node, spread, error] : nodes) {
        out << fmt::format("{},{},{}\n", safe_field(graph.label(node)), spread, error);
    }
}

} // namespace actimax
