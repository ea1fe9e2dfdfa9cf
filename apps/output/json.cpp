#include "output/json.hpp"

#include "output/escape.hpp"
#include "request/campaign.hpp"

#include <nlohmann/json.hpp>

namespace actimax::app {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

std::string document(const Json& fields) {
    Json whole{{"format", format_version}};
    whole.update(fields);
    return printable_lines(whole.dump(2, ' ', false, Json::error_handler_t::replace)) + "\n";
}

template <typename Value> Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

template <typename Items, typename Convert> Json array_of(const Items& items, Convert convert) {
    Json array = Json::array();
    for (const auto& item : items) {
        array.push_back(convert(item));
    }
    return array;
}

Json of(const GraphSummary& graph) {
    return {{"nodes", graph.nodes},
            {"arcs", graph.arcs},
            {"total_activity", graph.total_activity},
            {"self_loops_dropped", graph.info.self_loops_dropped},
            {"repeats_merged", graph.info.repeats_merged},
            {"fingerprint", graph.info.fingerprint}};
}

Json of(const Graph& graph) {
    return of(summary_of(graph));
}

Json of(const Plan& plan) {
    return array_of(plan, [](const Allocation& allocation) {
        return Json{{"action", allocation.action}, {"amount", allocation.amount}};
    });
}

Json of(const Interval& value) {
    return {{"estimate", value.estimate}, {"low", value.low}, {"high", value.high}};
}

Json of(const Estimate& value) {
    Json json = of(static_cast<const Interval&>(value));
    json["standard_error"] = value.standard_error;
    return json;
}

Json of(const Guarantee& guarantee) {
    return {{"ratio", guarantee.ratio},
            {"optimum_at_most", guarantee.optimum_at_most},
            {"confidence", guarantee.confidence}};
}

Json of(const Seconds& seconds) {
    Json json;
    for (const Phase& phase : phases) {
        json[phase.name] = seconds.*phase.seconds;
    }
    json["total"] = seconds.total;
    return json;
}

Json of(const Run& run) {
    return {{"threads", run.threads}, {"peak_bytes", run.peak_bytes}, {"seconds", of(run.seconds)}};
}

Json samples_of(const Solution& solution) {
    return {{"drawn", solution.samples_drawn}, {"entries", solution.sample_entries}};
}

/// A command's own settings, followed by those that all problems have.
Json settings(Json own, const Arguments& arguments, double delta) {
    const auto& [audience, costs, given, rounds] = arguments.solve.campaign;
    own.update({{"model", word(arguments.solve.model)},
                {"probability", arguments.load.probability},
                {"activity", arguments.load.activity},
                {"strategy", arguments.has_strategy_file() ? "file" : arguments.strategy},
                {"objective", word(arguments.solve.objective)},
                {"audience", audience ? Json{{"nodes", member_count(*audience)}} : Json()},
                {"costs", costs.empty() ? Json() : Json{{"actions", costs.size()}}},
                {"given", given ? Json{{"actions", funded_count(*given)}} : Json()},
                {"rounds", or_null(rounds)},
                {"ell", arguments.solve.ell},
                {"delta", delta},
                {"seed", arguments.solve.seed}});
    return own;
}

Json solver_settings(Json own, const Arguments& arguments, double step, double delta) {
    own.update({{"step", step},
                {"method", word(arguments.solve.method)},
                {"epsilon", arguments.solve.epsilon},
                {"samples", or_null(arguments.solve.samples)}});
    return settings(std::move(own), arguments, delta);
}

Json solve_settings(const Arguments& arguments, const Solution& solution) {
    return solver_settings(
        {{"budget", arguments.solve.budget}, {"ratio", or_null(arguments.solve.ratio)}}, arguments,
        solution.step, solution.delta);
}

Json of(const ComparisonRow& row) {
    const Proof proof = row.proof.value_or(Proof{});
    Json json{{"budget", row.budget},        {"algorithm", row.algorithm},
              {"value", row.value.estimate}, {"low", row.value.low},
              {"high", row.value.high},      {"standard_error", row.value.standard_error}};
    Json proved{{"lower_bound", proof.lower_bound}, {"upper_bound", proof.upper_bound}};
    proved.update(of(proof.guarantee));
    proved["stopped_by"] = word(proof.stopped_by);
    for (const auto& entry : proved.items()) {
        json[entry.key()] = row.proof ? entry.value() : Json();
    }
    return json;
}

Json of(const ScalingRow& row, const Scaling& scaling) {
    Json by_phase;
    for (const auto& [name, phase] : phases_and_sums) {
        by_phase[name] = row.median.*phase == 0
                             ? Json()
                             : Json{{"median", row.median.*phase},
                                    {"fastest", row.fastest.*phase},
                                    {"slowest", row.slowest.*phase},
                                    {"samples_per_second", scaling.throughput(row, phase)},
                                    {"speedup", scaling.speedup(row, phase)},
                                    {"efficiency", scaling.efficiency(row, phase)}};
    }
    return {{"threads", row.threads},
            {"oversubscribed", scaling.is_oversubscribed(row)},
            {"repeats", row.repeats},
            {"seconds", of(row.median)},
            {"samples_per_second", scaling.throughput(row, &Seconds::solve)},
            {"speedup", scaling.speedup(row, &Seconds::total)},
            {"efficiency", scaling.efficiency(row, &Seconds::total)},
            {"serial_share", row.serial_share},
            {"phases", by_phase}};
}

} // namespace

std::string solve_json(const Arguments& arguments, const Graph& graph, const Solution& solution,
                       const Run& run) {
    const Json candidates = array_of(solution.candidates, [](const Candidate& candidate) {
        return Json{{"name", candidate.name},
                    {"plan", of(candidate.plan)},
                    {"value", candidate.value},
                    {"lower_bound", candidate.lower_bound},
                    {"upper_bound", candidate.upper_bound}};
    });
    const Json steps = array_of(solution.steps, [](const PlanStep& step) {
        return Json{{"action", step.action}, {"spent", step.spent}, {"value", step.value}};
    });
    return document({{"graph", of(graph)},
                     {"settings", solve_settings(arguments, solution)},
                     {"plan", of(solution.plan)},
                     {"spent", solution.spent},
                     {"value", of(solution.value)},
                     {"guarantee", of(solution.guarantee)},
                     {"given", solution.given ? of(*solution.given) : Json()},
                     {"steps", steps},
                     {"candidates", candidates},
                     {"chosen", solution.candidates.at(solution.chosen).name},
                     {"samples", samples_of(solution)},
                     {"stopped_by", word(solution.stopped_by)},
                     {"run", of(run)}});
}

std::string evaluate_json(const Arguments& arguments, const Graph& graph,
                          const Evaluation& evaluation, const Run& run) {
    const EvaluateOptions& options = arguments.evaluate;
    const Json own{{"runs", options.gamma ? Json() : Json(options.runs)},
                   {"gamma", or_null(options.gamma)}};
    const Json by_round = array_of(evaluation.by_round, [](const RoundTotal& total) {
        return Json{{"round", total.round}, {"spread", total.spread}, {"value", total.value}};
    });
    return document({{"graph", of(graph)},
                     {"settings", settings(own, arguments, evaluation.delta)},
                     {"runs", evaluation.runs},
                     {"spent", evaluation.spent},
                     {"value", of(evaluation.value)},
                     {"spread", of(evaluation.spread)},
                     {"by_round", by_round},
                     {"approximate", !options.gamma},
                     {"stopped_by", word(evaluation.stopped_by)},
                     {"run", of(run)}});
}

std::string compare_json(const Arguments& arguments, const Graph& graph,
                         const Comparison& comparison) {
    const Json own{{"budgets", arguments.budgets}, {"runs", arguments.evaluate.runs}};
    return document(
        {{"graph", of(graph)},
         {"settings", solver_settings(own, arguments, comparison.step, comparison.delta)},
         {"rows", array_of(comparison.rows, [](const ComparisonRow& row) { return of(row); })},
         {"stopped_by", word(comparison.stopped_by)},
         {"run", of(comparison.run)}});
}

std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    return document(
        {{"graph", of(graph)},
         {"settings", solve_settings(arguments, scaling.solution)},
         {"identical", scaling.identical},
         {"samples", samples_of(scaling.solution)},
         {"rows", array_of(scaling.rows, [&](const ScalingRow& row) { return of(row, scaling); })},
         {"stopped_by", word(scaling.stopped_by)},
         {"run", {{"cores", scaling.cores}}}});
}

std::string info_json(const GraphSummary& graph, const Run& run) {
    const GraphInfo& info = graph.info;
    Json about_run = of(run);
    about_run["source"] = info.source;
    about_run["notices"] = info.notices;
    return document({{"graph", of(graph)},
                     {"input",
                      {{"format", info.format},
                       {"compression", info.compression.empty() ? Json() : Json(info.compression)},
                       {"undirected", info.undirected},
                       {"columns", info.columns}}},
                     {"run", about_run}});
}

std::string generate_json(const GenerateOptions& options, const Run& run) {
    return document({{"settings",
                      {{"nodes", options.nodes},
                       {"arcs", options.arcs},
                       {"undirected", options.undirected},
                       {"exponent", options.exponent},
                       {"seed", options.seed},
                       {"degrees", word(options.degrees)},
                       {"sigma", options.sigma},
                       {"max_degree", options.max_degree ? Json(*options.max_degree) : Json()}}},
                     {"run", of(run)}});
}

std::string datasets_json(std::span<const DatasetRecord> datasets) {
    const Json entries = array_of(datasets, [](const DatasetRecord& dataset) {
        return Json{{"name", dataset.name},       {"direction", dataset.direction},
                    {"nodes", dataset.nodes},     {"edges", dataset.edges},
                    {"address", dataset.address}, {"path", dataset.path},
                    {"cached", dataset.cached}};
    });
    return document({{"datasets", entries}});
}

} // namespace actimax::app
