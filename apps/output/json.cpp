#include "output/json.hpp"

#include "output/content.hpp"
#include "output/json_writer.hpp"
#include "request/campaign.hpp"

#include <cmath>

namespace actimax::app {
namespace {

constexpr unsigned format_version = 1;

using Fields = std::function<void(JsonWriter&)>;

void write_document(std::ostream& out, const Fields& fields) {
    JsonWriter json(out);
    json.put([&] {
        json.field("format", format_version);
        fields(json);
    });
}

std::string document(const Fields& fields) {
    return Content([&](std::ostream& out) { write_document(out, fields); }).whole();
}

// Each `add` writes one field.

void add(JsonWriter& json, const GraphSummary& graph) {
    json.field("graph", [&] {
        json.field("nodes", graph.nodes);
        json.field("arcs", graph.arcs);
        json.field("total_activity", graph.total_activity);
        json.field("self_loops_dropped", graph.info.self_loops_dropped);
        json.field("repeats_merged", graph.info.repeats_merged);
        json.field("fingerprint", graph.info.fingerprint);
    });
}

void add(JsonWriter& json, const Plan& plan, std::span<const std::string> names = {},
         std::span<const double> contributions = {}) {
    json.objects("plan", plan, [&](const Allocation& allocation) {
        const auto place = static_cast<std::size_t>(&allocation - plan.data());
        json.field("action", allocation.action);
        json.field("amount", allocation.amount);
        if (!contributions.empty()) {
            json.field("contribution", contributions[place]);
        }
        if (!names.empty()) {
            json.field("name", names[place], !names[place].empty());
        }
    });
}

void add(JsonWriter& json, const std::optional<TargetResult>& target, const Reach& reach) {
    const auto fields = [&] {
        json.field("value", target->value);
        json.field("reached", target->reached);
        json.field("budget_at_least", target->budget_at_least,
                   std::isfinite(target->budget_at_least));
        json.field("share_reaching",
                   reach.has_outcomes()
                       ? std::optional(reach.evaluation.outcomes.share_reaching(target->value))
                       : std::nullopt);
    };
    json.field("target", fields, target.has_value());
}

void add(JsonWriter& json, const Seconds& seconds) {
    json.field("seconds", [&] {
        for (const Phase& phase : phases) {
            json.field(phase.name, seconds.*phase.seconds);
        }
        if (seconds.report > 0) {
            json.field("report", seconds.report);
        }
        json.field("total", seconds.total);
    });
}

void add_samples(JsonWriter& json, const Solution& solution) {
    json.field("samples", [&] {
        json.field("drawn", solution.samples_drawn);
        json.field("entries", solution.sample_entries);
    });
}

// Each `describe` writes several fields of the open object.

void describe(JsonWriter& json, const Interval& value) {
    json.field("estimate", value.estimate);
    json.field("low", value.low);
    json.field("high", value.high);
}

void describe(JsonWriter& json, const Estimate& value) {
    describe(json, static_cast<const Interval&>(value));
    json.field("standard_error", value.standard_error);
}

void describe(JsonWriter& json, const Guarantee& guarantee, bool applies = true) {
    json.field("ratio", guarantee.ratio, applies);
    json.field("optimum_at_most", guarantee.optimum_at_most, applies);
    json.field("confidence", guarantee.confidence, applies);
}

void describe(JsonWriter& json, const Run& run) {
    json.field("threads", run.threads);
    json.field("peak_bytes", run.peak_bytes);
    json.field("call_peak_bytes", run.call_peak_bytes);
    add(json, run.seconds);
}

void describe(JsonWriter& json, const Reach& reach) {
    const auto outcomes = [&] {
        for (const auto& [name, share] : percentiles) {
            json.field(name, reach.evaluation.outcomes.quantile(share));
        }
    };
    json.field("outcomes", outcomes, reach.has_outcomes());
    if (reach.groups.empty()) {
        json.field("groups", false, false);
        return;
    }
    json.objects("groups", reach.groups, [&](const GroupReach& group) {
        json.field("group", group.group);
        json.field("size", group.size);
        json.field("active", group.active);
        json.field("share", group.share);
    });
}

/// The settings that all problems have. They follow a command's own.
void describe_problem(JsonWriter& json, const Arguments& arguments, std::optional<double> delta) {
    const Campaign& campaign = arguments.solve.campaign;
    json.field("model", word(arguments.solve.model));
    json.field("probability", arguments.load.probability);
    json.field("activity", arguments.load.activity);
    json.field("strategy", arguments.has_strategy_file() ? "file" : arguments.strategy);
    json.field("objective", word(arguments.solve.objective));
    const auto table = [&](const char* option, const char* noun, std::size_t size, bool applies) {
        json.field(option, [&] { json.field(noun, size); }, applies || size > 0);
    };
    table("audience", "nodes", campaign.audience ? member_count(*campaign.audience) : 0,
          campaign.audience.has_value());
    table("costs", "actions", campaign.costs.size(), false);
    table("given", "actions", campaign.given ? funded_count(*campaign.given) : 0,
          campaign.given.has_value());
    table("active", "nodes", campaign.active.size(), false);
    table("exclude", "actions", campaign.excluded.size(), false);
    table("include", "actions", funded_count(campaign.included), false);
    json.field("group_by", arguments.group_by, !arguments.group_by.empty());
    json.field("rounds", campaign.rounds);
    json.field("ell", arguments.solve.ell);
    json.field("delta", delta);
    json.field("seed", arguments.solve.seed);
}

void describe_solver(JsonWriter& json, const Arguments& arguments, double step, double delta) {
    json.field("step", step);
    json.field("method", word(arguments.solve.method));
    json.field("epsilon", arguments.solve.epsilon);
    json.field("samples", arguments.solve.samples);
    describe_problem(json, arguments, delta);
}

void describe_solve(JsonWriter& json, const Arguments& arguments, const Solution& solution) {
    const std::optional<TargetValue>& target = arguments.solve.target;
    json.field("budget", arguments.solve.budget, std::isfinite(arguments.solve.budget));
    json.field(
        "target",
        [&] {
            json.field("value", target->value);
            json.field("is_share", target->is_share);
        },
        target.has_value());
    json.field("ratio", arguments.solve.ratio);
    describe_solver(json, arguments, solution.step, solution.delta);
}

void describe_compare(JsonWriter& json, const Arguments& arguments, double step, double delta) {
    const bool has_scenarios = !arguments.probabilities.empty();
    json.field("budgets", arguments.budgets);
    json.field("runs", arguments.evaluate.runs);
    describe_solver(json, arguments, step, delta);
    json.field("algorithms", has_scenarios ? std::vector{word(arguments.solve.method)}
                                           : arguments.chosen_algorithms());
    json.field("repeats", arguments.seed_count);
    json.field("probabilities", arguments.probabilities, has_scenarios);
}

void describe(JsonWriter& json, const Scenarios& scenarios) {
    std::vector<std::pair<const ScenarioPlan*, std::size_t>> scored;
    for (const ScenarioPlan& plan : scenarios.plans) {
        for (std::size_t under = 0; under < plan.values.size(); ++under) {
            if (plan.values[under]) {
                scored.emplace_back(&plan, under);
            }
        }
    }
    json.objects("scenarios", scored, [&](const auto& cell) {
        const auto [plan, under] = cell;
        const Estimate& value = *plan->values[under];
        json.field("planned_for", plan->planned_for);
        json.field("scored_under", scenarios.probabilities[under]);
        json.field("value", value.estimate);
        json.field("share_of_own", scenarios.share_of_own(*plan, under));
        json.field("low", value.low);
        json.field("high", value.high);
        json.field("standard_error", value.standard_error);
        json.field("without_plan", scenarios.starts[under]);
    });
    json.objects("plans", scenarios.plans, [&](const ScenarioPlan& plan) {
        json.field("planned_for", plan.planned_for);
        json.field("spent", plan.spent);
        json.field("worst_share", scenarios.worst_share(plan));
        describe(json, plan.guarantee.value_or(Guarantee{}), plan.guarantee.has_value());
        add(json, plan.plan);
    });
    const ScenarioPlan* safest = scenarios.safest();
    json.field("safest", safest != nullptr ? std::optional(safest->planned_for) : std::nullopt);
}

void describe(JsonWriter& json, const ComparisonRow& row) {
    json.field("budget", row.budget);
    json.field("algorithm", row.algorithm);
    json.field("value", row.value.estimate);
    json.field("low", row.value.low);
    json.field("high", row.value.high);
    json.field("standard_error", row.value.standard_error);
    const bool has_proof = row.proof.has_value();
    const Proof proof = row.proof.value_or(Proof{});
    json.field("lower_bound", proof.lower_bound, has_proof);
    json.field("upper_bound", proof.upper_bound, has_proof);
    describe(json, proof.guarantee, has_proof);
    json.field("stopped_by", word(proof.stopped_by), has_proof);
    json.field("seed", row.seed);
    json.field("seconds", row.seconds);
    add(json, row.plan);
}

void describe(JsonWriter& json, const RowSummary& row) {
    const bool has_spread = row.seeds > 1;
    json.field("budget", row.budget);
    json.field("algorithm", row.algorithm);
    json.field("seeds", row.seeds);
    json.field("mean", row.value.estimate);
    json.field("deviation", row.deviation);
    json.field("lowest", has_spread ? row.value.low : row.value.estimate);
    json.field("highest", has_spread ? row.value.high : row.value.estimate);
}

void describe(JsonWriter& json, const ScalingRow& row, const Scaling& scaling) {
    json.field("threads", row.threads);
    json.field("oversubscribed", scaling.is_oversubscribed(row));
    json.field("repeats", row.repeats);
    add(json, row.median);
    json.field("samples_per_second", scaling.throughput(row, &Seconds::solve));
    json.field("speedup", scaling.speedup(row, &Seconds::total));
    json.field("efficiency", scaling.efficiency(row, &Seconds::total));
    json.field("serial_share", row.serial_share);
    json.field("entries_per_second", scaling.entry_throughput(row, &Seconds::solve));
    json.field("amdahl_speedup", scaling.predicted_speedup(row.threads));
    json.field("lost_share", row.lost_share);
    json.field("phases", [&] {
        for (const Phase& phase : phases_and_sums) {
            const auto timings = [&] {
                json.field("median", row.median.*phase.seconds);
                json.field("fastest", row.fastest.*phase.seconds);
                json.field("slowest", row.slowest.*phase.seconds);
                json.field("samples_per_second", scaling.throughput(row, phase.seconds));
                json.field("speedup", scaling.speedup(row, phase.seconds));
                json.field("efficiency", scaling.efficiency(row, phase.seconds));
            };
            json.field(phase.name, timings, row.median.*phase.seconds > 0);
        }
    });
}

} // namespace

void write_solve_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                      const Solution& solution, const Reach& reach,
                      const std::function<Run()>& run) {
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] { describe_solve(json, arguments, solution); });
        add(json, solution.plan, reach.names, solution.contributions);
        json.field("spent", solution.spent);
        json.field("value", [&] { describe(json, solution.value); });
        json.field("guarantee", [&] { describe(json, solution.guarantee); });
        json.field("given", [&] { describe(json, *solution.given); }, solution.given.has_value());
        json.field("total", solution.total);
        json.field("already", solution.already);
        const auto added = [&] {
            describe(json, added_to(solution.already, solution.value));
            json.field("ratio", added_ratio(solution));
        };
        json.field("added", added, !arguments.solve.campaign.active.empty());
        add(json, solution.target, reach);
        json.field("runs", reach.evaluation.runs, reach.has_outcomes());
        json.field(
            "spread", [&] { describe(json, reach.evaluation.spread); }, reach.has_outcomes());
        describe(json, reach);
        json.objects("steps", solution.steps, [&](const PlanStep& step) {
            json.field("action", step.action);
            json.field("spent", step.spent);
            json.field("value", step.value);
        });
        json.objects("candidates", solution.candidates, [&](const Candidate& candidate) {
            json.field("name", candidate.name);
            add(json, candidate.plan);
            json.field("value", candidate.value);
            json.field("lower_bound", candidate.lower_bound);
            json.field("upper_bound", candidate.upper_bound);
        });
        json.field("chosen", solution.candidates.at(solution.chosen).name);
        add_samples(json, solution);
        json.field("stopped_by", word(solution.stopped_by));
        json.field("run", [&] { describe(json, run()); });
    });
}

void write_evaluate_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                         const Reach& reach, const std::function<Run()>& run) {
    const Evaluation& evaluation = reach.evaluation;
    const EvaluateOptions& options = arguments.evaluate;
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] {
            json.field("runs", options.runs, !options.gamma);
            json.field("gamma", options.gamma);
            describe_problem(json, arguments, evaluation.delta);
        });
        json.field("runs", evaluation.runs);
        json.field("spent", evaluation.spent);
        json.field("value", [&] { describe(json, evaluation.value); });
        json.field("spread", [&] { describe(json, evaluation.spread); });
        json.field("total", evaluation.total);
        json.field("already", evaluation.already);
        json.field(
            "added", [&] { describe(json, added_to(evaluation.already, evaluation.value)); },
            !options.campaign.active.empty());
        describe(json, reach);
        json.objects("by_round", evaluation.by_round, [&](const RoundTotal& total) {
            json.field("round", total.round);
            json.field("spread", total.spread);
            json.field("value", total.value);
        });
        json.field("approximate", !options.gamma);
        json.field("stopped_by", word(evaluation.stopped_by));
        json.field("run", [&] { describe(json, run()); });
    });
}

void write_rank_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                     const Ranking& ranking, const std::function<Run()>& run) {
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] {
            json.field("runs", arguments.rank_runs);
            json.field("model", word(arguments.solve.model));
            json.field("probability", arguments.load.probability);
            json.field("rounds", arguments.solve.campaign.rounds);
            json.field("seed", arguments.solve.seed);
        });
        json.field("runs", ranking.runs);
        json.objects("nodes", ranking.nodes, [&](const NodeSpread& row) {
            json.field("node", graph.label(row.node));
            json.field("spread", row.spread);
            json.field("standard_error", row.standard_error);
        });
        json.field("stopped_by", word(ranking.stopped_by));
        json.field("run", [&] { describe(json, run()); });
    });
}

void write_compare_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                        const Comparison& comparison) {
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings",
                   [&] { describe_compare(json, arguments, comparison.step, comparison.delta); });
        json.objects("rows", comparison.rows,
                     [&](const ComparisonRow& row) { describe(json, row); });
        json.objects("summary", comparison.summaries(),
                     [&](const RowSummary& row) { describe(json, row); });
        json.field("already", comparison.already.value_or(0));
        json.field("stopped_by", word(comparison.stopped_by));
        json.field("run", [&] { describe(json, comparison.run); });
    });
}

void write_scenarios_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                          const Scenarios& scenarios) {
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings",
                   [&] { describe_compare(json, arguments, scenarios.step, scenarios.delta); });
        for (const char* of_every_comparison : {"rows", "summary"}) {
            json.field(of_every_comparison, std::span<const double>());
        }
        describe(json, scenarios);
        json.field("stopped_by", word(scenarios.stopped_by));
        json.field("run", [&] { describe(json, scenarios.run); });
    });
}

std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    return document([&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] {
            if (arguments.draw) {
                describe_problem(json, arguments, std::nullopt);
            } else {
                describe_solve(json, arguments, scaling.solution);
            }
            json.field("draw", arguments.draw);
        });
        json.field("identical", scaling.identical);
        add_samples(json, scaling.solution);
        json.objects("rows", scaling.rows,
                     [&](const ScalingRow& row) { describe(json, row, scaling); });
        json.field("stopped_by", word(scaling.stopped_by));
        json.field("run", [&] {
            json.field("cores", scaling.cores);
            json.field("warnings", scaling.warnings);
        });
    });
}

std::string info_json(const GraphSummary& graph, const std::optional<Degrees>& degrees,
                      const Run& run) {
    const GraphInfo& info = graph.info;
    return document([&](JsonWriter& json) {
        add(json, graph);
        json.field(
            "degrees",
            [&] {
                json.field("mean", degrees->mean);
                json.field("largest_in", degrees->largest_in);
                json.field("largest_out", degrees->largest_out);
                json.field("epidemic_threshold", degrees->epidemic_threshold);
            },
            degrees.has_value());
        json.field("input", [&] {
            json.field("format", info.format);
            json.field("compression", info.compression, !info.compression.empty());
            json.field("undirected", info.undirected);
            json.field("columns", info.columns);
        });
        json.field("run", [&] {
            describe(json, run);
            json.field("source", info.source);
            json.field("notices", info.notices);
        });
    });
}

std::string generate_json(const GenerateOptions& options, const Run& run) {
    return document([&](JsonWriter& json) {
        json.field("settings", [&] {
            json.field("nodes", options.nodes);
            json.field("arcs", options.arcs);
            json.field("undirected", options.undirected);
            json.field("exponent", options.exponent);
            json.field("seed", options.seed);
            json.field("degrees", word(options.degrees));
            json.field("sigma", options.sigma);
            json.field("max_degree", options.max_degree);
        });
        json.field("run", [&] { describe(json, run); });
    });
}

std::string datasets_json(std::span<const DatasetRecord> datasets) {
    return document([&](JsonWriter& json) {
        json.objects("datasets", datasets, [&](const DatasetRecord& dataset) {
            json.field("name", dataset.name);
            json.field("direction", dataset.direction);
            json.field("nodes", dataset.nodes);
            json.field("edges", dataset.edges);
            json.field("address", dataset.address);
            json.field("path", dataset.path);
            json.field("cached", dataset.cached);
        });
    });
}

} // namespace actimax::app
